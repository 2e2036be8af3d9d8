using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.ReferencePoints;

/// <summary>The calendar years over which F, and weight, maturity and M, are averaged.</summary>
internal sealed record Window(Interval FYears, Interval BiologyYears);

/// <summary>Which stock-recruit curve the advice rests on.</summary>
/// <param name="Key">As a study writes it.</param>
internal readonly record struct CurveChoice(string Key)
{
    /// <summary>The one that was estimated inside the model.</summary>
    public static CurveChoice Model => new("model");

    public static CurveChoice LowestAic => new("lowest-aic");

    public static CurveChoice[] All => [Model, .. CurveShape.All.Select(Of), LowestAic];

    /// <summary>The shape to fit after the assessment, if it names one.</summary>
    public CurveShape? Shape => CurveShape.Named(Key);

    public static CurveChoice Of(CurveShape shape) => new(shape.Key);
}

/// <param name="SprTargets">In percent.</param>
/// <param name="CurveYears">The years of the recruits to which curves are fitted after the assessment.</param>
/// <param name="Windows">Others, for which reference points are wanted too.</param>
internal sealed record ReferenceSettings(
    Window Current,
    bool BiasCorrected,
    CatchEquation Equation,
    double[] SprTargets,
    CurveChoice Curve,
    bool CurveAutocorrelation,
    Interval CurveYears,
    Window[] Windows)
{
    /// <summary>Those of past SSB that a policy or a level names, from 0 to 100.</summary>
    public double[] SsbPercentiles { get; init; } = [];

    /// <summary>Null for plain least squares.</summary>
    public CurveMethod? CurveMethod { get; init; }

    /// <summary>Which values the advice rests on, as the study and every table spell it.</summary>
    public string Values => BiasCorrected ? "bias-corrected" : "estimates";

    /// <summary>The levels that an <see cref="Amount"/> may name, of the SSB in each year with catch.</summary>
    public IEnumerable<KeyValuePair<string, double>> LevelsOf(double[] ssb) =>
    [
        new(Amount.LatestSsb, ssb[^1]),
        new(Amount.LowestSsb, ssb.Min()),
        new(Amount.MedianSsb, Quantiles.Of(ssb, 0.5)[0]),
        .. SsbPercentiles.Select(percent => KeyValuePair.Create(Amount.SsbPercentile(percent), Quantiles.Of(ssb, percent / 100)[0])),
    ];
}
