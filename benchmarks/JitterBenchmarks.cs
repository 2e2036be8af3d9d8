using System.Globalization;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Benchmarks;

/// <summary>The base case's jitter on one thread, against TMB's fit without standard errors.</summary>
internal static class JitterBenchmarks
{
    /// <summary>The argument on which the benchmarks print <see cref="SecondsPerStart"/> and exit.</summary>
    public const string ChildArgument = "jitter-seconds";

    private const int Starts = 100;
    private const string WideVectors = "DOTNET_EnableAVX512";

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading($"{Starts} jitter starts of the base case, with its own fit and the planning");
        Baseline baseline = await Baseline.GetAsync();
        double seconds = SecondsPerStart(), ratio = baseline.FitSeconds / seconds;
        Scoreboard.Show("TMB, fit without errors", $"{1000 * baseline.FitSeconds:F0} ms");
        board.Target("TMB / ours", $"{ratio:F0} ({1000 * seconds:F1} ms a start)", "at least 60", ratio >= 60);
        if (!Vector512.IsHardwareAccelerated) return;
        Environment.SetEnvironmentVariable(WideVectors, "0");
        double narrow =
            double.Parse((await Measure.ProcessAsync(Environment.ProcessPath!, ChildArgument)).Output, CultureInfo.InvariantCulture);
        Environment.SetEnvironmentVariable(WideVectors, null);
        Scoreboard.Show("TMB / ours, with AVX-512 off", $"{baseline.FitSeconds / narrow:F0} ({1000 * narrow:F1} ms a start)");
    }

    public static double SecondsPerStart()
    {
        Scenario scenario = Places.BaseCase with { Diagnostics = new DiagnosticSettings { Jitter = Starts } };
        return Measure.CpuSeconds(rounds: 5, () => Measure.Finish(scenario, _ => null))[0] / Starts;
    }
}
