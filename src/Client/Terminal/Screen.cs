using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

internal static class Screen
{
    /// <summary>Writes a table of plain text to standard output. In a file or a pipe it has no borders, and is never wrapped.</summary>
    /// <param name="style">Adjusts each column, given its position.</param>
    public static void Write(string[] headings, IEnumerable<IEnumerable<string>> rows, Func<TableColumn, int, TableColumn>? style = null)
    {
        var table = new Table { Border = Console.IsOutputRedirected ? TableBorder.None : TableBorder.Simple };
        foreach (TableColumn column in headings.Select(heading => new TableColumn(Plain(heading))).Select(style ?? ((same, _) => same)))
        {
            table.AddColumn(column);
        }

        foreach (IEnumerable<string> row in rows) table.AddRow(row.Select(Plain));
        bool isPlain = Console.IsOutputRedirected || (OperatingSystem.IsWindows() && !WindowsConsole.OutputTakesEscapeCodes);
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Ansi = isPlain ? AnsiSupport.No : AnsiSupport.Detect });
        if (Console.IsOutputRedirected) console.Profile.Width = 10_000;
        console.Write(table);
    }

    private static Text Plain(string cell) => new(string.Concat(cell.Select(c => char.IsControl(c) ? '?' : c)));
}
