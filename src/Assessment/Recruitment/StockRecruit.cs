using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Recruitment;

internal enum RecruitmentModel
{
    RandomWalk,
    BevertonHolt,
    Ricker,
}

/// <summary>The stock-recruit curves. Each gives the median of recruitment.</summary>
internal static class StockRecruit
{
    /// <summary>Beverton-Holt R = αS/(1 + βS) (equation 4), or Ricker R = αS·exp(−βS), on the log scale.</summary>
    public static Expr LogRecruits(RecruitmentModel curve, Expr logAlpha, Expr beta, Expr ssb) =>
        logAlpha + Expr.Log(ssb) - DensityDependence(curve, beta * ssb);

    /// <summary>How far log(R/S) lies below log α.</summary>
    public static Expr DensityDependence(RecruitmentModel curve, Expr betaTimesSsb) => curve switch
    {
        RecruitmentModel.BevertonHolt => Expr.Log(1 + betaTimesSsb),
        RecruitmentModel.Ricker => betaTimesSsb,
        _ => throw new ArgumentOutOfRangeException(nameof(curve), "A random walk has no curve."),
    };
}
