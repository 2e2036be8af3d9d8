using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Recruitment;
using CsCheck;

namespace ChubMackerel.Tests.Assessment;

public sealed class ShepherdTests
{
    private static RecruitmentCurve Curve(double alpha, double beta, double gamma) =>
        new(CurveShape.Shepherd, alpha, beta) { Further = [gamma] };

    [Fact]
    public void With_a_gamma_of_one_it_is_the_curve_of_Beverton_and_Holt()
    {
        (RecruitmentCurve shepherd, RecruitmentCurve other) = (Curve(3, 0.8, 1), new RecruitmentCurve(CurveShape.BevertonHolt, 3, 0.8));

        Expect.Close(
            [other.Recruits(2), other.EquilibriumRecruits(2), other.Steepness(2)],
            [shepherd.Recruits(2), shepherd.EquilibriumRecruits(2), shepherd.Steepness(2)],
            1e-14);
    }

    [Fact]
    public void Its_equilibrium_replaces_itself_and_its_three_statements_agree() =>
        Expect.ForAll(Gen.Select(Gen.Double[0.2, 10], Gen.Double[0.4, 50]), 50, drawn =>
    {
        (double gamma, double spr) = drawn;
        RecruitmentCurve curve = Curve(3, 0.8, gamma);

        double recruits = curve.EquilibriumRecruits(spr), ssb = recruits * spr;

        var packed = curve.Shape.Recruits(Vector512.Create(3.0), Vector512.Create(0.8), [Vector512.Create(gamma)], Vector512.Create(ssb));
        double traced = Math.Exp(CurveShape.Shepherd.LogRecruits(Math.Log(3), 0.8, [gamma], ssb).Value);
        Expect.Close([recruits, recruits, recruits], [curve.Recruits(ssb), packed[0], traced], 1e-12);
        Assert.Equal(0, curve.EquilibriumRecruits(0.3));
    });

    [Fact]
    public void A_fit_to_nearly_exact_recruits_finds_the_curve()
    {
        double[] ssb = [.. Enumerable.Range(1, 40).Select(i => 0.1 * i)];
        double[] recruits = [.. ssb.Select((s, t) => 3 * s / (1 + Math.Pow(0.8 * s, 2.5)) * Math.Exp(t % 2 == 0 ? 1e-4 : -1e-4))];

        CurveFit fit = CurveFit.Of(CurveShape.Shepherd, ssb, recruits, autocorrelated: false);

        Expect.Close([3, 0.8, 2.5], [fit.Curve.Alpha, fit.Curve.Beta, fit.Curve.Further[0]], 1e-3);
        Assert.Equal(4, fit.Parameters);
    }
}
