using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;

namespace ChubMackerel.Reporting.Office;

/// <summary>Some columns of a table that fit across a page, and their widths in twentieths of a point.</summary>
/// <param name="Style">That of its text.</param>
internal sealed record TableLayout(int[] Columns, int[] Widths, string Style)
{
    /// <summary>Sets a column of text apart from the numbers on its left.</summary>
    public const int Gap = 100;

    /// <summary>The sizes are in points, as styles.xml has them.</summary>
    private static readonly (string Style, double Size)[] Types = [("TableText", 8.5), ("TableTextSmall", 7.5), ("TableTextTiny", 6.5)];

    /// <summary>A cell's margins, and a little to spare.</summary>
    private const int Padding = 140;

    /// <summary>A column of text may wrap once it is this wide, and a word may break at that.</summary>
    private const int WrapWidth = 2000, LongestWord = 2400;

    /// <summary>In characters. A longer unit may wrap.</summary>
    private const int LongestUnit = 16;

    private const double BoldIsWider = 1.08;

    /// <summary>
    /// In the largest type that fits, or in small type if that spares its cells from wrapping. A table that is too wide for any goes on
    /// in further parts, which repeat the columns that name its rows.
    /// </summary>
    public static TableLayout[] Of(Table table)
    {
        int[] all = [.. Enumerable.Range(0, table.Header.Length)];
        Need[][] needs = [.. Types.Select(type => all.Select(column => NeedOf(table, column, type.Size)).ToArray())];
        int unwrapped = Array.FindIndex(needs[..2], of => of.Sum(need => Math.Max(need.Least, need.Cells)) <= WordText.LineWidth);
        int fitting = unwrapped >= 0 ? unwrapped : Array.FindIndex(needs, of => of.Sum(need => need.Least) <= WordText.LineWidth);
        if (fitting >= 0) return [Spread(all, needs[fitting], Types[fitting].Style)];
        Need[] small = needs[1];
        int[] heads = table.Rows.DistinctBy(row => row[0].Text).Count() < table.Rows.Count ? [0, 1] : [0];
        int[] rest = all[heads.Length..];
        for (int count = 1; ; count++)
        {
            int[][] parts = [.. rest.Chunk((rest.Length + count - 1) / count).Select(chunk => (int[])[.. heads, .. chunk])];
            if (count < rest.Length && parts.Any(part => part.Sum(column => small[column].Least) > WordText.LineWidth)) continue;
            return [.. parts.Select(part => Spread(part, [.. part.Select(column => small[column])], Types[1].Style))];
        }
    }

    public static bool FollowsNumbers(Table table, int column) => table.IsNumeric(column - 1) && !table.IsNumeric(column);

    /// <summary>Spare room goes first to the cells that would wrap, and then to the headings.</summary>
    private static TableLayout Spread(int[] columns, Need[] needs, string style)
    {
        double[] widths = [.. needs.Select(need => need.Least)];
        foreach (Func<Need, double> wanted in new Func<Need, double>[] { need => need.Cells, need => need.Heading, need => need.Roomy })
        {
            double[] more = [.. needs.Select((need, c) => Math.Max(0, wanted(need) - widths[c]))];
            double share = more.Sum() > 0 ? Math.Clamp((WordText.LineWidth - widths.Sum()) / more.Sum(), 0, 1) : 0;
            for (int c = 0; c < widths.Length; c++) widths[c] += share * more[c];
        }

        return new(columns, [.. widths.Select(width => (int)width)], style);
    }

    private static Need NeedOf(Table table, int column, double size)
    {
        (string name, string unit) = Table.SplitUnit(table.Header[column]);
        double cells = table.Rows.Max(row => Width(row[column].Text));
        double word = Math.Max(
            BoldIsWider * Math.Max(Longest(name), unit.Length <= LongestUnit ? Width(unit.Trim()) : Longest(unit)),
            table.Rows.Max(row => Longest(row[column].Text)));
        int padding = Padding + (FollowsNumbers(table, column) ? Gap : 0);
        return new(
            padding + Math.Max(Math.Min(word, LongestWord), Math.Min(cells, WrapWidth)),
            padding + cells,
            padding + BoldIsWider * Math.Max(Width(name), Width(unit.Trim())));

        double Width(string text) => 20 * TextWidth.Of(text, size);

        double Longest(string text) => text.Split(' ').Max(Width);
    }

    /// <summary>The widths at which no word breaks, no cell wraps, and the heading has one line above its unit.</summary>
    private sealed record Need(double Least, double Cells, double Heading)
    {
        public double Roomy => Math.Max(Cells, Heading) + 3 * Padding;
    }
}
