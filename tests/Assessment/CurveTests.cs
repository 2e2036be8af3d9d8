using ChubMackerel.Assessment.Recruitment;
using CsCheck;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Every stock-recruit curve against its <see cref="PlainCurve"/>.</summary>
public sealed class CurveTests
{
    public static TheoryData<string> Shapes => [.. CurveShape.All.Select(shape => shape.Key)];

    [Theory, MemberData(nameof(Shapes))]
    public void Its_recruits_and_its_largest_equilibrium_are_those_of_its_formula(string key) =>
        Expect.ForAll(Gen.Select(Gen.Double[0.3, 3], Gen.Double[0.5, 6], Gen.Double[0.01, 5]), 40, drawn =>
        {
            (double gamma, double spr, double ssb) = drawn;
            var plain = new PlainCurve(key, Alpha: 1.5, Beta: 0.8, gamma);
            CurveShape shape = CurveShape.Named(key);
            var curve = new RecruitmentCurve(shape, plain.Alpha, plain.Beta) { Further = [.. shape.FurtherParameters.Select(_ => gamma)] };
            double[] grid = [.. Enumerable.Range(-1200, 3000).Select(i => Math.Exp(i / 100.0))];

            Expect.Close(plain.Recruits(ssb), curve.Recruits(ssb), 1e-9);
            if (key == "power-above-one") return;
            double largest = grid.LastOrDefault(recruits => plain.Recruits(recruits * spr) >= recruits);
            Expect.Close(largest, shape.EquilibriumRecruits(curve, spr), 0.011, absolute: 1e-4);
        });

    [Theory, InlineData("logistic-hockey-stick"), InlineData("bent-hyperbola")]
    public void A_smooth_hockey_stick_becomes_the_sharp_one(string key)
    {
        var curve = new RecruitmentCurve(CurveShape.Named(key), 2, 100) { Further = [0.02] };

        Expect.Close([100, 200, 200], [curve.Recruits(50), curve.Recruits(100), curve.Recruits(500)], 0.015);
    }
}
