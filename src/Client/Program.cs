using System.CommandLine;
using System.CommandLine.Help;
using System.Runtime.InteropServices;
using ChubMackerel.Client.Commands;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Client;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    /// <summary>The results are written, but some scenario's own fit did not converge.</summary>
    public const int NotConverged = 3;
}

internal static class Program
{
    /// <summary>ENOSPC, the EDQUOT of Linux and of macOS, and then Windows's two codes.</summary>
    private static readonly int[] DiskFull = [28, 122, 69, unchecked((int)0x80070027), unchecked((int)0x80070070)];

    private static Task<int> Main(string[] args) => RunAsync(args, Commands());

    public static Command[] Commands() =>
    [
        InitCommand.Create(), CheckCommand.Create(), SchemaCommand.Create(), RunCommand.Create(), .. ReportCommands.Create(),
        GrowthCommand.Create(), MortalityCommand.Create(), SiloCommand.Create(), CertsCommand.Create(), .. ClusterCommands.Create(),
    ];

    public static RootCommand Root(Command[] commands)
    {
        var root = new RootCommand("Fish stock assessment: fits the models of a study file, on this machine or on a cluster.");
        foreach (Command each in commands) root.Add(each);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        return root;
    }

    public static async Task<int> RunAsync(string[] args, Command[] commands)
    {
        using WindowsConsole? console = WindowsConsole.Prepare();
        RootCommand root = Root(commands);
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            string command = parsed.CommandResult.Command == root ? "chub" : $"chub {parsed.CommandResult.Command.Name}";
            return Fail(
                $"{string.Join(' ', parsed.Errors.Select(error => error.Message))}{Environment.NewLine}  See {command} --help.",
                ExitStatus.BadInput);
        }

        // The first signal asks the command to stop; a second one ends the process.
        using var stop = new CancellationTokenSource();
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, stop.Token);
        }
        catch (Exception error)
        {
            return error switch
            {
                InputException or SettingException => Fail(error.Message, ExitStatus.BadInput),
                _ when stop.IsCancellationRequested =>
                    Fail("interrupted. Finished work is kept, and the same command goes on from it.", ExitStatus.Failed),
                IOException full when DiskFull.Contains(full.HResult) => Fail(
                    $"{error.Message}{Environment.NewLine}  Make more free space, and run the command again. Stored work is kept.",
                    ExitStatus.Failed),
                RefusedException or IOException or UnauthorizedAccessException or InvalidDataException =>
                    Fail(error.Message, ExitStatus.Failed),
                _ => Fail(
                    Environment.GetEnvironmentVariable("CHUB_DEBUG") is null
                        ? $"{error.GetType().Name}: {error.Message}{Environment.NewLine}  This is a fault in chub. "
                          + "Set CHUB_DEBUG=1 for the details, and please report it."
                        : error.ToString(),
                    ExitStatus.Failed),
            };
        }

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            if (!signal.Cancel) console?.Dispose();
            _ = stop.CancelAsync();
        }
    }

    private static int Fail(string message, int status)
    {
        Console.Error.WriteLine($"error: {Secrets.Redact(message)}");
        return status;
    }
}
