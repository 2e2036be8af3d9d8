using MathNet.Numerics.Statistics;

namespace ChubMackerel.Benchmarks;

/// <summary>chub as install.sh leaves it. It is installed once in each run of the benchmarks.</summary>
internal sealed record InstalledChub(string Path)
{
    /// <summary>The shell's own account of a child is exact, where sampling would miss its last moments.</summary>
    private const string Timed = "TIMEFORMAT='%R %U %S'; { time \"$@\" >/dev/null 2>&1; } 2>&1";

    private static readonly Lazy<Task<InstalledChub>> Once = new(InstallAsync);

    public static Task<InstalledChub> GetAsync() => Once.Value;

    /// <summary>The median seconds of the whole command, from start to exit, each time in a new folder.</summary>
    public async Task<(double Wall, double Cpu)> TimeAsync(string study, int rounds, params string[] options)
    {
        var times = new List<(double Wall, double Cpu)>();
        for (int round = 0; round < rounds; round++)
        {
            DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
            string file = System.IO.Path.Join(folder.FullName, "study.toml");
            await File.WriteAllTextAsync(file, study);
            times.Add(await SecondsAsync(["run", file, .. options]));
            folder.Delete(recursive: true);
        }

        return (times.Select(time => time.Wall).Median(), times.Select(time => time.Cpu).Median());
    }

    /// <summary>Of one command, from start to exit.</summary>
    public async Task<(double Wall, double Cpu)> SecondsAsync(params string[] arguments)
    {
        ProcessCost run = await Measure.ProcessAsync("bash", ["-c", Timed, "-", Path, .. arguments]);
        double[] times = [.. run.Output.Replace(',', '.').Split(' ').Select(double.Parse)];
        return (times[0], times[1] + times[2]);
    }

    private static async Task<InstalledChub> InstallAsync()
    {
        string folder = Places.InClone("artifacts/benchmarked-tool");
        await Measure.BuildAsync("\"$0\" \"$1\"", Places.InClone("install.sh"), folder);
        return new(System.IO.Path.Join(folder, "chub"));
    }
}
