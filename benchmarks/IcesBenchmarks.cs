using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Benchmarks;

/// <summary>A warm fit, with all its errors, of each ICES reference stock.</summary>
internal static class IcesBenchmarks
{
    /// <summary>Each with the most that it may cost, in baselines.</summary>
    private static readonly (string Name, double? Most)[] Stocks =
        [("nscod", 0.1), ("nsher", null), ("neamack", null), ("bluefin", null), ("wbss", 0.25), ("neamacktags", 0.2), ("nscodnoisy", 1),
            ("nscodbio-sw", null)];

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("ICES stocks");
        Baseline baseline = await Baseline.GetAsync();
        foreach ((string name, double? most) in Stocks)
        {
            Scenario scenario = Read(name);
            Fit fit = scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None)!;
            double seconds = Measure.CpuSeconds(rounds: 5, () => scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None))[0];
            double ratio = seconds / baseline.FitWithErrorsSeconds;
            Scoreboard.Show($"{name}, {fit.EstimatedParameters} parameters", $"{1000 * seconds:F1} ms");
            if (most is not null)
            {
                board.Target("in baseline fits with errors", $"{ratio:F3}", $"at most {most}", fit.Convergence.Converged && ratio <= most);
            }
        }
    }

    /// <param name="name">A folder of the reference data, and after a dash that of a further model.cfg.</param>
    /// <param name="more">Lines of the study.</param>
    public static Scenario Read(string name, string more = "")
    {
        string[] parts = name.Split('-');
        string folder = Path.GetDirectoryName(Places.Shared($"data/ices/{parts[0]}/model.cfg"))!, study = Path.GetTempFileName();
        try
        {
            File.WriteAllText(
                study, $"data.ices = '{folder}'\nmodel.config = '{folder}/{string.Join('-', ["model", .. parts[1..]])}.cfg'\n{more}");
            return StudyFile.Read(study).Scenarios().First();
        }
        finally
        {
            File.Delete(study);
        }
    }
}
