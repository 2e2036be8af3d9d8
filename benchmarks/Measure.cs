using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.Intrinsics.X86;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Benchmarks;

internal sealed record ProcessCost(string Output, double WallSeconds, double CpuSeconds, double PeakMegabytes);

internal static class Measure
{
    /// <summary>
    /// The warm CPU seconds of one call of each action, counting every thread of this process. The actions take turns, so that a
    /// change in the machine's speed affects them alike, and the median of the rounds is taken.
    /// </summary>
    public static double[] CpuSeconds(int rounds, params Action[] actions)
    {
        foreach (Action action in actions) Round(action, seconds: 2);
        double[][] times = [.. Enumerable.Range(0, rounds).Select(_ => actions.Select(action => Round(action, seconds: 0.4)).ToArray())];
        return [.. actions.Select((_, i) => times.Select(round => round[i]).Median())];
    }

    /// <summary>The CPU seconds of one call.</summary>
    public static double Once(Action action)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        action();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    /// <summary>Plans and computes a scenario on this thread, encoding as a silo does. Some outcomes may be given instead.</summary>
    public static ScenarioResult Finish(Scenario scenario, Func<WorkUnit, Outcome?> given)
    {
        var plan = new Plan([scenario]);
        while (!plan.IsFinished)
        {
            foreach ((string key, WorkUnit unit) in plan.TakeReady())
            {
                Outcome outcome = given(unit) ?? Codec.Decode<WorkUnit>(Codec.Encode(unit)).Run(CancellationToken.None);
                plan.Complete(key, Codec.Decode<Outcome>(Codec.Encode(outcome)));
            }
        }

        return plan.Results[0]!;
    }

    /// <summary>Runs a program to its end, which must be a success.</summary>
    public static async Task<ProcessCost> ProcessAsync(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Start(program, arguments);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        (double cpu, double peak) = (0, 0);
        for (; !process.HasExited; await Task.Delay(100))
        {
            (cpu, peak) = (Math.Max(cpu, Read(process, p => p.TotalProcessorTime.TotalSeconds)), Math.Max(peak, PeakMegabytes(process)));
        }

        return process.ExitCode == 0
            ? new ProcessCost(await output, clock.Elapsed.TotalSeconds, cpu, peak)
            : throw new InvalidOperationException($"{program} failed: {await error}");
    }

    /// <summary>Runs a line of bash. A build's servers outlive it and would hold a pipe open, so its output goes to a file.</summary>
    public static async Task BuildAsync(string line, params string[] arguments)
    {
        string log = Places.InClone("artifacts/benchmark-build.log");
        using Process build = Start("bash", ["-c", $"{{ {line}; }} >\"${arguments.Length}\" 2>&1", .. arguments, log]);
        await build.WaitForExitAsync();
        if (build.ExitCode != 0) throw new InvalidOperationException($"A build failed: {await File.ReadAllTextAsync(log)}");
    }

    /// <summary>Measures something in the processes that it starts, with AVX-512 off in them. Null if the machine has none.</summary>
    public static async Task<double?> WithoutAvx512Async(Func<Task<double>> measure)
    {
        const string variable = "DOTNET_EnableAVX512";
        if (!Avx512F.IsSupported) return null;
        Environment.SetEnvironmentVariable(variable, "0");
        double result = await measure();
        Environment.SetEnvironmentVariable(variable, null);
        return result;
    }

    /// <summary>The figure that a child of this program prints, given one of its hidden arguments.</summary>
    public static async Task<double> InChildAsync(string argument) =>
        double.Parse((await ProcessAsync(Environment.ProcessPath!, argument)).Output, CultureInfo.InvariantCulture);

    public static Process Start(string program, params string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        }
        catch (Win32Exception)
        {
            throw new InvalidOperationException($"{program} is not installed. See docs/performance.md for what the benchmarks need.");
        }
    }

    /// <summary>The system's own high-water mark of resident memory.</summary>
    public static double PeakMegabytes(Process process) => Read(process, p => p.PeakWorkingSet64 / 1e6);

    /// <summary>A figure of a process as it is now; 0 once the process has gone.</summary>
    public static double Read(Process process, Func<Process, double> figure)
    {
        try
        {
            process.Refresh();
            return figure(process);
        }
        catch (Exception gone) when (gone is InvalidOperationException or Win32Exception)
        {
            return 0;
        }
    }

    private static double Round(Action action, double seconds)
    {
        (TimeSpan before, Stopwatch clock, int calls) = (Environment.CpuUsage.TotalTime, Stopwatch.StartNew(), 0);
        for (; clock.Elapsed.TotalSeconds < seconds; calls++) action();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds / calls;
    }
}
