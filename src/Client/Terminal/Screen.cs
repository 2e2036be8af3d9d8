using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

internal static class Screen
{
    /// <summary>Writes a table to standard output. In a file or a pipe it is plain ASCII, and is never wrapped.</summary>
    public static void Write(Table table)
    {
        IAnsiConsole console =
            AnsiConsole.Create(new AnsiConsoleSettings { Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect });
        if (Console.IsOutputRedirected) (console.Profile.Width, table.Border) = (10_000, TableBorder.None);
        console.Write(table);
    }
}
