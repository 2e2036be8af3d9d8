using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Everything that the traced model reads as data.</summary>
internal sealed record SamData(Stock Stock, SamSettings Settings, SearchCentres Centres, Kinks Kinks)
{
    /// <summary>Those of the stock that it was made with: an observation that is later left out is not thereby missing.</summary>
    public Gaps Gaps { get; init; } = new(Stock);

    /// <summary>By kind of tag, age and release year, the last two counted from 0.</summary>
    public ILookup<(int Kind, int Age, int Year), Recapture>? Recaptures { get; } =
        Stock.Tags?.Rows.ToLookup(row => (row.Kind, row.AgeIn(Stock.Ages), row.ReleaseYear - Stock.Years.First));
}

/// <summary>What a stock lacks: observations within their fleet's or survey's years, cells of biology, and years of fishing.</summary>
internal sealed class Gaps(Stock stock)
{
    private readonly Interval?[] fleetSpans = [.. stock.Fleets.Select((_, f) => stock.FleetSpan(f))];
    private readonly Interval?[] surveySpans = [.. stock.Indices.Select((index, k) => AreStates(index) ? stock.SurveySpan(k) : null)];
    private readonly bool[][] idle = [.. stock.Fleets.Select((_, f) => stock.IdleYears(f))];
    private readonly HashSet<BiologyGap> ofBiology = [.. stock.BiologyGaps];

    /// <summary>Whether an index's missing values are states: see <see cref="ObservationTerm"/>.</summary>
    public static bool AreStates(AbundanceIndex index) => index.HasVarianceLink || index.IsTotal || !index.Form.IsNormal;

    public bool InCatch(int fleet, int age, int year) =>
        fleetSpans[fleet]?.Contains(year) == true && !idle[fleet][year] && double.IsNaN(stock.Fleets[fleet].Positive[age, year]);

    public bool InIndex(int k, int year) => surveySpans[k]?.Contains(year) == true && !stock.Indices[k].IsObserved(year);

    public bool InBiology(BiologyTable table, int age, int year) => ofBiology.Contains(new(table, age, stock.Years.First + year));

    public bool IsIdle(int fleet, int year) => idle[fleet][year];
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

    /// <summary>Whether a hockey stick's α is searched as the log of its plateau, and not of its slope.</summary>
    public bool OnPlateau { get; init; }

    /// <summary>The curve's D at a typical SSB. A hockey stick's is that of one of its two lines, which has no kink.</summary>
    public static Expr Shortfall(CurveShape curve, Expr x, Expr[] further, Expr onPlateau) =>
        curve == CurveShape.HockeyStick ? onPlateau * Expr.Log(x) : curve.DensityDependence(x, further);

    /// <summary>The power that goes with the scale of a variance link.</summary>
    public static Parameter LinkPowerOf(Parameter scale) =>
        scale with { Kind = scale.Kind == ParameterKind.CatchLinkScale ? ParameterKind.CatchLinkPower : ParameterKind.IndexLinkPower };

    /// <summary>A parameter's search coordinate, from the natural values of all: the inverse of <see cref="SamParameters"/>.</summary>
    public double Coordinate(Parameter parameter, Func<Parameter, double> valueOf, CurveShape? curve)
    {
        double link = parameter.Link(valueOf(parameter));
        return parameter.Kind switch
        {
            ParameterKind.Q when LogAbundance[parameter.Position] != 0 =>
                link + valueOf(parameter with { Kind = ParameterKind.Power }) * LogAbundance[parameter.Position],
            ParameterKind.Alpha when CentresAlpha => link + LogSsb - Shortfall(
                curve!,
                curve!.Argument(SamStructure.BetaOf(curve) is { } beta ? valueOf(beta) : double.NaN, Math.Exp(LogSsb)),
                [.. curve.FurtherParameters.Select((_, i) => (Expr)valueOf(new(ParameterKind.OfCurve, i)))],
                OnPlateau ? 1 : 0).Value,
            ParameterKind.Break => link - LogSsb,
            ParameterKind.Beta => Math.Max(link + LogSsb, LogOfZero),
            _ when LogObserved.TryGetValue(parameter, out double typical) => link + (valueOf(LinkPowerOf(parameter)) - 1) * typical,
            _ => link,
        };
    }
}
