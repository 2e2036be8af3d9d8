using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>
/// The other curves of the ICES SAM. Each has its likelihood, but parameters that are free of units: α is in recruits per SSB, and γ
/// is a pure number.
/// </summary>
internal abstract partial class CurveShape
{
    /// <summary>
    /// R = αβ·γ(1 + e^(−1/γ))·log((1 + e^(−1/γ))/(e^(−x/γ) + e^(−1/γ))) with x = S/β (Barrowman and Myers 2000). It becomes the hockey
    /// stick as γ falls to 0.
    /// </summary>
    private sealed class LogisticHockeyStickShape() : CurveShape("logistic-hockey-stick")
    {
        public override BetaRole Role => BetaRole.Break;

        public override CurveParameter[] FurtherParameters { get; } = [new("gamma", Typical: 0.3, Lowest: 0.02, Highest: 10)];

        public override Expr DensityDependence(Expr x, Expr[] further)
        {
            // The subtraction below has no digits left near 0, where the curve is a line anyway.
            if (x.IsConstant && x.Value < 1e-7) return 0;
            Expr gamma = further[0], atBreak = Expr.Exp(-1 / gamma);
            return -Expr.Log(gamma * (1 + atBreak) * (Expr.Log(1 + atBreak) - Expr.Log(Expr.Exp(-x / gamma) + atBreak)) / x);
        }
    }

    /// <summary>
    /// R ∝ x + h − √((x − 1)² + γ²/4) with x = S/β and h = √(1 + γ²/4) (Mesnil and Rochet 2010), scaled to a slope of α at 0. It becomes
    /// the hockey stick as γ falls to 0.
    /// </summary>
    private sealed class BentHyperbolaShape() : CurveShape("bent-hyperbola")
    {
        public override BetaRole Role => BetaRole.Break;

        public override CurveParameter[] FurtherParameters { get; } = [new("gamma", Typical: 0.5, Lowest: 0.02, Highest: 10)];

        public override Expr DensityDependence(Expr x, Expr[] further)
        {
            Expr bend = Expr.Square(further[0]) / 4, h = Expr.Sqrt(1 + bend);
            return Expr.Log(1 + 1 / h) - Expr.Log(2 * (1 + h) / (x + h + Expr.Sqrt(Expr.Square(x - 1) + bend)));
        }
    }

    /// <summary>R = αS/(1 + γβS)^γ. At γ = 1 it is Beverton-Holt's curve.</summary>
    private sealed class DerisoShape() : CurveShape("deriso")
    {
        public override CurveParameter[] FurtherParameters { get; } = [new("gamma", Typical: 1, Lowest: 0.2, Highest: 10)];

        public override Expr DensityDependence(Expr x, Expr[] further) => further[0] * Expr.Log(1 + further[0] * x);

        public override double EquilibriumRecruits(RecruitmentCurve curve, double spr) =>
            Math.Max(0, Math.Pow(curve.Alpha * spr, 1 / curve.Further[0]) - 1) / (curve.Further[0] * curve.Beta * spr);
    }

    /// <summary>A curve that rises as S^γ from 0. Above γ = 1 a small stock cannot replace itself, and below 1 it always can.</summary>
    private abstract class PowerAtOriginShape(string key) : CurveShape(key)
    {
        public override CurveParameter[] FurtherParameters { get; } = [new("gamma", Typical: 1, Lowest: 0.1, Highest: 10)];

        public override bool RisesAsPower => true;

        public override double MostPerSsb(RecruitmentCurve curve) => curve.Further[0] < 1
            ? double.PositiveInfinity
            : curve.Alpha * Math.Exp(-Shortfall(curve, Math.Max(PeakOfSurvival(curve), 1e-300)));

        public override bool IsProportionalUpTo(RecruitmentCurve curve, double ssb) => curve.Beta * ssb < 1e-5 && curve.Further[0] >= 1;
    }

    /// <summary>R = αS·(βS)^(γ − 1)·exp(−βS). At γ = 1 it is Ricker's curve.</summary>
    private sealed class SailaLordaShape() : PowerAtOriginShape("saila-lorda")
    {
        public override Expr DensityDependence(Expr x, Expr[] further) => x - (further[0] - 1) * Expr.Log(x);

        public override double LargestBeta(double[] ssb) => Ricker.LargestBeta(ssb);

        protected override double PeakOfSurvival(RecruitmentCurve curve) => Math.Max(0, curve.Further[0] - 1);
    }

    /// <summary>R = αS·(βS)^(γ − 1)/(1 + (βS)^γ). At γ = 1 it is Beverton-Holt's curve.</summary>
    private sealed class SigmoidBevertonHoltShape() : PowerAtOriginShape("sigmoid-beverton-holt")
    {
        public override bool LevelsOff => true;

        public override Expr DensityDependence(Expr x, Expr[] further) =>
            Expr.Log(1 + Expr.Exp(further[0] * Expr.Log(x))) - (further[0] - 1) * Expr.Log(x);

        protected override double PeakOfSurvival(RecruitmentCurve curve) =>
            Math.Pow(Math.Max(0, curve.Further[0] - 1), 1 / curve.Further[0]);
    }

    /// <summary>R = αS^c, where c is γ/(1 + γ), or else 1.0001 + γ. With the second no size of the stock is stable.</summary>
    private sealed class PowerShape(bool isCompensatory) : CurveShape(isCompensatory ? "power" : "power-above-one")
    {
        public override BetaRole Role => BetaRole.None;

        public override CurveParameter[] FurtherParameters { get; } = [new("gamma", Typical: 1, Lowest: 0.01, Highest: 20)];

        public override Expr DensityDependence(Expr x, Expr[] further) => (1 - Exponent(further[0])) * Expr.Log(x);

        public override double EquilibriumRecruits(RecruitmentCurve curve, double spr) =>
            isCompensatory ? Math.Pow(curve.Alpha * spr, 1 + curve.Further[0]) / spr : double.NaN;

        public override double MostPerSsb(RecruitmentCurve curve) => double.PositiveInfinity;

        public override bool IsProportionalUpTo(RecruitmentCurve curve, double ssb) => Exponent(curve.Further[0]).Value > 0.99;

        private Expr Exponent(Expr gamma) => isCompensatory ? gamma / (1 + gamma) : 1.0001 + gamma;
    }
}
