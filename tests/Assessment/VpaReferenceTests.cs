using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Tests.Assessment;

public class VpaReferenceTests
{
    [Fact]
    public void Fits_retrospectives_and_searches_for_lambda_match_frasyr() => ReferenceFiles.Each("vpa", 11, file =>
    {
        (JsonNode expected, JsonNode tolerance, Scenario scenario) = (file["expected"], file["tolerance"], ScenarioOf(file));

        ScenarioResult result = Planning.Finish(scenario);

        if (expected["grid"] is not null)
        {
            CheckSearch(expected, tolerance, result);
        }
        else if (expected["peels"] is not null)
        {
            CheckFit(expected["full"], tolerance, result.Fit);
            CheckRho(expected["mohn_rho"], tolerance, result.Retrospective.MohnRho);
            foreach ((int k, JsonNode peel) in expected["peels"].AsArray().Index())
            {
                CheckFit(peel, tolerance, ((FitOutcome)Retrospective.UnitOf(scenario.Fitted, scenario.Diagnostics, result.Fit, k + 1).Run(CancellationToken.None)).Fit);
            }
        }
        else
        {
            CheckFit(expected, tolerance, result.Fit);
            JsonNode given = file["expected_at_given_terminal_f"];
            FittableModel held = given["terminal_f"].Numbers().Index()
                .Aggregate(scenario.Fitted.Model, (model, f) => model.Fixing(new(new(ParameterKind.TerminalF, f.Index), f.Item)));
            Fit fit = held.FitTo(scenario.Stock, CancellationToken.None);
            CheckValues(given, fit, tolerance["at_given_terminal_f_relative"].Number());
            Expect.Close(given["objective"].Number(), fit.Objective, tolerance["at_given_terminal_f_relative"].Number());
        }
    });

    private static void CheckSearch(JsonNode expected, JsonNode tolerance, ScenarioResult result)
    {
        LambdaSearch search = result.LambdaSearch;
        Assert.Equal((expected["chosen_lambda"].Number(), search.Chosen == 0.99), (result.Fit.Penalty.Lambda, search.IsOnEdge));
        Assert.Equal(search.IsOnEdge, result.Warnings().Any(warning => warning.Kind == "lambda"));
        Assert.Equal(28, search.Trials.Length);
        foreach (JsonNode point in expected["grid"].AsArray())
        {
            LambdaTrial trial = search.Trials.Single(t => Math.Abs(t.Lambda - point["lambda"].Number()) < 1e-9);
            Assert.Equal(point["objective"].Number(), trial.Objective, tolerance["objective_absolute"].Number());
            CheckRho(point["mohn_rho"], tolerance, trial.MohnRho);
        }
    }

    private static void CheckRho(JsonNode expected, JsonNode tolerance, double[] rho) =>
        Expect.Close(Retrospective.Quantities.Select(kind => expected[kind.Key()].Number()), rho, 0, tolerance["rho_absolute"].Number());

    private static void CheckFit(JsonNode expected, JsonNode tolerance, Fit fit)
    {
        double relative = tolerance["estimates_relative"].Number();
        Assert.True(fit.Convergence.Converged);
        Assert.Equal(expected["objective"].Number(), fit.Objective, tolerance["objective_absolute"].Number());
        CheckValues(expected, fit, relative);
        Expect.Close(expected["numbers_at_age"].Matrix().SelectMany(row => row), fit.Numbers.Values, relative);
        Expect.Close(expected["f_at_age"].Matrix().SelectMany(row => row), fit.F.Values, relative);
    }

    private static void CheckValues(JsonNode expected, Fit fit, double relative)
    {
        Expect.Close(expected["negative_log_likelihood"].Number(), fit.Nll, relative);
        foreach (
            (
                string key,
                ParameterKind kind) in new[] { (
                    "terminal_f", ParameterKind.TerminalF), ("q", ParameterKind.Q), ("b", ParameterKind.Power) })
        {
            Expect.Close(
                expected[key].Numbers(), fit.Parameters.Where(p => p.Parameter.Kind == kind).Select(p => p.Estimate), relative, what: key);
        }

        Expect.Close(expected["sigma"].Numbers().Distinct(), fit.Parameters.Where(p => p.Parameter.IsSd).Select(p => p.Estimate), relative);
        Assert.All(
            [SeriesKind.Ssb, SeriesKind.Biomass, SeriesKind.MeanF],
            kind => Expect.Close(expected[kind.Key()].Numbers(), fit[kind].Estimate, relative));
    }

    /// <summary>Weights go in as kg, so that biomass is in the files' thousand tonnes.</summary>
    private static Scenario ScenarioOf(JsonNode file)
    {
        (JsonNode settings, JsonNode inputs) = (file["settings"], file["inputs"]);
        JsonArray indices = settings["indices"].AsArray();
        List<int> groups = [.. indices.Select(index => (int)index["sigma_group"]).Distinct()];
        var stock = new Stock(
            new(0, 6),
            new((int)settings["first_year"], (int)settings["terminal_year"]),
            [new Fleet(Table("catch_at_age"))],
            Table("weight_at_age", 0.001),
            Table("maturity_at_age"),
            AgeYearTable.From(7, inputs["years"].AsArray().Count, (age, _) => settings["natural_mortality"][age].Number()),
            [.. indices.Zip(inputs["index"].Matrix(), (index, values) => new AbundanceIndex(
                Enum.Parse<IndexMeasure>(((string)index["measures"]).Split('_', ' ', '-')[0], ignoreCase: true),
                (int?)index["age"] is { } age ? new(age, age) : new(0, 6),
                values,
                (double?)index["b_fixed_at"],
                groups.IndexOf((int)index["sigma_group"])))]);
        string[] names = [.. indices.Select(index => (string)index["name"])];
        return new Scenario(
            "vpa", "", 1, stock, new VpaSettings((double?)settings["lambda"], CatchEquation.Pope, []), names, names, null, [])
        {
            Diagnostics =
                new() { Retrospective = (int?)settings["peels"] ?? 0, RefitPowers = (string)settings["b_in_peels"] == "re-estimated" },
        };

        AgeYearTable Table(string key, double scale = 1) =>
            new(7, inputs["years"].AsArray().Count, [.. inputs[key].Matrix().SelectMany(row => row).Select(value => scale * value)]);
    }
}
