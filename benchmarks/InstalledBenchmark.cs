using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Benchmarks;

/// <summary>The whole installed command for one fit of the base case, from start to exit, with its report.</summary>
internal static class InstalledBenchmark
{
    private const int Rounds = 5;

    /// <summary>The shell's own account of a child is exact, where sampling would miss its last moments.</summary>
    private const string Timed = "TIMEFORMAT='%R %U %S'; { time \"$@\" >/dev/null 2>&1; } 2>&1";

    public static async Task RunAsync(Scoreboard board, Baseline baseline)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        (string study, string chub) = (Path.Join(folder.FullName, "base.toml"), Path.Join(folder.FullName, "tool", "chub"));
        await File.WriteAllTextAsync(study, Places.BaseStudy);
        await InstallAsync(Path.GetDirectoryName(chub)!);

        var times = new List<double[]>();
        for (int round = 0; round < Rounds; round++)
        {
            ProcessCost run = await Measure.ProcessAsync("bash", "-c", Timed, "-", chub, "run", study, "--out", $"{study}-{round}");
            times.Add([.. run.Output.Replace(',', '.').Split(' ').Select(double.Parse)]);
        }

        folder.Delete(recursive: true);
        (double wall, double cpu) = (times.Select(time => time[0]).Median(), times.Select(time => time[1] + time[2]).Median());
        double fits = cpu / baseline.FitWithErrorsSeconds;
        Scoreboard.Show("the installed command for one fit, start to exit; its CPU", $"{wall:F2}; {cpu:F2} s");
        board.Target("its CPU, in TMB fits with errors", $"{fits:F1}", "at most 3", fits <= 3);
    }

    private static async Task InstallAsync(string folder)
    {
        // The build's servers outlive it and would hold a pipe open, so its output goes to a file.
        string script = Path.Join(AppContext.BaseDirectory, "../../../../install.sh"), log = $"{folder}.log";
        using Process install = Measure.Start("bash", "-c", "\"$0\" \"$1\" >\"$2\" 2>&1", script, folder, log);
        await install.WaitForExitAsync();
        if (install.ExitCode != 0) throw new InvalidOperationException($"install.sh failed: {await File.ReadAllTextAsync(log)}");
    }
}
