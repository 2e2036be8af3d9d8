using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Summaries;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Tests.Assessment;

public class ProjectionTests
{
    private static readonly Gen<int> Seeds = Gen.Int[0, 100_000];

    [Fact]
    public void Projections_match_frasyr() => ReferenceFiles.Each("projection", 6, file =>
    {
        (JsonNode settings, JsonNode inputs) = (file["settings"], file["inputs"]);
        (double[] m, double[] n, double[] f) =
            (inputs["natural_mortality"].Numbers(), inputs["numbers_2022"].Numbers(), inputs["f_2022"].Numbers());
        double[] survivors = [0, .. n.Select((count, a) => count * Math.Exp(-m[a] - f[a]))];
        JsonNode curve = inputs["stock_recruit"];
        var outlook = new Outlook(
            LifeTable.Annual(
                m, inputs["fcur"].Numbers(), inputs["future_weight"].Numbers(), inputs["future_maturity"].Numbers(),
                Enum.Parse<CatchEquation>((string)settings["catch_equation"])),
            new(
                ((string)curve["curve"]).Contains("min") ? CurveShape.HockeyStick : CurveShape.BevertonHolt,
                curve["a"].Number(),
                curve["b"].Number()),
            [.. survivors[..6], survivors[6] + survivors[7]],
            new(settings["recruitment_sigma"].Number(), 0, 0, new double[7])
            {
                MeanCorrected = (bool?)settings["bias_correction"] ?? false,
            },
            new Dictionary<string, double> { [Amount.LatestSsb] = 1480 });
        Policy policy = settings["target_catch"] is { } target
            ? Policy.ConstantCatch(2, target.Number())
            : Policy.ConstantF(2, settings["f_multiplier"].Number());

        if (settings["iterations"] is null) CheckPath(outlook, policy, file["expected"], file["tolerance"]);
        else CheckReplicates(outlook, policy, file["expected"], (int)settings["iterations"]);
    });

    [Fact]
    public void Fish_that_have_no_stock_weight_keep_their_catch_weight_when_biology_is_resampled()
    {
        Outlook outlook = Outlooks.Make(1);
        outlook = outlook with { Life = outlook.Life with { Weight = [0, .. outlook.Life.Weight[1..]] } };
        Outlook resampled = outlook with { Biology = new([new(outlook.Life.Weight, outlook.Life.Fecundity)], null) };

        Expect.Close(Catch(outlook), Catch(resampled), 1e-12);

        static double[] Catch(Outlook of) => of.Project(Policy.ConstantF(1, 1), years: 3, replicates: 1).Mean(Projected.Catch);
    }

    [Fact]
    public void An_attainable_catch_is_met_by_the_catch_equation_to_1e_8() =>
        Expect.ForAll(Gen.Select(Seeds, Gen.Double[-9, 0.6]), 300, given =>
    {
        Outlook outlook = Outlooks.Make(given.Item1);
        double target = FirstCatch(outlook, Math.Pow(10, given.Item2), out _);

        PolicyTally tally = outlook.Project(Policy.ConstantCatch(1, target), years: 1);

        Expect.Close(target, FirstCatch(outlook, Multiples(outlook, tally)[0], out _), 1e-8);
        Expect.Close(target, tally.Mean(Projected.Catch)[0], 1e-8);
        Assert.Equal([0], tally.NotTaken);
    });

    [Fact]
    public void Ten_times_the_biomass_is_not_taken_and_every_number_stays_finite() => Expect.ForAll(Seeds, 30, seed =>
    {
        Outlook outlook = Outlooks.Make(seed, recruitmentSd: 0.3, survivalSd: 0.1);
        double biomass = outlook.Project(Policy.ConstantF(1, 0), years: 1).Mean(Projected.Biomass)[0];

        PolicyTally tally = outlook.Project(Policy.ConstantCatch(1, 10 * biomass), years: 60, replicates: 20);

        Assert.All(tally.NotTaken, count => Assert.Equal(20, count));
        Assert.All(
            tally.Spreads.SelectMany(years => years), s => Assert.All([s.Sum, .. s.Quantiles], x => Assert.InRange(x, 0, double.MaxValue)));
    });

