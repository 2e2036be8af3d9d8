using System.Diagnostics;
using ChubMackerel.Client.Watching;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Benchmarks;

/// <summary>What a user waits for: the installed command for one fit, and a watched study after a save.</summary>
internal static class CommandBenchmarks
{
    private const int Saves = 9;

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("The installed command, with its report");
        (Baseline baseline, InstalledChub chub) = (await Baseline.GetAsync(), await InstalledChub.GetAsync());
        (double wall, double cpu) = await chub.TimeAsync(Places.BaseStudy, rounds: 7);
        double fits = cpu / baseline.FitWithErrorsSeconds;
        Scoreboard.Show("one fit, from start to exit; its CPU", $"{wall:F2}; {cpu:F2} s");
        board.Target("its CPU, in baseline fits with errors", $"{fits:F2}", "at most 1", fits <= 1);

        double[] waits = await WatchAsync(chub);
        double share = waits.Median() / baseline.FitWithErrorsSeconds;
        Scoreboard.Show("--watch, from a save to the report: the first; the median", $"{waits[0]:F2}; {waits.Median():F2} s");
        board.Target("that median, in baseline fits with errors", $"{share:F2}", "at most 0.3", share <= 0.3);
    }

    /// <summary>The wall seconds after each save. One of the study's three scenarios has a new M each time.</summary>
    private static async Task<double[]> WatchAsync(InstalledChub chub)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        string path = Path.Join(folder.FullName, "study.toml");
        Save(0);
        using Process watch = Measure.Start(chub.Path, "run", path, "--watch");
        watch.BeginOutputReadLine();
        await ReportAsync();
        var waits = new double[Saves];
        for (int save = 0; save < Saves; save++)
        {
            await Task.Delay(1000);
            var clock = Stopwatch.StartNew();
            Save(save + 1);
            await ReportAsync();
            waits[save] = clock.Elapsed.TotalSeconds;
        }

        watch.Kill();
        await watch.WaitForExitAsync();
        folder.Delete(recursive: true);
        return waits;

        void Save(int number) => File.WriteAllText(path, $"""
            {Places.BaseStudy}
            [scenario.base]
            [scenario.low]
            data.natural_mortality = 0.4
            [scenario.what-if]
            data.natural_mortality = 0.5{number}
            """);

        async Task ReportAsync()
        {
            for (string? line = ""; line != WatchedRun.Waiting; line = await watch.StandardError.ReadLineAsync())
            {
                bool hasFailed = line is null || line.StartsWith("error", StringComparison.Ordinal);
                if (hasFailed) throw new InvalidOperationException($"--watch failed: {line}");
            }
        }
    }
}
