using ChubMackerel.Client.Reports;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Reporting.Page;
using Spectre.Console;
using Table = ChubMackerel.Reporting.Page.Table;

namespace ChubMackerel.Client.Explaining;

/// <summary>An explanation for people: in the terminal, and as a page with its waterfalls.</summary>
internal static class ExplanationOutput
{
    private const int BarWidth = 24;

    /// <summary>The terminal has room for the causes, SSB, mean F and two measures of the advice.</summary>
    private const int MostMeasures = 4;

    public static void Write(RunComparison runs, Func<string, Explained> explanationOf)
    {
        foreach ((string name, _) in runs.Pairs()) Write(name, explanationOf(name), runs.A.ResultsOf(name).Units);
    }

    /// <exception cref="InputException">The folder cannot be written.</exception>
    public static async Task WritePageAsync(string folder, RunComparison runs, Func<string, Explained> explanationOf)
    {
        Document page = Outline.OfChanges(runs, explanationOf);
        try
        {
            foreach ((string name, byte[] bytes) in await ReportFiles.FilesOfAsync(page))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(Path.Join(folder, name)))!);
                await File.WriteAllBytesAsync(Path.Join(folder, name), bytes);
            }
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                new Place(folder), $"the page cannot be written: {cause.Message}", "Choose another folder with --out.");
        }

        foreach (string fault in page.Faults) Console.Error.WriteLine($"warning: {fault}");
        Console.Error.WriteLine($"The waterfalls are in {Path.Join(folder, page.Stem)}.html.");
    }

    private static void Write(string scenario, Explained explained, Results.Units units)
    {
        if (explained.Explanation is not { } explanation)
        {
            Console.WriteLine($"\nThe change in {scenario} is not explained. {explained.Refusal}");
            return;
        }

        var waterfalls = new Waterfalls(explanation, units);
        Console.WriteLine($"\nWhy {scenario} changed\n{string.Join('\n', waterfalls.Sentences())}");
        if (explanation.Causes is []) return;
        Write(waterfalls.Steps().Only(column => column < 2 + MostMeasures));
        Table shares = waterfalls.Shares().Only(column => column <= MostMeasures * (explanation.Sampled ? 2 : 1));
        string[] bars = [.. waterfalls.SsbBars().Select(Bar), ""];
        Write(shares with { Header = [.. shares.Header, "SSB"], Rows = [.. shares.Rows.Zip(bars, (row, bar) => (Entry[])[.. row, bar])] });
    }

    private static void Write(Table table)
    {
        Console.WriteLine($"\n{table.Title}");
        Screen.Write(
            table.Header,
            table.Rows.Select(row => row.Select(cell => cell.Text)),
            (column, c) => table.IsNumeric(c) ? column.RightAligned() : column);
    }

    private static string Bar((double From, double To) bar)
    {
        if (double.IsNaN(bar.From + bar.To)) return "";
        (int from, int to) = ((int)Math.Round(BarWidth * bar.From), (int)Math.Round(BarWidth * bar.To));
        return new string('.', Math.Min(from, to)) + new string(to > from ? '>' : '<', Math.Abs(to - from));
    }
}
