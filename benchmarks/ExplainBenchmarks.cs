using MathNet.Numerics.Statistics;

namespace ChubMackerel.Benchmarks;

/// <summary>The installed command, explaining the change from the 2020 paper's model and data to those of the 2024 assessment.</summary>
internal static class ExplainBenchmarks
{
    private const int Rounds = 3;

    public static async Task RunAsync(Scoreboard board)
    {
        (Baseline baseline, InstalledChub chub) = (await Baseline.GetAsync(), await InstalledChub.GetAsync());
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        (string a, string b) = (Path.Join(folder.FullName, "a"), Path.Join(folder.FullName, "b"));
        await chub.SecondsAsync("run", Places.Shared("cases/sam-2020.toml"), "--out", a);
        await chub.SecondsAsync("run", Places.Shared("cases/sam-2024.toml"), "--out", b);
        var times = new List<(double Wall, double Cpu)>();
        for (int round = 0; round < Rounds; round++)
        {
            times.Add(await chub.SecondsAsync("compare", a, b, "--scenario", "common-m", "S28", "--explain"));
        }

        folder.Delete(recursive: true);
        (double wall, double cpu) = (times.Select(time => time.Wall).Median(), times.Select(time => time.Cpu).Median());
        double fits = cpu / baseline.FitWithErrorsSeconds;
        Scoreboard.Show("the bridge from chub-2019 to chub-2023, from start to exit; its CPU", $"{wall:F2}; {cpu:F2} s");
        board.Target("its CPU, in baseline fits with errors", $"{fits:F1}", "at most 10", fits <= 10);
    }
}
