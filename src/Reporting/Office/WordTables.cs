using ChubMackerel.Reporting.Page;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Wordprocessing;
using static ChubMackerel.Reporting.Office.WordText;
using Table = ChubMackerel.Reporting.Page.Table;
using WordTable = DocumentFormat.OpenXml.Wordprocessing.Table;

namespace ChubMackerel.Reporting.Office;

/// <summary>A table as Word's own, whose header repeats on each page.</summary>
internal static class WordTables
{
    /// <summary>One with more rows may break across pages, though not within its first or last few.</summary>
    private const int MostKeptWhole = 26, FewestOnPage = 3;

    public static IEnumerable<OpenXmlElement> Of(Table table, Paragraph caption, string label)
    {
        foreach ((int part, TableLayout layout) in TableLayout.Of(table).Index())
        {
            Paragraph above = part == 0 ? caption : Styled("Caption", Run($"{label}, continued.", isStrong: true));
            above.ParagraphProperties!.KeepNext = new();
            above.ParagraphProperties.SpacingBetweenLines = new() { Before = "160", After = "80" };
            yield return above;
            yield return Part(table, layout);
            yield return Styled("AfterTable");
        }
    }

    private static WordTable Part(Table table, TableLayout layout)
    {
        bool[] isNumeric = [.. layout.Columns.Select(table.IsNumeric)];
        bool[] isSetApart = [.. layout.Columns.Select(column => TableLayout.FollowsNumbers(table, column))];
        int count = table.Rows.Count;
        return new(
        [
            new TableProperties(
                new TableStyle { Val = "Results" },
                new TableWidth { Width = $"{layout.Widths.Sum()}", Type = TableWidthUnitValues.Dxa },
                new DocumentFormat.OpenXml.Wordprocessing.TableLayout { Type = TableLayoutValues.Fixed },
                new TableLook { Val = "0620" }),
            new TableGrid(layout.Widths.Select(width => new GridColumn { Width = $"{width}" })),
            Row([.. table.Header.Select(heading => (Entry)heading)], isHeader: true, staysWithNext: true),
            .. table.Rows.Select((row, r) =>
                Row(row, isHeader: false, r < count - 1 && (count <= MostKeptWhole || r < FewestOnPage || r >= count - FewestOnPage))),
        ]);

        TableRow Row(Entry[] cells, bool isHeader, bool staysWithNext) => new(
        [
            new TableRowProperties(isHeader ? [new CantSplit(), new TableHeader()] : (OpenXmlElement[])[new CantSplit()]),
            .. layout.Columns.Select((column, c) => Cell(cells[column], c, isHeader, staysWithNext)),
        ]);

        TableCell Cell(Entry entry, int c, bool isHeader, bool staysWithNext)
        {
            (string name, string unit) = isHeader ? Table.SplitUnit(entry.Text) : (entry.Text, "");
            Paragraph text = Styled(layout.Style, unit is "" ? [Run(name)] : [Run(name), new Run(new Break()), Run(unit[1..])]);
            if (staysWithNext) text.ParagraphProperties!.KeepNext = new();
            if (isSetApart[c]) text.ParagraphProperties!.Indentation = new() { Left = $"{TableLayout.Gap}" };
            if (isNumeric[c]) text.ParagraphProperties!.Justification = new() { Val = JustificationValues.Right };
            var properties = new TableCellProperties
            {
                TableCellWidth = new() { Width = $"{layout.Widths[c]}", Type = TableWidthUnitValues.Dxa },
                Shading = entry.Shade is { } shade ? new() { Val = ShadingPatternValues.Clear, Color = "auto", Fill = shade } : null,
                TableCellVerticalAlignment = isHeader ? new() { Val = TableVerticalAlignmentValues.Bottom } : null,
            };
            return new TableCell(properties, text);
        }
    }
}
