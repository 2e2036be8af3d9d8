using System.Text.Json.Nodes;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Tests.Assessment;

/// <summary>The ICES short-term forecast.</summary>
public sealed class ShortTermTests : IDisposable
{
    private static readonly Dictionary<string, string> Targets = new()
    {
        ["fMultiplier"] = "f_multiplier",
        ["fbar"] = "mean_f",
        ["catch"] = "catch",
        ["landings"] = "landings",
        ["catchInEveryReplicate"] = "exact_catch",
        ["ssbNextYear"] = "next_ssb",
    };

    /// <summary>In the order of <see cref="Forecasted"/>.</summary>
    private static readonly string[] Quantities =
        ["fbar", "recruitment", "ssb", "tsb", "catch", "landings", "landingsFbar", "discards", "discardsFbar"];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory, InlineData("statusQuo"), InlineData("tacThenTarget"), InlineData("adviceStyle"), InlineData("ssbTarget")]
    public void The_forecast_of_cod_matches_the_reference(string name)
    {
        JsonNode expected = IcesReferences.Expected("nscod-forecast")["scenarios"][name];

        (Band[] path, Band[] simulated) = (Forecast(expected, replicates: 0), Forecast(expected, replicates: 20001));

        foreach ((int q, string key) in Quantities.Index())
        {
            Expect.Close(expected["deterministic"][key].Numbers(), path[q].Median, 1e-4, what: key);
            Expect.Close(expected["median"][key].Numbers(), simulated[q].Median, 0.015, what: $"median {key}");
            Expect.Close(expected["low"][key].Numbers(), simulated[q].Low, 0.04, what: $"low {key}");
            Expect.Close(expected["high"][key].Numbers(), simulated[q].High, 0.04, what: $"high {key}");
        }
    }

    [Fact]
    public void A_target_out_of_reach_fails_its_own_option_alone()
    {
        ScenarioResult result = Planning.Finish(sandbox.ReadIces("nscod", """
            forecast = { last_year = 2017, replicates = 11, option = { greedy.2016.catch = 1e9, none.2016.mean_f = 0 } }
            """));

        Assert.Contains("catch of 2016 cannot be met", result.Forecast[0].Failure);
        Assert.Equal([0, 0], result.Forecast[1].Bands[(int)Forecasted.Catch].High[1..]);
        Assert.Contains(result.Warnings(), warning => warning.Kind == "forecast" && warning.Problem.Contains("greedy"));
    }

    [Fact]
    public void The_fleets_catches_add_up_and_are_landed_once()
    {
        ScenarioResult result = Planning.Finish(sandbox.ReadIces("wbss", "forecast = { replicates = 0 }"));

        ForecastOutcome only = Assert.Single(result.Forecast);
        double[] total = only.Bands[(int)Forecasted.Catch].Median;
        Expect.Close(total, total.Select((_, y) => only.FleetCatches.Sum(fleet => fleet.Median[y])), 1e-12);
        Expect.Close(result.Fit.Landings.Estimate[^1], only.Bands[(int)Forecasted.Landings].Median[0], 1e-9);
        Expect.Close(result.Fit.Fleets.Select(fleet => fleet.Catch.Estimate[^1]), only.FleetCatches.Select(fleet => fleet.Median[0]), 1e-9);
    }

    private Band[] Forecast(JsonNode scenario, int replicates)
    {
        double[] years = scenario["years"].Numbers();
        IEnumerable<string> targets = years.Zip(
            scenario["targets"].AsArray().Select(target => target.AsObject().Single()),
            (year, target) => $"option.only.{year}.{Targets[target.Key]} = {target.Value}");
        return Planning.Finish(sandbox.ReadIces("nscod", $"""
            [forecast]
            base_year = {years[0]}
            last_year = {years[^1]}
            replicates = {replicates}
            recruitment_years = "1998-2014"
            average_years = {Years(scenario["averageYears"])}
            selectivity_years = {Years(scenario["selectivityYears"])}
            f_noise = {scenario["noiseInF"].ToJsonString()}
            {string.Join('\n', targets)}
            """)).Forecast.Single().Bands;

        static string Years(JsonNode ends) => ends is null ? "false" : $"'{ends[0]}-{ends[1]}'";
    }
}
