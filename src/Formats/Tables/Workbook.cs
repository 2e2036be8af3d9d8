using System.Globalization;
using System.IO.Compression;
using System.Text;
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
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(WithErrorsAsText(zip));
            string name = Choose(reader, file), path = $"{file.Path}#{name}";
            for (reader.Reset(); reader.Name != name && reader.NextResult();) { }
            return (long)reader.RowCount * Math.Max(1, reader.FieldCount) <= Sheet.MostCells
                ? new Sheet(path, [.. Rows(reader).Where(row => row.Width > 0)], "xlsx")
                : throw Sheet.TooLarge(path);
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

    /// <summary>The library gives an error such as #DIV/0! as a blank, which would pass for a missing value.</summary>
    private static MemoryStream WithErrorsAsText(ZipArchive zip)
    {
        var changed = new MemoryStream();
        using (var copy = new ZipArchive(changed, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in zip.Entries.Where(entry => Path.GetExtension(entry.Name) is ".xml" or ".rels"))
            {
                using var source = new StreamReader(entry.Open(), Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
                using Stream target = copy.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                target.Write(Encoding.Latin1.GetBytes(source.ReadToEnd().Replace(" t=\"e\"", " t=\"str\"").Replace(" t='e'", " t='str'")));
            }
        }

        changed.Position = 0;
        return changed;
    }

    private static string Choose(IExcelDataReader reader, TextFile file)
    {
        var names = new List<string>();
        do
        {
            if (reader.FieldCount > 0) names.Add(reader.Name);
        }
        while (reader.NextResult());

        return (file.Sheet is null && names is [var only] ? only : null)
            ?? names.Find(name => name.Equals(file.Sheet, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                new Place(file.Path),
                file.Sheet is null
                    ? $"the workbook has {Words.Count(names.Count, "sheet")} with data, and none is named."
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
