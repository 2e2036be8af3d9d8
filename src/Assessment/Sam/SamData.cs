using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Everything that the traced model reads as data.</summary>
internal sealed record SamData(Stock Stock, SamSettings Settings, SearchCentres Centres, SelectivityPeaks Peaks)
{
    /// <summary>Those of the stock that it was made with: an observation that is later left out is not thereby missing.</summary>
    public Gaps Gaps { get; init; } = new(Stock);
}

/// <summary>The observations that are missing within their fleet's years, where the variance is linked.</summary>
internal sealed class Gaps(Stock stock)
{
    private readonly Interval? catchSpan = stock.CatchSpan();
    private readonly Interval?[] surveySpans = [.. stock.Indices.Select((index, k) => index.HasVarianceLink ? stock.SurveySpan(k) : null)];

    public bool InCatch(int age, int year) => catchSpan?.Contains(year) == true && double.IsNaN(stock.Catch[age, year]);

    public bool InIndex(int k, int year) => surveySpans[k]?.Contains(year) == true && !stock.Indices[k].IsObserved(year);
}

/// <summary>
/// Typical sizes, about which q, α and β are searched. They make the search the same in any units, and keep q apart from the power
/// and α apart from β. They do not change the likelihood.
/// </summary>
/// <param name="LogAbundance">For each index, a typical log X; 0 where q is fixed.</param>
/// <param name="LogSsb">A typical log SSB.</param>
/// <param name="CentresAlpha">False where α is fixed.</param>
internal sealed record SearchCentres(double[] LogAbundance, double LogSsb, bool CentresAlpha)
{
    /// <summary>Stands for log 0 when β is fixed at 0.</summary>
    private const double LogOfZero = -200;

    /// <summary>For parameters that are not being searched.</summary>
    public static SearchCentres None(Stock stock) => new(new double[stock.Indices.Length], LogSsb: 0, CentresAlpha: false);

    /// <summary>For the scale of each variance link that is estimated, a typical log observation.</summary>
    public Dictionary<Parameter, double> LogObserved { get; init; } = [];

    /// <summary>The power that goes with the scale of a variance link.</summary>
    public static Parameter LinkPowerOf(Parameter scale) =>
        scale with { Kind = scale.Kind == ParameterKind.CatchLinkScale ? ParameterKind.CatchLinkPower : ParameterKind.IndexLinkPower };

    /// <summary>A parameter's search coordinate, from the natural values of all: the inverse of <see cref="SamParameters"/>.</summary>
    public double Coordinate(Parameter parameter, Func<Parameter, double> valueOf, SmoothShape? curve)
    {
        double link = parameter.Link(valueOf(parameter));
        return parameter.Kind switch
        {
            ParameterKind.Q when LogAbundance[parameter.Position] != 0 =>
                link + valueOf(parameter with { Kind = ParameterKind.Power }) * LogAbundance[parameter.Position],
            ParameterKind.Alpha when CentresAlpha => curve!.LogRecruits(
                link,
                valueOf(new(ParameterKind.Beta)),
                [.. curve.FurtherParameters.Select((_, i) => (Expr)valueOf(new(ParameterKind.OfCurve, i)))],
                Math.Exp(LogSsb)).Value,
            ParameterKind.Beta => Math.Max(link + LogSsb, LogOfZero),
            _ when LogObserved.TryGetValue(parameter, out double typical) => link + (valueOf(LinkPowerOf(parameter)) - 1) * typical,
            _ => link,
        };
    }
}
