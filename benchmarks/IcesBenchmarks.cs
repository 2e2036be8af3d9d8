using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Benchmarks;

/// <summary>A warm fit, with all its errors, of each ICES reference stock.</summary>
internal static class IcesBenchmarks
{
    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("ICES stocks");
        Baseline baseline = await Baseline.GetAsync();
        foreach (string name in new[] { "nscod", "nsher", "neamack", "bluefin" })
        {
            Scenario scenario = StudyFile.Read(Places.Shared($"cases/ices-{name}.toml")).Scenarios().First();
            Fit fit = scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None)!;
            double seconds = Measure.CpuSeconds(rounds: 7, () => scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None))[0];
            double ratio = seconds / baseline.FitWithErrorsSeconds;
            Scoreboard.Show($"{scenario.Title}, {fit.EstimatedParameters} parameters", $"{1000 * seconds:F1} ms");
            if (name != "nscod") continue;
            board.Target("in baseline fits with errors", $"{ratio:F3}", "at most 0.1", fit.Convergence.Converged && ratio <= 0.1);
        }
    }
}
