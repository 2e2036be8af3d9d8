using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Output;

/// <summary>The advice's numbers under the names that the JSON and the tables share.</summary>
internal static class AdviceWords
{
    public static readonly string[] Quartiles = ["min", "p25", "median", "p75", "max"];

    /// <summary>All but F%SPR, whose names depend on the study.</summary>
    public static (string Name, double Value)[] Named(this ReferenceSet p) =>
    [
        ("spr0", p.Spr0), ("current_spr", p.Current.Spr), ("current_percent_spr", p.CurrentPercentSpr), ("current_ypr", p.Current.Ypr),
        ("f01", p.F01), ("fmax", p.FMax), ("fmed", p.FMed), ("fcrash", p.FCrash), ("fmsy", p.Msy.F), ("msy", p.Msy.Yield),
        ("ssb_msy", p.Msy.Ssb), ("biomass_msy", p.Msy.Biomass), ("recruitment_msy", p.Msy.Recruits), ("percent_spr_msy", p.PercentSprMsy),
        ("r0", p.Unfished.Recruits), ("ssb0", p.Unfished.Ssb), ("biomass0", p.Unfished.Biomass), ("steepness", p.Steepness),
    ];

    public static (string Name, double Value)[] Named(this Equilibrium e) =>
        [("f", e.F), ("spr", e.PerRecruit.Spr), ("ypr", e.PerRecruit.Ypr), ("ssb", e.Ssb), ("recruitment", e.Recruits), ("yield", e.Yield)];

    public static (string Name, double Value)[] Named(this StochasticMsy msy) =>
        [("fmsy", msy.F), ("msy", msy.Yield), ("ssb_msy", msy.Ssb), ("biomass_msy", msy.Biomass), ("recruitment_msy", msy.Recruits)];

    public static (string Name, double Value)[] Named(this CurveFit fit) =>
    [
        ("alpha", fit.Curve.Alpha), ("beta", fit.Curve.Beta), ("sd", fit.Sd), ("autocorrelation", fit.Autocorrelation),
        ("nll", fit.Nll), ("aic", fit.Aic), ("aicc", fit.Aicc), ("bic", fit.Bic),
    ];

    public static IEnumerable<(string Name, double Value)> FurtherNamed(this RecruitmentCurve curve) =>
        curve.Shape.FurtherParameters.Select(further => further.Key).Zip(curve.Further);

    public static (string Name, double[] Values)[] Named(this Fan fan) =>
        [("mean", fan.Mean), ("median", fan.Median), ("p05", fan.P05), ("p95", fan.P95)];

    public static string Values(this AdviceSettings settings) => AdviceText.Values(settings.Reference.BiasCorrected);

    public static string Values(this Pool pool) => string.Join(" and ", pool.BiasCorrected.Select(AdviceText.Values));
}
