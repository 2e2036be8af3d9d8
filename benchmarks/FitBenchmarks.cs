using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Benchmarks;

/// <summary>One fit against TMB, its growth with the years, a small study's memory, and the slowest of many fits.</summary>
internal static class FitBenchmarks
{
    /// <summary>The argument on which the benchmarks print <see cref="SecondsPerFit"/> and exit.</summary>
    public const string ChildArgument = "fit-seconds";

    private const int Settings = 200;

    public static double SecondsPerFit() => Measure.CpuSeconds(rounds: 9, FitOf(Places.BaseCase))[0];

    public static async Task RunAsync(Scoreboard board)
    {
        int width = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        Scoreboard.Heading(
            $"The base case ({RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} cores, {width}-bit vectors)");
        Scenario scenario = Places.BaseCase;
        Baseline baseline = await Baseline.GetAsync();
        Fit fit = scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None)!;
        double[] times = Measure.CpuSeconds(rounds: 15, FitOf(scenario), await FirstRelease.BaseFitAsync());
        double seconds = times[0], share = seconds / times[1];

        board.Target(
            "nll, ours less TMB's",
            $"{fit.Nll - baseline.Nll:g1}",
            "within 2e-5",
            fit.Convergence.Converged && Math.Abs(fit.Nll - baseline.Nll) < 2e-5);
        Scoreboard.Show("TMB, fit with errors", $"{1000 * baseline.FitWithErrorsSeconds:F0} ms");
        Scoreboard.Show("ours, with all errors and bias correction", $"{1000 * seconds:F1} ms");
        board.Target(
            "TMB / ours", $"{baseline.FitWithErrorsSeconds / seconds:F1}", "at least 30", baseline.FitWithErrorsSeconds / seconds >= 30);

        board.Target($"ours / that of commit {FirstRelease.Commit}", $"{share:F2}", "at most 2/3", share <= 2.0 / 3);
        if (await Measure.WithoutAvx512Async(() => Measure.InChildAsync(ChildArgument)) is { } narrow)
        {
            Scoreboard.Show("ours, with AVX-512 off", $"{1000 * narrow:F1} ms");
        }

        using Evaluation shorter = new(scenario, copies: 1), longer = new(scenario, copies: 10);
        double[] evaluations = Measure.CpuSeconds(rounds: 9, shorter.Run, longer.Run);
        Scoreboard.Show("one likelihood and gradient, 53 years", $"{1e6 * evaluations[0]:F0} µs");
        Scoreboard.Show("one likelihood and gradient, 530 years", $"{1e6 * evaluations[1]:F0} µs");
        board.Target("530 years / 53 years", $"{evaluations[1] / evaluations[0]:F1}", "at most 12", evaluations[1] / evaluations[0] <= 12);

        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        ProcessCost study = await Measure.ProcessAsync(Places.Chub, "run", Places.Shared("cases/sam-2024.toml"), "--out", folder.FullName);
        folder.Delete(recursive: true);
        Scoreboard.Show("the four-scenario study, from process start to exit", $"{study.WallSeconds:F1} s");
        board.Target("its peak memory", $"{study.PeakMegabytes:F0} MB", "under 300 MB", study.PeakMegabytes < 300);
        Scoreboard.Show("its peak memory / TMB's for the base case", $"{study.PeakMegabytes / baseline.PeakMegabytes:F2}");
    }

    /// <summary>Each setting's time is the less of two warm fits.</summary>
    public static Task TailAsync(Scoreboard board)
    {
        Scoreboard.Heading($"{Settings} varied settings of the real stocks");
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        Scenario[] scenarios = [.. Enumerable.Range(0, Settings).Select(number => new VariedSettings(number).Read(folder))];
        folder.Delete(recursive: true);
        Fit?[] fits = [.. scenarios.Select(scenario => scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None))];
        double[] seconds = [.. scenarios.Select(FitOf).Select(fit => Math.Min(Measure.Once(fit), Measure.Once(fit)))];
        (double median, double slowest) = (seconds.Median(), seconds.Max());
        Scoreboard.Show("converged", $"{fits.Count(fit => fit is { Convergence.Converged: true })}");
        Scoreboard.Show($"the median; the slowest, number {seconds.IndexOf(slowest)}", $"{1000 * median:F0}; {1000 * slowest:F0} ms");
        board.Target("the slowest / the median", $"{slowest / median:F1}", "at most 30", slowest <= 30 * median);
        return Task.CompletedTask;
    }

    private static Action FitOf(Scenario scenario) => () => scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None);
}
