using System.CommandLine;

namespace ChubMackerel.Client.Commands;

internal static class ReportCommands
{
    public static Command[] Create() => [];
}
