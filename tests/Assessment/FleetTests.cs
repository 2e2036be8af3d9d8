using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Several fleets in the advice and in simulation.</summary>
public sealed class FleetTests : IDisposable
{
    private const string WholeAndHalves = """
        [scenario.base]
        data.years = "1995-2022"
        index.purse-seine.use = false
        model = { n_sd = ["0", "1-6"], f_sd = ["0-6"], catch_sd = ["0-6"] }
        projection.replicates = 40
        projection.uncertainty = "stated"
        projection.biology = "process"
        projection.largest_catch = { risk = 0.2, level = "0.5 * latest_ssb" }
        projection.policy = { f.f = 0.6, catch.catch = 120000, too-much.catch = 1e8 }

        [scenario.halves]
        data = { years = "1995-2022", catch = false }
        fleet = { a.catch = "half.csv", b.catch = "half.csv" }
        index.purse-seine.use = false
        model = { n_sd = ["0", "1-6"], f_sd = ["0-6"], catch_sd = ["0-6"] }
        projection.replicates = 40
        projection.uncertainty = "stated"
        projection.biology = "process"
        projection.largest_catch = { risk = 0.2, level = "0.5 * latest_ssb", shares = { a = 0.5, b = 0.5 } }

        [scenario.halves.projection.policy]
        f.f = { a = 0.6, b = 0.6 }
        catch.catch = { a = 60000, b = 60000 }
        too-much = { catch = 1e8, shares = { a = 0.5, b = 0.5 } }
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    /// <summary>The one fleet is given the estimates of the two, since their likelihoods differ.</summary>
    [Fact]
    public void Two_identical_half_fleets_project_like_one()
    {
        File.WriteAllLines(sandbox["half.csv"], File.ReadLines(sandbox["catch.csv"]).Select((line, i) =>
            i == 0 ? line : string.Join(',', line.Split(',').Select((cell, j) => j == 0 ? cell : $"{double.Parse(cell, null) / 2}"))));
        Scenario[] scenarios = sandbox.WithScenarios(WholeAndHalves).Read();

        ScenarioResult halves = Planning.Finish(scenarios[1]);
        Fit together = halves.Fit with
        {
            Further = FurtherStates.None,
            Fleets = [],
            Parameters = [.. halves.Fit.Parameters.Where(p => p.Parameter.Owner == 0)],
        };
        ScenarioResult whole = Planning.Finish(scenarios[0], unit => unit is FitUnit ? new FitOutcome(together) : null);

        (JsonNode one, JsonNode two) = (ProjectionOf(whole), ProjectionOf(halves));
        Expect.Close(halves.Fit.Further.FleetF[0].Values, halves.Fit.Further.FleetF[1].Values, 1e-4);
        Expect.Close(one["largest_catch"]["catch"].Number(), two["largest_catch"]["catch"].Number(), 1e-3);
        foreach (string policy in new[] { "f", "catch" })
        {
            foreach ((string quantity, string summary) in from q in "ssb catch mean_f".Split(' ')
                                                          from s in "mean p05".Split(
                ' ')
                                                          select (q, s))
            {
                Expect.Close(
                    one["policies"][policy][quantity][summary].Numbers(), two["policies"][policy][quantity][summary].Numbers(), 1e-5);
            }

            Expect.Close(
                one["policies"][policy]["catch"]["mean"].Numbers().Select(c => c / 2),
                two["policies"][policy]["catch_by_fleet"]["b"]["mean"].Numbers(),
                1e-4);
        }

        Assert.Equal(one["policies"]["too-much"]["catch_not_taken"].Numbers(), two["policies"]["too-much"]["catch_not_taken"].Numbers());
        Expect.Close(
            one["policies"]["too-much"]["catch"]["mean"][0].Number(), two["policies"]["too-much"]["catch"]["mean"][0].Number(), 1e-3);

        static JsonNode ProjectionOf(ScenarioResult result) =>
            JsonNode.Parse(ResultChecks.TextOf(result))["scenarios"][result.Scenario.Name]["projection"];
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void A_self_test_of_three_fleets_covers_the_F_of_each()
    {
        (Interval ages, Interval years) = (new(1, 5), new(1991, 2020));
        AgeYearTable Each(Func<int, double> atAge) => AgeYearTable.From(ages.Count, years.Count, (age, _) => atAge(age));
        double[] observed = [.. years.Values().Select(_ => 1.0)];
        var design = new Stock(
            ages,
            years,
            [new(Each(_ => 1)), new(Each(_ => 1)), new(Each(age => age > 0 ? 1 : double.NaN))],
            Weight: Each(age => 1 + age),
            Maturity: Each(age => Math.Min(1, age / 2.0)),
            NaturalMortality: Each(_ => 0.25),
            [new(IndexMeasure.Ssb, ages, observed, 1, SdGroup: 0), new(IndexMeasure.Numbers, new(1, 1), observed, 1, SdGroup: 1)]);
        SamSettings usual = SamSettings.Defaults(ages) with { Level = RecruitmentLevel.Constant };
        SamSettings model = usual.WithFleets([usual.Fleet(0), usual.Fleet(0), usual.Fleet(0) with { FStates = [-1, 0, 1, 1, 1] }]);
        SimulatedStock simulated = new SamSimulator(design, model, Truth)
            .Simulate([1000, 700, 400, 200, 200], RandomStocks.FirstF(design, model), new RandomStream(1, "three fleets", 0));
        Scenario scenario = new RandomStock(simulated, model, []).AsScenario();
        EstimationScenario itself =
            new(scenario.Name, scenario.Stock, model, scenario.IndexNames, scenario.IndexNames, Seed: 1, null, new(), null)
            {
                FleetNames = scenario.FleetNames,
            };

        ScenarioResult result =
            Planning.Finish(scenario with { Simulation = new(200, ProcessError.NumbersAndF, [itself], Bootstrap: 0, Export: 0) });

        JsonNode test = JsonNode.Parse(ResultChecks.TextOf(result))["scenarios"]["base"]["simulation"]["tests"]["base"];
        Assert.InRange(test["convergence_rate"].Number(), 0.95, 1);
        Assert.Equal(3, test["mean_f_by_fleet"].AsObject().Count);
        foreach (double[] coverage in test["mean_f_by_fleet"].AsObject().Select(fleet => fleet.Value["coverage"].Numbers()))
        {
            TestContext.Current.TestOutputHelper.WriteLine($"last year {coverage[^1]:P1}, all years {coverage.Average():P1}");
            Assert.InRange(coverage[^1], 0.88, 0.99);
            Assert.InRange(coverage.Average(), 0.88, 0.99);
        }

        static double Truth(Parameter parameter) => parameter.Kind switch
        {
            ParameterKind.Q or ParameterKind.Power => 1,
            ParameterKind.MeanRecruits => 1000,
            ParameterKind.FCorrelation => 0.7,
            ParameterKind.FSd => 0.15,
            ParameterKind.NSd => parameter.Position == 0 ? 0.5 : 0.12,
            _ => 0.2,
        };
    }
}
