using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Expressions;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Recruitment;

internal abstract partial class CurveShape
{
    public static CurveShape HockeyStick { get; } = new HockeyStickShape();

    public static CurveShape BevertonHolt { get; } = new BevertonHoltShape();

    public static CurveShape Ricker { get; } = new RickerShape();

    public static CurveShape Shepherd { get; } = new ShepherdShape();

    /// <summary>Those that are fitted after every assessment, and among which the lowest AIC chooses.</summary>
    public static CurveShape[] Usual { get; } = [HockeyStick, BevertonHolt, Ricker];

    public static CurveShape[] All { get; } =
    [
        .. Usual, Shepherd, new LogisticHockeyStickShape(), new BentHyperbolaShape(), new DerisoShape(), new SailaLordaShape(),
        new SigmoidBevertonHoltShape(), new PowerShape(isCompensatory: true), new PowerShape(isCompensatory: false),
    ];

    /// <summary>R = α·min(S, β).</summary>
    private sealed class HockeyStickShape() : CurveShape("hockey-stick")
    {
        public override BetaRole Role => BetaRole.Break;

        /// <summary>The kink cannot be traced: the SAM takes the side that each year is on as data.</summary>
        public override Expr DensityDependence(Expr x, Expr[] further) => Math.Max(0, Math.Log(x.Value));

        public override double Recruits(RecruitmentCurve curve, double ssb) => curve.Alpha * Math.Min(ssb, curve.Beta);

        public override Pack Recruits(Pack alpha, Pack beta, Pack[] further, Pack ssb) => alpha * Vector512.Min(ssb, beta);

        /// <summary>Fmsy is often the very F at which α·SPR = 1, so rounding must not tip it over.</summary>
        public override double EquilibriumRecruits(RecruitmentCurve curve, double spr) =>
            curve.Alpha * spr >= 1 - 1e-9 ? curve.Alpha * curve.Beta : 0;

        /// <summary>h = 1 − β/SSB0.</summary>
        public override double Steepness(RecruitmentCurve curve, double ssb0) => 1 - curve.Beta / ssb0;
    }

    /// <summary>R = αS/(1 + βS) (equation 4 of the 2024 report).</summary>
    private sealed class BevertonHoltShape() : CurveShape("beverton-holt")
    {
        public override bool LevelsOff => true;

        public override Expr DensityDependence(Expr x, Expr[] further) => Expr.Log(1 + x);

        public override double Recruits(RecruitmentCurve curve, double ssb) => curve.Alpha * ssb / (1 + curve.Beta * ssb);

        public override Pack Recruits(Pack alpha, Pack beta, Pack[] further, Pack ssb) => alpha * ssb / (Pack.One + beta * ssb);

        public override double EquilibriumRecruits(RecruitmentCurve curve, double spr) =>
            Math.Max(0, curve.Alpha * spr - 1) / (curve.Beta * spr);
    }

    /// <summary>R = αS·exp(−βS).</summary>
    private sealed class RickerShape() : CurveShape("ricker")
    {
        public override Expr DensityDependence(Expr x, Expr[] further) => x;

        public override double Recruits(RecruitmentCurve curve, double ssb) => curve.Alpha * ssb * Math.Exp(-curve.Beta * ssb);

        public override Pack Recruits(Pack alpha, Pack beta, Pack[] further, Pack ssb) => alpha * ssb * Packs.Exp(-beta * ssb);

        public override double EquilibriumRecruits(RecruitmentCurve curve, double spr) =>
            Math.Max(0, Math.Log(curve.Alpha * spr)) / (curve.Beta * spr);

        /// <summary>It never levels off, but falls steeply.</summary>
        public override double LargestBeta(double[] ssb) => 50 / ssb.Max();
    }

    /// <summary>R = αS/(1 + (βS)^γ) (Shepherd 1982). At γ = 1 it is Beverton-Holt's curve; above 1 it has a dome.</summary>
    private sealed class ShepherdShape() : CurveShape("shepherd")
    {
        /// <summary>Added to βS, so that its logarithm and the derivatives of that exist at 0.</summary>
        private const double Trace = 1e-60;

        public override CurveParameter[] FurtherParameters { get; } = [new("gamma", Typical: 1, Lowest: 0.2, Highest: 10)];

        public override Expr DensityDependence(Expr x, Expr[] further) =>
            Expr.Log(1 + Expr.Exp(further[0] * Expr.Log(x + Trace)));

        public override double Recruits(RecruitmentCurve curve, double ssb) =>
            curve.Alpha * ssb / (1 + Math.Pow(curve.Beta * ssb, curve.Further[0]));

        public override Pack Recruits(Pack alpha, Pack beta, Pack[] further, Pack ssb)
        {
            Packs.Log(beta * ssb + Vector512.Create(Trace), out Pack log);
            return alpha * ssb / (Pack.One + Packs.Exp(further[0] * log));
        }

        public override double EquilibriumRecruits(RecruitmentCurve curve, double spr) =>
            Math.Pow(Math.Max(0, curve.Alpha * spr - 1), 1 / curve.Further[0]) / (curve.Beta * spr);
    }
}
