using System.Globalization;
using System.IO.Compression;
using System.Text;
using ChubMackerel.Formats.Text;
using ExcelDataReader;

namespace ChubMackerel.Formats.Tables;

/// <summary>Reads a sheet of an xlsx workbook. A number is taken as stored, not as shown, and a formula by its saved result.</summary>
internal static class Workbook
{
    public const int LargestUnpackedSize = 256 << 20;

    public static bool Holds(TextFile file) => file.Sheet is not null || file.Bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    public static Sheet Read(TextFile file)
    {
        try
        {
            // An entry cannot unpack to more than it declares.
            using var zip = new ZipArchive(new MemoryStream(file.Bytes));
            if (zip.Entries.Sum(entry => (double)(ulong)entry.Length) > LargestUnpackedSize)
            {
                throw new InputException(
                    new Place(file.Path),
                    $"the workbook unpacks to more than {LargestUnpackedSize >> 20} MB.",
                    "Copy the tables to a workbook of their own.");
            }

            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(WorkbookCells.Rewrite(zip));
            string[] names = SheetsWithData(reader);
            string name = Choose(names, file), path = $"{file.Path}#{name}";
            for (reader.Reset(); reader.Name != name && reader.NextResult();) { }
            if ((long)reader.RowCount * Math.Max(1, reader.FieldCount) > Sheet.MostCells) throw Sheet.TooLarge(path);
            TextRow[] rows = [.. Rows(reader).Where(row => row.Width > 0)];
            foreach (TextRow row in rows.Where(row => row.Cells.Contains(WorkbookCells.Uncalculated)))
            {
                throw new InputException(
                    new Place(path, row.Number, 1 + Array.IndexOf(row.Cells, WorkbookCells.Uncalculated)),
                    "this cell has a formula with no saved result.",
                    "Open the workbook in a spreadsheet, let it calculate, and save it. Or write values in place of the formulas.");
            }

            return new Sheet(path, rows, "xlsx") { SheetNames = names };
        }
        catch (Exception cause) when (cause is not InputException)
        {
            // The library meets damage with exceptions of every kind.
            throw new InputException(
                new Place(file.Path),
                $"this is not an xlsx workbook, or it is damaged: {Words.Shorten(cause.Message)}",
                "Open it in a spreadsheet, and save it again as xlsx without a password, or as \"CSV UTF-8\".");
        }
    }

    private static string[] SheetsWithData(IExcelDataReader reader)
    {
        var names = new List<string>();
        do
        {
            if (reader.FieldCount > 0) names.Add(reader.Name);
        }
        while (reader.NextResult());

        return [.. names];
    }

    private static string Choose(string[] names, TextFile file)
    {
        return (file.Sheet is null && names is [var only] ? only : null)
            ?? Array.Find(names, name => name.Equals(file.Sheet, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                new Place(file.Path),
                file.Sheet is null
                    ? $"the workbook has {Words.Count(names.Length, "sheet")} with data, and none is named."
                    : $"the workbook has no sheet \"{Words.Shorten(file.Sheet)}\" with data.",
                $"Name the sheet after the path, as in {Path.GetFileName(file.Path)}#SHEET. {Words.Suggest(file.Sheet ?? "", names)}");
    }

    private static IEnumerable<TextRow> Rows(IExcelDataReader reader)
    {
        IEnumerable<int> columns = Enumerable.Range(0, reader.FieldCount);
        for (int number = 1; number <= Sheet.MostCells && reader.Read(); number++)
        {
            yield return new TextRow(number, [.. columns.Select(Text)]) { Exact = [.. columns.Select(i => reader.GetValue(i) is double)] };
        }

        string Text(int column) => Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture)?.Trim() ?? "";
    }
}
