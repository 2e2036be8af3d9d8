using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Benchmarks;

/// <summary>The whole search for λ of the reference case.</summary>
internal static class VpaBenchmarks
{
    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("The ridge VPA's search for λ");
        Baseline baseline = await Baseline.GetAsync();
        Scenario scenario = StudyFile.Read(Places.Shared("cases/vpa-lambda.toml")).Scenarios().First();
        LambdaSearch search = Search();
        double seconds = Measure.CpuSeconds(rounds: 5, () => Search())[0], ratio = seconds / baseline.FitWithErrorsSeconds;
        Scoreboard.Show($"{search.Trials.Length} values with {search.Peels} peels each, compiled and planned", $"{1000 * seconds:F0} ms");
        board.Target("in baseline fits with errors", $"{ratio:F2}", "under 1", ratio < 1);

        LambdaSearch Search()
        {
            VpaObjective.Forget();
            return Measure.Finish(scenario, _ => null).LambdaSearch!;
        }
    }
}
