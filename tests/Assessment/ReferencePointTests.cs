using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public class ReferencePointTests
{
    [Fact]
    public void Per_recruit_and_MSY_values_match_frasyr() => ReferenceFiles.Each("reference-points", 7, file =>
    {
        // The comparison with the published table is for information, and has no expected values.
        if ((string)file["name"] == "published-table-3-comparison") return;
        (JsonNode inputs, JsonNode expected) = (file["inputs"], file["expected"]);
        (double closed, double solved) =
            (file["tolerance"]["closed_form_relative"].Number(), file["tolerance"]["solved_relative"].Number());
        LifeTable life = LifeTable.Annual(
            inputs["natural_mortality"].Numbers(), inputs["fcur"].Numbers(), inputs["weight"].Numbers(), inputs["maturity"].Numbers(),
            Enum.Parse<CatchEquation>((string)file["settings"]["catch_equation"]));
        double[] targets = [.. expected["f_percent_spr"].AsObject().Select(target => double.Parse(target.Key, provider: null))];
        foreach (CurveShape shape in CurveShape.Usual)
        {
            (JsonNode curve, JsonNode msy) = (inputs["stock_recruit"][shape.Key], expected["msy"][shape.Key]);
            var equilibria = new Equilibria(life, new RecruitmentCurve(shape, curve["a"].Number(), curve["b"].Number()));

            ReferenceSet p =
                equilibria.Solve(targets, inputs["recruitment"].Numbers().Zip(inputs["ssb"].Numbers(), (r, s) => r / s).Median());

            Expect.Close(
                Of(expected, "spr0 spr_current percent_spr_current ypr_current"),
                [p.Spr0, p.Current.Spr, p.CurrentPercentSpr, p.Current.Ypr],
                closed);
            Expect.Close(Of(msy, "steepness r0 ssb0 b0"), [p.Steepness, p.Unfished.Recruits, p.Unfished.Ssb, p.Unfished.Biomass], closed);
            Expect.Close(
                Of(msy, "fmsy_over_fcur msy ssb_msy b_msy r_msy percent_spr_msy fcrash_over_fcur"),
                [p.Msy.F, p.Msy.Yield, p.Msy.Ssb, p.Msy.Biomass, p.Msy.Recruits, p.PercentSprMsy, p.FCrash],
                solved);
            Assert.Equal(expected["fmax"] is null, double.IsNaN(p.FMax));
            (JsonNode, double)[] points =
                [
                    (expected["f01"], p.F01), (expected["fmax"], p.FMax), (expected["fmed"], p.FMed),
                    .. expected["f_percent_spr"].AsObject().Select(t => t.Value).Zip(p.FSpr),
                ];
            foreach ((JsonNode point, double f) in points.Where(pair => pair.Item1 is not null))
            {
                PerRecruit each = PerRecruit.At(life, f);
                Expect.Close(Of(point, "multiplier_of_fcur percent_spr ypr"), [f, 100 * each.Spr / p.Spr0, each.Ypr], solved);
            }
        }
    });

    [Fact]
    public void Stock_recruit_fits_match_frasyr() => ReferenceFiles.Each("stock-recruit", 6, file =>
    {
        (JsonNode expected, JsonNode tolerance) = (file["expected"], file["tolerance"]);
        CurveShape shape = CurveShape.Usual.Single(s => ((string)file["name"]).StartsWith(s.Key, StringComparison.Ordinal));

        CurveFit fit = CurveFit.Of(shape, file["inputs"]["ssb"].Numbers(), file["inputs"]["recruitment"].Numbers(), autocorrelated: false);

        double absolute = tolerance["negative_log_likelihood_absolute"].Number();
        Expect.Close(Of(expected, "a b sigma"), [fit.Curve.Alpha, fit.Curve.Beta, fit.Sd], tolerance["parameters_relative"].Number());
        Expect.Close(expected["negative_log_likelihood"].Number(), fit.Nll, 0, absolute);
        Expect.Close(Of(expected, "aic aicc bic"), [fit.Aic, fit.Aicc, fit.Bic], 0, 2 * absolute);
    });

    [Fact]
    public void An_autocorrelated_fit_has_the_multivariate_normal_nll_and_no_point_on_a_grid_beats_it() =>
        Expect.ForAll(Gen.Int[0, 1000], 9, seed =>
    {
        (var random, var shape, double d) = (new RandomStream(seed, "test", 0), CurveShape.Usual[(seed % 3)], 0.0);
        double[] ssb = [.. Enumerable.Range(0, 25).Select(_ => Math.Exp(random.NextNormal()))];
        double[] recruits =
            [.. ssb.Select(s => new RecruitmentCurve(shape, 3, 0.8).Recruits(s) * Math.Exp(d = 0.6 * d + 0.3 * random.NextNormal()))];

        CurveFit fit = CurveFit.Of(shape, ssb, recruits, autocorrelated: true);

        Assert.Equal(Nll(fit.Curve, fit.Sd, fit.Autocorrelation), fit.Nll, tolerance: 1e-9);
        Assert.Equal(2 * fit.Nll + 8, fit.Aic);
        for (int trial = 0; trial < 200; trial++)
        {
            double beta = trial % 2 == 0 ? fit.Curve.Beta * Near() : ssb[trial % 25];
            if (shape == CurveShape.HockeyStick) beta = Math.Clamp(beta, ssb.Min(), ssb.Max());
            Assert.True(
                Nll(new(shape, fit.Curve.Alpha * Near(), beta), fit.Sd * Near(), Math.Min(0.99, fit.Autocorrelation * Near())) > fit.Nll);
        }

        double Near() => Math.Exp(0.02 * random.NextNormal());

        double Nll(RecruitmentCurve curve, double sd, double rho)
        {
            var e = Vector<double>.Build.Dense(25, t => Math.Log(recruits[t] / curve.Recruits(ssb[t])));
            var factor =
                Matrix<double>.Build.Dense(25, 25, (i, j) => sd * sd / (1 - rho * rho) * Math.Pow(rho, Math.Abs(i - j))).Cholesky();
            return 0.5 * (e * factor.Solve(e) + factor.DeterminantLn + 25 * Math.Log(2 * Math.PI));
        }
    });

    [Fact]
    public void A_deterministic_projection_at_Fmsy_settles_at_MSY_and_SSBmsy() => Expect.ForAll(Gen.Int[0, 100_000], 80, seed =>
    {
        Outlook outlook = Outlooks.Make(seed);
        if (seed % 2 == 0)
        {
            LifeTable life =
                InQuarters(outlook.Life) with { Delay = SpawningDelay.Of(0.1, outlook.Life.Cells), HasPlusGroup = seed % 4 == 0 };
            if (seed % 3 == 0 && outlook.PastSsb.Length == 0)
            {
                // Spawning in the second quarter; settlers before it, after it, and a year later at age 1.
                Settlement[] settlements = [new(0, 0, 0.3, NextYear: true), new(0, 2, 0.5), new(1, 1, 0.2, NextYear: true)];
                life = life with { SpawningSeason = 1, Settlements = settlements };
            }

            outlook = outlook with { Life = life };
        }

        Equilibrium msy = new Equilibria(outlook.Life, outlook.Curve).Solve([], 1).Msy;

        PolicyTally path = outlook.Project(Policy.ConstantF(1, msy.F), years: 600);

        Expect.Close(
            [msy.Yield, msy.Ssb, msy.Biomass, msy.Recruits],
            new[] { Projected.Catch, Projected.Ssb, Projected.Biomass, Projected.Recruitment }.Select(q => path.Mean(q)[^1]),
            1e-8);
        Assert.All(
            [0.97, 1.03], off => Assert.True(outlook.Project(Policy.ConstantF(1, off * msy.F), 600).Mean(Projected.Catch)[^1] < msy.Yield));
    });

    [Fact]
    public void Two_equal_sexes_in_four_equal_seasons_are_the_annual_stock() => Expect.ForAll(Gen.Int[0, 100_000], 20, seed =>
    {
        Outlook annual = Outlooks.Make(seed);
        annual = annual with { Life = annual.Life with { Equation = CatchEquation.Baranov } };
        LifeTable life = InQuarters(annual.Life);
        Outlook seasonal = annual with
        {
            Life = life with
            {
                Seasons =
                [
                    .. life.Seasons.Select(
                        s => new Season(s.Duration, [.. s.M, .. s.M], [.. s.F, .. s.F], [.. s.CatchWeight, .. s.CatchWeight])),
                ],
                Weight = [.. life.Weight, .. life.Weight],
                Fecundity = [.. life.Fecundity.Select(f => 2 * f), .. new double[life.Ages]],
                Settlements = [new(0, 0, 0.5), new(life.Ages, 0, 0.5)],
            },
            Survivors = [.. annual.Survivors.Concat(annual.Survivors).Select(n => n / 2)],
            Errors = annual.Errors with { SurvivalSd = new double[2 * life.Ages] },
        };
        Policy policy = Policy.ConstantCatch(3, 0.05 * annual.ReferenceValues[Amount.LatestSsb]);

        (PolicyTally expected, PolicyTally actual) = (annual.Project(policy, 12), seasonal.Project(policy, 12));

        Assert.All(Enum.GetValues<Projected>().Take((int)Projected.FleetCatch), q => Expect.Close(expected.Mean(q), actual.Mean(q), 1e-9));
        Expect.Close(PerRecruit.At(annual.Life, 1.3).Ypr, PerRecruit.At(seasonal.Life, 1.3).Ypr, 1e-12);
    });

    [Fact]
    public void A_stock_that_cannot_replace_itself_has_no_MSY()
    {
        Outlook outlook = Outlooks.Make(1);
        double spr0 = PerRecruit.At(outlook.Life, 0).Spr;

        Assert.All(CurveShape.Usual, shape =>
        {
            ReferenceSet p = new Equilibria(outlook.Life, new RecruitmentCurve(shape, 0.99 / spr0, 1)).Solve([40], 0.9 / spr0);
            Assert.All([p.Msy.F, p.Msy.Yield, p.Msy.Ssb, p.Unfished.Ssb, p.Steepness, p.FMed, p.FCrash], x => Assert.Equal(double.NaN, x));
            Assert.Equal(0.4 * spr0, PerRecruit.At(outlook.Life, p.FSpr[0]).Spr, tolerance: 1e-10);
        });
    }

    private static LifeTable InQuarters(LifeTable life) =>
        life with { Seasons = [.. Enumerable.Repeat(life.Seasons[0] with { Duration = 0.25 }, 4)] };

    private static double[] Of(JsonNode node, string keys) => [.. keys.Split(' ').Select(key => node[key].Number())];
}
