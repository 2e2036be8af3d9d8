using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using ChubMackerel.Benchmarks;

Dictionary<string, Func<Scoreboard, Task>> sections = new()
{
    ["fit"] = FitBenchmarks.RunAsync,
    ["tail"] = FitBenchmarks.TailAsync,
    ["command"] = CommandBenchmarks.RunAsync,
    ["residuals"] = ResidualBenchmarks.RunAsync,
    ["jitter"] = JitterBenchmarks.RunAsync,
    ["diagnostics"] = DiagnosticsBenchmarks.RunAsync,
    ["advice"] = AdviceBenchmarks.RunAsync,
    ["ices"] = IcesBenchmarks.RunAsync,
    ["vpa"] = VpaBenchmarks.RunAsync,
    ["report"] = ReportBenchmarks.RunAsync,
    ["explain"] = ExplainBenchmarks.RunAsync,
    ["growth"] = GrowthBenchmarks.RunAsync,
    ["synthesis"] = SynthesisBenchmarks.RunAsync,
    ["simulation"] = SimulationBenchmarks.RunAsync,
    ["grid"] = StrategyBenchmarks.GridAsync,
    ["cod"] = StrategyBenchmarks.CodAsync,
    ["cluster"] = ClusterBenchmarks.OverheadAsync,
    ["scale"] = ClusterBenchmarks.ScaleAsync,
    ["coordinator"] = CoordinatorBenchmark.RunAsync,
    ["workers"] = ThousandWorkers.RunAsync,
};

if (args is [ThousandWorkers.ChildArgument, ..]) return await ThousandWorkers.SiloAsync(args);

if (args is [JitterBenchmarks.ChildArgument or FitBenchmarks.ChildArgument])
{
    double seconds = args is [FitBenchmarks.ChildArgument] ? FitBenchmarks.SecondsPerFit() : JitterBenchmarks.SecondsPerStart();
    Console.WriteLine(FormattableString.Invariant($"{seconds}"));
    return 0;
}

if (args is ["kernels"])
{
    BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)));
    return 0;
}

if (!args.All(sections.ContainsKey))
{
    Console.Error.WriteLine($"Usage: dotnet run -c Release --project benchmarks -- [{string.Join("] [", sections.Keys)}] | kernels");
    return 2;
}

try
{
    var board = new Scoreboard();
    foreach (string section in args.Length > 0 ? args : [.. sections.Keys]) await sections[section](board);
    return board.AllMet ? 0 : 1;
}
catch (InvalidOperationException missing)
{
    Console.Error.WriteLine($"error: {missing.Message}");
    return 2;
}
