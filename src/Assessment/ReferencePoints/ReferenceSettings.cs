using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.ReferencePoints;

/// <summary>The calendar years over which F, and weight, maturity and M, are averaged.</summary>
internal sealed record Window(Interval FYears, Interval BiologyYears);

/// <summary>Which stock-recruit curve the advice rests on.</summary>
internal enum CurveChoice
{
    /// <summary>The one that was estimated inside the model.</summary>
    Model,
    HockeyStick,
    BevertonHolt,
    Ricker,
    LowestAic,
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
    Window[] Windows);
