using System.Globalization;
using nietras.SeparatedValues;

namespace ChubMackerel.Formats.Text;

/// <summary>A row of a user's table, as trimmed text.</summary>
/// <param name="Number">The line on which it starts.</param>
internal sealed record TextRow(int Number, string[] Cells)
{
    public const string Separators = ",;\t";

    /// <summary>The columns of the file that lie before the first cell.</summary>
    public int Margin { get; init; }

    /// <summary>For each column of a workbook, whether it holds a number and not text.</summary>
    public bool[]? Exact { get; init; }

    /// <summary>The number of cells, up to the last that is not blank.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public TextRow Without(int margin) => this with { Cells = [.. Cells.Skip(margin).DefaultIfEmpty("")], Margin = Margin + margin };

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
            if (!cells.All(string.IsNullOrWhiteSpace)) rows.Add(new TextRow(number, [.. cells.Select(cell => cell.Trim())]));
            number += 1 + cells.Sum(cell => cell.Count('\n'));
        }

        return rows;
    }

    public static bool IsMissing(string cell) =>
        cell.Length <= 4
        && (cell.All(IsDash) || Headings.Narrow(cell).ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NAN" or "Н/Д" or "#Н/Д");

    /// <summary>Any dash or minus, and the Japanese long vowel and the ruled line, which are typed for one.</summary>
    public static bool IsDash(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.DashPunctuation || c is '−' or 'ー' or '─';

    public static bool IsNumber(string cell, out double number) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);
}
