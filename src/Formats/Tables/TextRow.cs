using System.Globalization;
using nietras.SeparatedValues;

namespace ChubMackerel.Formats.Tables;

/// <summary>A row of a user's table, as trimmed text.</summary>
/// <param name="Number">The line on which it starts.</param>
internal sealed record TextRow(int Number, string[] Cells)
{
    public const string Separators = ",;\t";

    /// <summary>The rows that are not blank.</summary>
    public static IEnumerable<TextRow> Split(string text, char separator)
    {
        var rows = new List<TextRow>();
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .FromText(text);

        // Lines are counted here, because Sep misnumbers the first row when it has read no header.
        int number = 1;
        foreach (SepReader.Row row in reader)
        {
            string[] cells = row[..].ToStringsArray();
            rows.Add(new TextRow(number, [.. cells.Select(cell => cell.Trim())]));
            number += 1 + cells.Sum(cell => cell.Count('\n'));
        }

        return rows.Where(row => row.Cells.Any(cell => cell.Length > 0));
    }

    public static bool IsMissing(string cell) => cell is "" or "-" || cell.Equals("NA", StringComparison.OrdinalIgnoreCase);

    public static bool IsNumber(string cell, out double number) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);
}
