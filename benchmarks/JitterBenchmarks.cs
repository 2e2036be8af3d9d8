using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Benchmarks;

/// <summary>The base case's jitter on one thread, against TMB's fit without standard errors.</summary>
internal static class JitterBenchmarks
{
    /// <summary>The argument on which the benchmarks print <see cref="SecondsPerStart"/> and exit.</summary>
    public const string ChildArgument = "jitter-seconds";

    private const int Starts = 100, StartsInCommand = 3000;

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading($"{Starts} jitter starts of the base case, with its own fit and the planning");
        Baseline baseline = await Baseline.GetAsync();
        double seconds = SecondsPerStart(), ratio = baseline.FitSeconds / seconds;
        Scoreboard.Show("TMB, fit without errors", $"{1000 * baseline.FitSeconds:F0} ms");
        board.Target("TMB / ours", $"{ratio:F0} ({1000 * seconds:F1} ms a start)", "at least 60", ratio >= 60);
        if (await Measure.WithoutAvx512Async(() => Measure.InChildAsync(ChildArgument)) is { } narrow) Show("with AVX-512 off", narrow);

        InstalledChub chub = await InstalledChub.GetAsync();
        Show($"in the installed command for {StartsInCommand:N0}", await ThroughCommandAsync());
        if (await Measure.WithoutAvx512Async(ThroughCommandAsync) is { } command) Show("in that, with AVX-512 off", command);

        async Task<double> ThroughCommandAsync() =>
            (await chub.TimeAsync($"{Places.BaseStudy}[diagnostics]\njitter = {StartsInCommand}\n", rounds: 1)).Cpu / StartsInCommand;

        void Show(string how, double each) =>
            Scoreboard.Show($"TMB / ours, {how}", $"{baseline.FitSeconds / each:F0} ({1000 * each:F1} ms a start)");
    }

    public static double SecondsPerStart()
    {
        Scenario scenario = Places.BaseCase with { Diagnostics = new DiagnosticSettings { Jitter = Starts } };
        return Measure.CpuSeconds(rounds: 5, () => Measure.Finish(scenario, _ => null))[0] / Starts;
    }
}
