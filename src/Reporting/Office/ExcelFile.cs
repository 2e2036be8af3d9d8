using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Item = ChubMackerel.Reporting.Page.Item;
using Table = ChubMackerel.Reporting.Page.Table;

namespace ChubMackerel.Reporting.Office;

/// <summary>Tables as an Excel file: a sheet of contents, and a sheet for each table. Text is never a formula.</summary>
internal sealed class ExcelFile(WorkbookPart book)
{
    private const int LongestText = 32_767, WidestColumn = 70;

    private readonly ExcelStyles styles = new();
    private readonly OrderedDictionary<string, int> texts = [];
    private readonly List<Entry[]> contents = [];

    /// <param name="tidy">Further tables, each titled with its sheet's name. One without a header is only listed.</param>
    public static byte[] Of(Document report, IEnumerable<Table> tidy)
    {
        using var bytes = new MemoryStream();
        using (var package = SpreadsheetDocument.Create(bytes, SpreadsheetDocumentType.Workbook))
        {
            new ExcelFile(OfficePackage.Begin(package, package.AddWorkbookPart(), report.Title)).Write(report, tidy);
        }

        return OfficePackage.WithoutTimes(bytes);
    }

    /// <summary>A, B, … Z, AA.</summary>
    private static string ColumnName(int column) => $"{(column < 26 ? "" : ColumnName(column / 26 - 1))}{(char)('A' + column % 26)}";

    /// <summary>Excel would read _x0041_ as the letter A.</summary>
    private static string Literal(string text) =>
        XmlText.Of(text[..Math.Min(text.Length, LongestText)]).Replace("_x", "_x005F_x", StringComparison.Ordinal);

    /// <summary>Excel's unit is the width of a digit.</summary>
    private static Column ColumnOf(Table table, int column)
    {
        double ems = table.Rows.Select(row => row[column].Text).Append(table.Header[column]).Max(text => TextWidth.Of(text, 1));
        double width = Math.Min(WidestColumn, Math.Ceiling(3 + 1.1 * ems / TextWidth.Of("0", 1)));
        return new() { Min = (uint)column + 1, Max = (uint)column + 1, Width = width, CustomWidth = true };
    }

    private void Write(Document report, IEnumerable<Table> tidy)
    {
        var sheets = new Sheets();
        book.Workbook = new Workbook(new BookViews(new WorkbookView()), sheets);
        foreach (Section section in report.Sections)
        {
            foreach (Item item in section.Items)
            {
                if (item.Exhibit is not Table table) continue;
                string title = table.TitleIn(section.Scenario);
                sheets.Append(Sheet(item.Label, table, [$"{item.Label}. {title}", table.Caption], []));
                contents.Add([item.Label, title]);
            }
        }

        foreach (Table table in tidy)
        {
            if (table.Header.Length > 0) sheets.Append(Sheet(table.Title, table, [], []));
            contents.Add([table.Header.Length > 0 ? table.Title : "", table.Caption]);
        }

        const int firstRow = 5;
        Hyperlink[] links =
        [
            .. contents.Index().Where(row => row.Item[0].Text.Length > 0)
                .Select(row => new Hyperlink { Reference = $"A{firstRow + row.Index}", Location = $"'{row.Item[0].Text}'!A1" }),
        ];
        sheets.PrependChild(Sheet("Contents", new("", "", ["Sheet", "What it holds"], contents), [report.Title, report.Subtitle], links));
        book.AddNewPart<WorkbookStylesPart>("styles").Stylesheet = styles.ToStylesheet();
        book.AddNewPart<SharedStringTablePart>("texts").SharedStringTable =
            new(texts.Keys.Select(text => new SharedStringItem(new Text(Literal(text)) { Space = SpaceProcessingModeValues.Preserve })));
    }

    private int NumberOf(string text) => texts.TryGetValue(text, out int number) ? number : texts[text] = texts.Count;

    /// <param name="above">A title and a caption, or nothing.</param>
    private Sheet Sheet(string name, Table table, string[] above, Hyperlink[] links)
    {
        uint number = (uint)book.WorksheetParts.Count() + 1, row = 0;
        int headerRow = above is [] ? 1 : above.Length + 2;
        bool[] isRight = [.. table.Header.Select((_, column) => table.IsNumeric(column))];
        using (OpenXmlWriter sheet = OpenXmlWriter.Create(book.AddNewPart<WorksheetPart>($"sheet{number}")))
        {
            sheet.WriteStartElement(new Worksheet());
            var frozen = new Pane
            {
                VerticalSplit = headerRow,
                TopLeftCell = $"A{headerRow + 1}",
                ActivePane = PaneValues.BottomLeft,
                State = PaneStateValues.Frozen,
            };
            sheet.WriteElement(new SheetViews(new SheetView(frozen) { WorkbookViewId = 0 }));
            sheet.WriteElement(new Columns(table.Header.Select((_, c) => ColumnOf(table, c))));
            sheet.WriteStartElement(new SheetData());
            foreach ((int line, string text) in above.Index()) sheet.WriteElement(Row([text], (_, _) => new(IsBold: line == 0)));
            row = (uint)headerRow - 1;
            sheet.WriteElement(Row([.. table.Header], (_, c) => new(Shade: "EBEBEB", IsBold: true, IsRight: isRight[c])));
            foreach (Entry[] cells in table.Rows) sheet.WriteElement(Row(cells, (entry, c) => Look.Of(entry, isRight[c])));
            sheet.WriteEndElement();
            if (links.Length > 0) sheet.WriteElement(new Hyperlinks(links));
            sheet.WriteEndElement();
        }

        return new Sheet { Name = name, SheetId = number, Id = $"sheet{number}" };

        Row Row(Entry[] cells, Func<Entry, int, Look> lookOf)
        {
            var made = new Row { RowIndex = ++row };
            foreach ((int c, Entry entry) in cells.Index().Where(cell => cell.Item.Text.Length > 0))
            {
                Cell cell = entry.Number is { } value && double.IsFinite(value)
                    ? new(new CellValue(value))
                    : new(new CellValue(NumberOf(entry.Text))) { DataType = CellValues.SharedString };
                (cell.CellReference, cell.StyleIndex) = ($"{ColumnName(c)}{row}", styles.NumberOf(lookOf(entry, c)));
                made.AppendChild(cell);
            }

            return made;
        }
    }
}
