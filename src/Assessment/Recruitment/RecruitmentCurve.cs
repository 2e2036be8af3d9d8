using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Recruitment;

internal enum CurveShape
{
    /// <summary>R = α·min(S, β)</summary>
    HockeyStick,

    /// <summary>R = αS/(1 + βS)</summary>
    BevertonHolt,

    /// <summary>R = αS·exp(−βS)</summary>
    Ricker,
}

/// <summary>A stock-recruit curve with known parameters. It gives the median of recruitment.</summary>
internal sealed record RecruitmentCurve(CurveShape Shape, double Alpha, double Beta)
{
    public double Recruits(double ssb) => Shape switch
    {
        CurveShape.HockeyStick => Alpha * Math.Min(ssb, Beta),
        CurveShape.BevertonHolt => Alpha * ssb / (1 + Beta * ssb),
        _ => Alpha * ssb * Math.Exp(-Beta * ssb),
    };

    /// <summary>The same, for eight replicates at once.</summary>
    public static Pack Recruits(CurveShape shape, Pack alpha, Pack beta, Pack ssb) => shape switch
    {
        CurveShape.HockeyStick => alpha * Vector512.Min(ssb, beta),
        CurveShape.BevertonHolt => alpha * ssb / (Pack.One + beta * ssb),
        _ => alpha * ssb * Packs.Exp(-beta * ssb),
    };

    /// <summary>The recruits that replace themselves when each gives so much SSB: R = curve(R·SPR). It is 0 if α·SPR is below 1.</summary>
    /// <remarks>A hockey stick's Fmsy is often the very F at which α·SPR = 1, so rounding must not tip it over.</remarks>
    public double EquilibriumRecruits(double spr) => Shape switch
    {
        CurveShape.HockeyStick => Alpha * spr >= 1 - 1e-9 ? Alpha * Beta : 0,
        CurveShape.BevertonHolt => Math.Max(0, Alpha * spr - 1) / (Beta * spr),
        _ => Math.Max(0, Math.Log(Alpha * spr)) / (Beta * spr),
    };

    /// <summary>h = R(0.2·SSB0)/R0, but for the hockey stick 1 − β/SSB0.</summary>
    public double Steepness(double ssb0) => Shape == CurveShape.HockeyStick ? 1 - Beta / ssb0 : Recruits(0.2 * ssb0) / Recruits(ssb0);

    /// <summary>Whether the curve is as good as a straight line far beyond an SSB, so that nothing sets the size of the stock.</summary>
    public bool IsProportionalUpTo(double ssb) => Shape != CurveShape.HockeyStick && Beta * ssb < 1e-5;
}
