using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>Any scenario in a few lines, with every default spelt out.</summary>
internal static class ScenarioDescription
{
    public static IEnumerable<string> Of(Scenario scenario) =>
        scenario.Model is SynthesisSettings model
            ? [Of(model), .. AdviceText.Describe(scenario)]
            : ScenarioText.Describe(scenario).Concat(SimulationText.Describe(scenario));

    private static string Of(SynthesisSettings model)
    {
        SynthesisRun run = model.Run;
        return $"Stock Synthesis {model.Version}: years {run.History.Years}, ages 0-{run.Life.Ages - 1}+, "
            + $"{Words.Count(run.Life.Seasons.Length, "season")}, "
            + $"{Words.Count(run.Life.Cells / run.Life.Ages, "morph")} of {(run.Life.FemaleCells is null ? "one sex" : "two sexes")}, "
            + $"{Words.Count(run.Forecast.Gears[0].Length, "fleet")}, a forecast of {Words.Count(run.Forecast.Years.Length, "year")}"
            + (model.Bootstrap.Length > 0 ? $"; replicates start from {Words.Count(model.Bootstrap.Length, "bootstrap report")}" : "");
    }
}