    [Fact]
    public void A_catch_of_0_closes_the_fishery_and_all_policies_meet_the_same_random_numbers() => Expect.ForAll(Seeds, 10, seed =>
    {
        Outlook outlook = Outlooks.Make(seed, recruitmentSd: 0.6, survivalSd: 0.2);

        PolicyTally closed = outlook.Project(Policy.ConstantCatch(2, 0), 8, 37), unfished = outlook.Project(Policy.ConstantF(2, 0), 12, 37);

        Assert.Equal(unfished.Mean(Projected.Ssb)[..8], closed.Mean(Projected.Ssb));
        Assert.Equal([1, 0, 0, 0, 0, 0, 0, 0], closed.Mean(Projected.Catch).Select(Math.Sign));
        Assert.Equal(0, closed.NotTaken.Sum());
    });

    [Fact]
    public void A_fleet_takes_its_limit_while_the_others_keep_current_F() => Expect.ForAll(Seeds, 30, seed =>
    {
        Outlook outlook = Outlooks.Make(seed);
        double[] share = [.. outlook.Survivors.Select((_, a) => 0.8 / (1 + a))];
        double total = FirstCatch(outlook, 2.5, out double fleet, share);

        PolicyTally tally = outlook.Project(Policy.ConstantCatch(1, fleet) with { FleetShare = share }, years: 1);

        Expect.Close([total, fleet], [tally.Mean(Projected.Catch)[0], tally.Mean(Projected.FleetCatch)[0]], 1e-9);
    });

    [Fact]
    public void A_schedule_holds_each_step_until_the_next()
    {
        Outlook outlook = Outlooks.Make(3);

        PolicyTally tally = outlook.Project(new([new(2, IsCatch: true, new(0)), new(4, IsCatch: false, new(0.5))]), years: 5);

        Expect.Close([1, 0, 0, 0.5, 0.5], Multiples(outlook, tally), 1e-14);
    }

    [Fact]
    public void A_control_rule_follows_SSB_in_its_update_years_only() => Expect.ForAll(Seeds, 40, seed =>
    {
        Outlook outlook = Outlooks.Make(seed, recruitmentSd: 1);
        (double limit, double target) = (0.6 * outlook.ReferenceValues[Amount.LatestSsb], 1.2 * outlook.ReferenceValues[Amount.LatestSsb]);

        PolicyTally tally =
            outlook.Project(Policy.ConstantF(2, 3) with { Rule = new(new(limit), new(target), 3, null) }, 30, replicates: 1);

        double[] ssb = tally.Mean(Projected.Ssb);
        Expect.Close(
            ssb.Select(
                (_, y) => y == 0
                    ? 1
                    : 3 * Math.Clamp((ssb[y - (y - 1) % 3] - limit) / (target - limit), 0, 1)), Multiples(outlook, tally), 1e-12);
    });

    [Fact]
    public void A_cap_bounds_the_change_in_catch_but_not_a_closure()
    {
        (int capped, int closures) = (0, 0);
        Expect.ForAll(Seeds, 40, seed =>
        {
            Outlook outlook = Outlooks.Make(seed, recruitmentSd: 1);
            var rule = new ControlRule(new(0.5, Amount.LatestSsb), new(1, Amount.LatestSsb), 1, MaxChange: 0.15);

            PolicyTally tally = outlook.Project(Policy.ConstantF(1, 2) with { Rule = rule }, 40, replicates: 1);

            double[] catches = [outlook.ReferenceValues[Amount.LatestCatch], .. tally.Mean(Projected.Catch)];
            foreach ((int y, double ssb) in tally.Mean(Projected.Ssb).Index())
            {
                Assert.Equal(ssb <= rule.Limit.In(outlook.ReferenceValues), catches[y + 1] == 0);
                double change = catches[y] * catches[y + 1] > 0 && tally.NotTaken[y] == 0 ? Math.Abs(catches[y + 1] / catches[y] - 1) : 0;
                Assert.InRange(change, 0, 0.15 + 1e-10);
                (capped, closures) = (capped + (change > 0.1499 ? 1 : 0), closures + (catches[y + 1] == 0 ? 1 : 0));
            }
        });
        Assert.True(capped > 100 && closures > 10, $"{capped} caps and {closures} closures");
    }

