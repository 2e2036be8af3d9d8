using System.CommandLine;

namespace ChubMackerel.Client.Commands;

internal static class BiologyCommands
{
    public static Command[] Create() => [GrowthCommand.Create(), MortalityCommand.Create()];
}
