using System.Globalization;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>A line of a Lowestoft file or of model.cfg. Nothing in it is ever evaluated.</summary>
internal sealed partial record IcesLine(Place Place, string Text)
{
    /// <summary>What stands between blanks and tabs, up to any comment. A no-break or thin space between thousands is no blank.</summary>
    public string[] Cells { get; } =
        GroupedNumber().Replace(Text.Split('#')[0], number => string.Concat(number.Value.Where(char.IsAscii)))
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A file's lines, trimmed. Titles may hold any bytes.</summary>
    public static IcesLine[] In(TextFile file)
    {
        using var reader = new StringReader(TextDecoder.Decode(file).Text);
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

    [GeneratedRegex(@"(?<![^ \t])-?[1-9][0-9]{0,2}([\u00A0\u2007\u2009\u202F][0-9]{3})+(\.[0-9]*)?(?![^ \t])")]
    private static partial Regex GroupedNumber();
}
