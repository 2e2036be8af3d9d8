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
    /// <param name="isSum">Whether its last two lines name the fleets of a sum, and are left out.</param>
    public static IcesLine[] AfterTitles(TextFile file, bool isSum = false)
    {
        IcesLine[] lines = isSum ? [.. In(file).Except(SumLines(file))] : In(file);
        return lines.FirstOrDefault(line => line.Text.StartsWith("#'", StringComparison.Ordinal)) is { } code
            ? throw code.Error(
                "a line that starts with #' holds R code, which is never run here, and the fit would differ without it.",
                "Work its effect into the numbers, or into a weight file of that fleet, and remove it.")
            : [.. lines.Skip(2).Where(line => line.Text.Length > 0)];
    }

    /// <summary>The fleets of a sum, counted from 0. They stand as a:b or c(…) on the line after #'@sumof.</summary>
    public static int[] SumOf(TextFile file, int fleets)
    {
        IcesLine line = SumLines(file)[1];
        Match match = FleetList().Match(line.Text);
        int[] numbers = [.. match.Groups["n"].Captures.Select(number => int.Parse(number.ValueSpan, provider: null) - 1)];
        int[] members =
            match.Groups["range"].Success ? [.. Enumerable.Range(numbers[0], Math.Max(0, numbers[1] - numbers[0] + 1))] : numbers;
        return members.Length > 0 && members.Distinct().Count() == members.Length && members.All(f => f >= 0 && f < fleets)
            ? [.. members.Order()]
            : throw line.Error(
                $"\"{Words.Shorten(line.Text)}\" must name some of catch fleets 1 to {fleets}, each once.",
                "Write it as ##' 1:4 or #' c(1, 2, 4).");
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

    private static IcesLine[] SumLines(TextFile file) =>
        In(file).Where(line => line.Text.Length > 0).SkipWhile(line => line.Text.Replace(" ", "") is not ("#'@sumof" or "##'@sumof"))
            .Take(2).ToArray() is { Length: 2 } lines
            ? lines
            : throw new InputException(
                new Place(file.Path), "the file does not say whose sum it is.", "End it with a line #'@sumof and a line such as ##' 1:4.");

    [GeneratedRegex(
        @"\A##?'\s*((?<range>(?<n>[0-9]{1,3})L?\s*:\s*(?<n>[0-9]{1,3})L?)|c\(\s*(?<n>[0-9]{1,3})L?(\s*,\s*(?<n>[0-9]{1,3})L?)*\s*\))\z")]
    private static partial Regex FleetList();

    [GeneratedRegex(@"(?<![^ \t])-?[1-9][0-9]{0,2}([\u00A0\u2007\u2009\u202F][0-9]{3})+(\.[0-9]*)?(?![^ \t])")]
    private static partial Regex GroupedNumber();
}
