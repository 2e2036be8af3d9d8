using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client;
using ChubMackerel.Client.Commands;
using ChubMackerel.Silo.Compute;

namespace ChubMackerel.TestSilo;

/// <summary>`chub silo`, but it logs each unit that it computes, and fails on those whose natural mortality is one of these.</summary>
public static class Faults
{
    public const double Throws = 0.901, Hangs = 0.902, HangsDeaf = 0.903;

    /// <summary>The variable that makes the silo claim another engine version.</summary>
    public const string EngineVariable = "TEST_ENGINE";

    /// <summary>The variable with the milliseconds for which each unit also sleeps, so that a small study lasts.</summary>
    public const string PauseVariable = "TEST_PAUSE";

    private static async Task<int> Main(string[] args) =>
        args is ["router", var hosts, var weather] ? Router.Run(int.Parse(hosts, provider: null), weather) : await SiloAsync(args);

    private static Task<int> SiloAsync(string[] args) => Program.RunAsync(args, [SiloCommand.Create(settings => settings with
    {
        Engine = Environment.GetEnvironmentVariable(EngineVariable) ?? settings.Engine,
        Work = settings.Work with { Run = (unit, beginsFit, cancellation) => Run(unit, settings.Work.Run, beginsFit, cancellation) },
    })]);

    private static byte[] Run(byte[] unit, UnitRunner run, Action beginsFit, CancellationToken cancellation)
    {
        Console.Error.WriteLine($"computing {Codec.KeyOf(unit)}");
        double m = Codec.Decode<WorkUnit>(unit) is FitUnit fit ? fit.Stock.NaturalMortality[0, 0] : 0;
        if (m == Throws) throw new InvalidOperationException("<b>a planted fault</b>");
        if (m == Hangs) cancellation.WaitHandle.WaitOne();
        if (m == HangsDeaf) Thread.Sleep(Timeout.Infinite);
        Thread.Sleep(int.Parse(Environment.GetEnvironmentVariable(PauseVariable) ?? "0", provider: null));
        return run(unit, beginsFit, cancellation);
    }
}