    [Theory, InlineData(0, false), InlineData(0.7, false), InlineData(0.7, true), InlineData(-0.4, true)]
    public void Recruitment_errors_have_the_closed_form_distribution_of_an_AR1_process(double rho, bool corrected)
    {
        const double sd = 0.4, last = 0.5;
        Outlook outlook =
            Constant(new ProcessErrors(sd, rho, last, []) { MeanCorrected = corrected, Added = [0, 0.1, 0.2, 0.3, 0.4, 0.5] });

        PolicyTally tally = outlook.Project(Policy.ConstantF(1, 1), years: 6, replicates: 10_000);

        for (int y = 0; y < 6; y++)
        {
            double variance = sd * sd * (1 - Math.Pow(rho, 2 * (y + 1))) / (1 - rho * rho);
            var expected =
                new LogNormal(last * Math.Pow(rho, y + 1) + 0.1 * y - (corrected ? sd * sd / 2 / (1 - rho * rho) : 0), Math.Sqrt(variance));
            Assert.Equal(expected.Mean, tally.Mean(Projected.Recruitment)[y], tolerance: 4 * expected.StdDev / 100);
            Assert.Equal(
                0.95,
                expected.CumulativeDistribution(tally.Quantile(Projected.Recruitment, 2)[y]),
                tolerance: 4 * Math.Sqrt(0.05 * 0.95) / 100);
        }
    }

    [Fact]
    public void Resampled_errors_take_only_the_values_given_and_their_correction_restores_the_mean()
    {
        var errors = new ProcessErrors(0, 0, 0, []) { Resampled = [-1, 0.2, 0.9] };

        PolicyTally plain = Constant(errors).Project(Policy.ConstantF(1, 1), 1, 3000);
        PolicyTally corrected =
            Constant(errors with { Autocorrelation = 0.5, MeanCorrected = true }).Project(Policy.ConstantF(1, 1), 20, 10_000);

        Expect.Close(errors.Resampled.Select(Math.Exp), plain.Spreads[(int)Projected.Recruitment][0].Quantiles, 1e-14);
        Assert.Equal(1, corrected.Mean(Projected.Recruitment)[^1], tolerance: 0.04);
    }

    [Fact]
    public void Merged_histograms_give_quantiles_within_their_stated_error_and_exact_counts() => Expect.ForAll(Seeds, 4, seed =>
    {
        Outlook outlook = Outlooks.Make(seed, recruitmentSd: 0.9, survivalSd: 0.3);
        double ssb = outlook.ReferenceValues[Amount.LatestSsb];
        Policy policy = Policy.ConstantCatch(2, 0.4 * ssb);

        // So many years make the batch tally its replicates in three parts.
        PolicyTally exact = outlook.Project(policy, 90, 9001, Detail.Quantiles, ssb);
        PolicyTally binned = outlook.Project(policy, 90, 9001, Detail.Histograms, ssb);

        Assert.Equal(exact.Above, binned.Above);
        Assert.Equal(exact.NotTaken, binned.NotTaken);
        foreach (Projected q in Enum.GetValues<Projected>().Take((int)Projected.FleetCatch))
        {
            Expect.Close(exact.Mean(q), binned.Mean(q), 1e-12);
            for (int i = 0; i < 3; i++) Expect.Close(exact.Quantile(q, i), binned.Quantile(q, i), Histogram.RelativeError, 1e-40);
        }

        Expect.Close(0.4 * ssb, binned.Quantile(Projected.Catch, 1)[1], 1e-10);
    });

    [Fact]
    public void Bucketed_quantiles_are_those_of_the_sorted_values() => Expect.ForAll(
        Gen.Frequency(
            (3, Gen.Double[0, 1e6]), (1, Gen.Const(0.0)), (2, Gen.Const(5.0)), (1, Gen.Double[0, 1e-200])).Array[1, 3000], 60, values =>
            Expect.Close(Quantiles.Of(values, 0, 0.05, 0.5, 0.95, 1), Quantiles.OfMany(values, [0, 0.05, 0.5, 0.95, 1]), 1e-12));

    /// <summary>A stock whose curve always gives one recruit.</summary>
    private static Outlook Constant(ProcessErrors errors)
    {
        Outlook outlook = Outlooks.Make(2);
        errors = errors with { SurvivalSd = outlook.Errors.SurvivalSd };
        return outlook with { Curve = new(CurveShape.HockeyStick, 1e9, 1e-9), Errors = errors };
    }

