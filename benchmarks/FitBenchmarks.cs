using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Benchmarks;

/// <summary>One fit against TMB, its growth with the years, and a small study's memory.</summary>
internal static class FitBenchmarks
{
    public static async Task RunAsync(Scoreboard board)
    {
        int width = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        Scoreboard.Heading(
            $"The base case ({RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} cores, {width}-bit vectors)");
        Scenario scenario = Places.BaseCase;
        Baseline baseline = await Baseline.GetAsync();
        Fit fit = scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None)!;
        double seconds = Measure.CpuSeconds(rounds: 9, () => scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None))[0];

        board.Target(
            "nll, ours less TMB's",
            $"{fit.Nll - baseline.Nll:g1}",
            "within 2e-5",
            fit.Convergence.Converged && Math.Abs(fit.Nll - baseline.Nll) < 2e-5);
        Scoreboard.Show("TMB, fit with errors", $"{1000 * baseline.FitWithErrorsSeconds:F0} ms");
        Scoreboard.Show("ours, with all errors and bias correction", $"{1000 * seconds:F1} ms");
        board.Target(
            "TMB / ours", $"{baseline.FitWithErrorsSeconds / seconds:F1}", "at least 30", baseline.FitWithErrorsSeconds / seconds >= 30);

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
        await InstalledBenchmark.RunAsync(board, baseline);
    }
}
