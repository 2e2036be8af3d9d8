using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace ChubMackerel.Benchmarks;

/// <summary>What a study cost on a cluster.</summary>
/// <param name="ComputeCpu">The part of the silos' CPU that their compute threads used.</param>
/// <param name="Seconds">From the start of its submission to its end.</param>
/// <param name="RunningSeconds">From the end of its submission.</param>
/// <param name="BusySeconds">Each silo's time in its compute thread.</param>
internal sealed record StudyCost(
    ProcessCost Client, double SiloCpu, double ComputeCpu, double RedisCpu, double Seconds, double RunningSeconds, double[] BusySeconds)
{
    /// <summary>What it added to the memory that Redis counts against its maxmemory.</summary>
    public double RedisBytes { get; init; }

    public double Cpu => Client.CpuSeconds + SiloCpu + RedisCpu;
}

/// <summary>A real Redis and real silo processes on loopback, and a folder for studies.</summary>
internal sealed class LocalCluster : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
    private readonly Process redis;
    private readonly List<Process> silos = [];
    private int studies;

    private LocalCluster()
    {
        string port = FreePort();
        Address = $"127.0.0.1:{port}";
        redis = Measure.Start(
            "redis-server",
            "--bind",
            "127.0.0.1",
            "--port",
            port,
            "--dir",
            folder.FullName,
            "--appendonly",
            "yes",
            "--save",
            "",
            "--rdbcompression",
            "no",
            "--auto-aof-rewrite-min-size",
            "1gb");
        redis.BeginOutputReadLine();
    }

    public string Address { get; }

    public double SiloCpu => silos.Sum(CpuOf);

    public double SiloPeakMegabytes => silos.Max(Measure.PeakMegabytes);

    private double ComputeCpu => silos.SelectMany(silo => Directory.GetDirectories($"/proc/{silo.Id}/task"))
        .Sum(thread => LinuxCpu(thread, "(chub compute)", fields: 2));

    /// <summary>With that of the children in which Redis rewrites its log.</summary>
    private double RedisCpu => LinuxCpu($"/proc/{redis.Id}", "", fields: 4);

    public static async Task<LocalCluster> StartAsync(int silos, int workers, string? program = null)
    {
        var cluster = new LocalCluster();
        try
        {
            for (int i = 0; i < silos; i++) await cluster.StartSiloAsync(program ?? Places.Chub, workers);
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    public string Write(string name, string text)
    {
        File.WriteAllText(Path.Join(folder.FullName, name), text);
        return Path.Join(folder.FullName, name);
    }

    /// <summary>Runs a study with a real client, and then deletes it.</summary>
    public async Task<StudyCost> RunAsync(string study)
    {
        string id = $"study{++studies}", output = Path.Join(folder.FullName, "out");
        double bytesBefore = await RedisBytesAsync();
        (double silosBefore, double computeBefore, double redisBefore) = (SiloCpu, ComputeCpu, RedisCpu);
        ProcessCost client = await Measure.ProcessAsync(
            Places.Chub, "run", Write("study.toml", study), "--out", output, "--redis", Address, "--id", id);
        (double siloCpu, double computeCpu, double redisCpu) = (SiloCpu - silosBefore, ComputeCpu - computeBefore, RedisCpu - redisBefore);

        double bytes = await RedisBytesAsync() - bytesBefore;
        JsonNode status =
            JsonNode.Parse((await Measure.ProcessAsync(Places.Chub, "status", id, "--json", "--redis", Address)).Output)!;
        await Measure.ProcessAsync(Places.Chub, "delete", id, "--redis", Address);
        Directory.Delete(output, recursive: true);
        double[] busy = [.. status["silos"]!.AsArray().Select(silo => (double)silo!["compute_seconds"]!)];
        return new StudyCost(client, siloCpu, computeCpu, redisCpu, Since("submitted"), Since("started"), busy) { RedisBytes = bytes };

        double Since(string moment) => ((DateTimeOffset)status["ended"]! - (DateTimeOffset)status[moment]!).TotalSeconds;
    }

    public void Dispose()
    {
        foreach (Process process in silos.Append(redis))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }

        folder.Delete(recursive: true);
    }

    private static double CpuOf(Process process) => Measure.Read(process, p => p.TotalProcessorTime.TotalSeconds);

    /// <summary>User and system time, and then the children's, from the stat file of a process or thread whose name matches.</summary>
    private static double LinuxCpu(string folder, string name, int fields)
    {
        try
        {
            string stat = File.ReadAllText(Path.Join(folder, "stat"));
            return stat.Contains(name, StringComparison.Ordinal)
                ? stat[stat.LastIndexOf(')')..].Split(' ').Skip(12).Take(fields).Sum(long.Parse) / 100.0
                : 0;
        }
        catch (IOException)
        {
            return 0; // The thread has ended.
        }
    }

    private static string FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return $"{((IPEndPoint)socket.LocalEndPoint!).Port}";
    }

    private async Task<double> RedisBytesAsync()
    {
        string info = (await Measure.ProcessAsync("redis-cli", "-u", $"redis://{Address}", "info", "memory")).Output;
        return double.Parse(info.Split("used_memory:")[1].Split('\r')[0], provider: null);
    }

    private async Task StartSiloAsync(string program, int workers)
    {
        Process silo = Measure.Start(
            program,
            "silo",
            "--redis",
            Address,
            "--workers",
            $"{workers}",
            "--port",
            FreePort(),
            "--gateway-port",
            FreePort(),
            "--dashboard-port",
            FreePort());
        silos.Add(silo);
        for (string log = ""; !log.Contains("Silo ready", StringComparison.Ordinal);)
        {
            log += await silo.StandardError.ReadLineAsync() ?? throw new InvalidOperationException($"A silo did not start: {log}");
        }

        _ = silo.StandardError.ReadToEndAsync();
    }
}