    private static double[] Multiples(Outlook outlook, PolicyTally tally) =>
        [.. tally.Mean(Projected.MeanF).Select(f => f / outlook.Life.Seasons[0].F.Average())];

    /// <summary>The first year's catch, written out from the textbook equations.</summary>
    private static double FirstCatch(Outlook outlook, double multiple, out double fleet, double[] share = null)
    {
        Season year = outlook.Life.Seasons[0];
        double[] n = [outlook.Project(Policy.ConstantF(1, 0), 1).Mean(Projected.Recruitment)[0], .. outlook.Survivors[1..]];
        (double total, fleet) = (0, 0);
        for (int a = 0; a < n.Length; a++)
        {
            (double own, double m) = (multiple * year.F[a] * (share?[a] ?? 1), year.M[a]);
            double f = own + year.F[a] * (1 - (share?[a] ?? 1));
            double died = outlook.Life.Equation == CatchEquation.Pope
                ? 2 * Math.Sinh(f / 2) * Math.Exp(-(f + m) / 2)
                : f / (f + m) * (1 - Math.Exp(-f - m));
            (total, fleet) = (total + died * n[a] * year.CatchWeight[a], fleet + own / f * died * n[a] * year.CatchWeight[a]);
        }

        return total;
    }

    /// <summary>The references begin with the given year, which a projection does not repeat.</summary>
    private static void CheckPath(Outlook outlook, Policy policy, JsonNode expected, JsonNode tolerance)
    {
        (double relative, double absolute) = (tolerance["relative"].Number(), tolerance["absolute"].Number());
        var futures = new Futures(8, 7, seed: null);
        var population = new Population(outlook, futures);
        Outlook[] lanes = [.. Enumerable.Repeat(outlook, 8)];
        futures.Draw(0, lanes);
        population.Load(lanes);
        var harvest = new Harvest(policy, population);
        for (int year = 1; year <= 8; year++)
        {
            population.BeginYear();
            harvest.Fish(year);
            double[] numbers = [.. Enumerable.Range(0, 7).Select(age => population.StartingNumbers(age)[0])];
            Expect.Close(
                "ssb catch biomass".Split(' ').Select(key => expected[key][year].Number()),
                [population.Ssb[0], population.Catch[0], population.Biomass[0]], relative, absolute);
            Expect.Close(expected["numbers_at_age"].Matrix().Select(row => row[year]), numbers, relative, absolute);
            Expect.Close(
                expected["f_at_age"].Matrix().Select(row => row[year]),
                outlook.Life.Seasons[0].F.Select(f => f * harvest.Multiple[0]),
                relative,
                absolute);
            population.EndYear();
        }
    }

    /// <summary>With as many replicates as the reference, our standard error is the same as its.</summary>
    private static void CheckReplicates(Outlook outlook, Policy policy, JsonNode expected, int replicates)
    {
        JsonArray levels = expected["probability_ssb_above"].AsArray();
        PolicyTally tally =
            outlook.Project(policy, 8, replicates, Detail.Quantiles, [.. levels.Select(level => level["threshold"].Number())]);
        Check(expected["ssb_mean"], tally.Mean(Projected.Ssb));
        Check(expected["catch_mean"], tally.Mean(Projected.Catch));
        Check(expected["recruitment_mean"], tally.Mean(Projected.Recruitment));
        foreach ((int i, string key) in "ssb_p05 ssb_p50 ssb_p95".Split(' ').Index())
        {
            Check(expected[key], tally.Quantile(Projected.Ssb, i));
        }

        foreach ((JsonNode level, int[] above) in levels.Zip(tally.Above)) Check(level, tally.Shares(above), isProbability: true);

        static void Check(JsonNode reference, double[] actual, bool isProbability = false)
        {
            foreach (
                (double value, double se, double ours) in reference["value"].Numbers()[1..].Zip(reference["se"].Numbers()[1..], actual))
            {
                Assert.Equal(value, ours, tolerance: se > 1e-9 ? 4 * Math.Sqrt(2) * se : isProbability ? 0.001 : 1e-4 * value);
            }
        }
    }
}
