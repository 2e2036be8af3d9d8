using System.Globalization;
using System.Text;
using System.Text.Unicode;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Ices;

/// <summary>A line of a Lowestoft file or of model.cfg. Nothing in it is ever evaluated.</summary>
internal sealed record IcesLine(Place Place, string Text)
{
    /// <summary>What stands between blanks and tabs, up to any comment.</summary>
    public string[] Cells { get; } = Text.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A file's lines, trimmed. Titles are in any encoding, so bytes that are not UTF-8 are taken as Latin-1.</summary>
    public static IcesLine[] In(TextFile file)
    {
        using var reader = new StreamReader(new MemoryStream(file.Bytes), Utf8.IsValid(file.Bytes) ? Encoding.UTF8 : Encoding.Latin1);
        var lines = new List<IcesLine>();
        while (reader.ReadLine() is { } text) lines.Add(new(new Place(file.Path, lines.Count + 1), text.TrimEnd('\x1a').Trim()));
        return [.. lines];
    }

    /// <summary>The lines of a data file after its two titles, but for blank ones.</summary>
    public static IcesLine[] AfterTitles(TextFile file)
    {
        IcesLine[] lines = In(file);
        return lines.FirstOrDefault(line => line.Text.StartsWith("#'", StringComparison.Ordinal)) is { } code
            ? throw code.Error(
                "a line that starts with #' holds R code, which is never run here, and the fit would differ without it.",
                "Work its effect into the numbers and remove it. Weights on observations and sums of fleets are not supported.")
            : [.. lines.Skip(2).Where(line => line.Text.Length > 0)];
    }

    /// <summary>The numbers of some rows, which must all be as long as each other, and long enough.</summary>
    /// <param name="needs">What a row holds, in words.</param>
    public static double[][] Block(IcesLine[] rows, int columns, string needs)
    {
        double[][] numbers = [.. rows.Select(row => row.Numbers())];
        int usual = rows.CountBy(row => row.Cells.Length).MaxBy(length => length.Value).Key;
        if (rows.FirstOrDefault(row => row.Cells.Length != usual || usual < columns) is not { } odd) return numbers;
        throw odd.Error(
            $"the row has {Words.Count(odd.Cells.Length, "value")}, but "
            + (odd.Cells.Length < columns ? $"needs {columns}: {needs}." : $"other rows have {usual}."),
            "Give every row the same number of values, with NA for one that is missing.");
    }

    /// <summary>NaN stands for NA.</summary>
    public double[] Numbers() => [.. Cells.Select(cell => cell == "NA" ? double.NaN
        : double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && double.IsFinite(x) ? x
        : throw Error(
            $"\"{Words.Shorten(cell)}\" is not a number.",
            "Write numbers with a decimal point and blanks between them, and NA for none."))];

    /// <summary>The line as a first and a last year or age.</summary>
    public Interval Range(string what, int least, int most, string example) =>
        Cells is [var a, var b] && int.TryParse(a, out int first) && int.TryParse(b, out int last)
            && least <= first && first <= last && last <= most
            ? new(first, last)
            : throw Error($"\"{Words.Shorten(Text)}\" stands where the first and last {what} should.", $"Write them as {example}.");

    public Interval Years() => Range("year", 0, 9999, "1963 2014");

    public InputException Error(string problem, string cure) => new(Place, problem, cure);
}
