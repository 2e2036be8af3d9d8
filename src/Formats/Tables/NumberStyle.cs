using System.Text.RegularExpressions;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>Whether a table's numbers have a decimal point or a decimal comma. The other mark may then separate thousands.</summary>
/// <remarks>
/// Alone, 1.234 and 1,234 can each be read both ways. A number that can be read one way only, such as 0.5 or 1.234,5, settles it for
/// the table, and so does a line "decimal=point" or "decimal=comma". With neither, 1,234 is refused and 1.234 draws a notice.
/// </remarks>
/// <param name="Doubt">A notice, if a point was taken as decimal without proof.</param>
internal sealed partial record NumberStyle(char Mark, bool HasThousands, string? Doubt)
{
    private const string Settle = "Add a line above the header that says decimal=point or decimal=comma.";

    public string Form => $"decimal {NameOf(Mark)}{(HasThousands ? ", thousands separators" : "")}";

    public static NumberStyle Of(Sheet sheet, IEnumerable<TextCell> values)
    {
        TextCell[] cells = [.. values.Where(cell => !cell.IsExact && cell.Text.Length > 0)];
        List<TextCell> points = [];
        List<TextCell> commas = [];
        List<TextCell> either = [];
        foreach (TextCell cell in cells.Where(cell => cell.Text.AsSpan().ContainsAny(".,．，")))
        {
            bool point = Parse(cell.Text, '.') is not null;
            bool comma = Parse(cell.Text, ',') is not null;
            if (point || comma) (!comma ? points : !point ? commas : either).Add(cell);
        }

        char? stated = sheet.Rows.Take(Headings.MostTitles).Select(row => StatementPattern().Match(row.Cells[0]))
            .Where(match => match.Success).Select(match => (char?)(match.Groups["comma"].Success ? ',' : '.')).FirstOrDefault();
        char mark = stated ?? (commas.Count > points.Count ? ',' : '.'), other = mark == '.' ? ',' : '.';
        (List<TextCell> agreeing, List<TextCell> odd) = mark == '.' ? (points, commas) : (commas, points);
        foreach (TextCell cell in odd)
        {
            throw new InputException(
                cell.Place,
                $"{Quote(cell)} has a decimal {NameOf(other)}, but "
                + $"{(stated is null ? Locate(agreeing[0]) : "the table says that it")} has a decimal {NameOf(mark)}.",
                "Write all the numbers of a table in one way.");
        }

        // Where some thousands go without a separator, the other mark may as well be a slip of the finger.
        bool isSettled = stated is not null || agreeing.Count > 0;
        TextCell[] ungrouped = [.. cells.Where(cell => UngroupedPattern().IsMatch(cell.Text)).Take(1)];
        foreach (TextCell cell in either.Where(cell => cell.Text.Contains(other) && stated is null && (!isSettled || ungrouped.Length > 0)))
        {
            throw new InputException(
                cell.Place,
                $"{Quote(cell)} is ambiguous: its {NameOf(other)} may be decimal or separate thousands, and "
                + $"{(isSettled ? $"{Locate(ungrouped[0])} has no thousands separator" : "no other number shows which")}.",
                isSettled ? $"Write all the numbers of a table in one way. Or else: {Settle}" : Settle);
        }

        return new NumberStyle(
            mark,
            cells.Any(cell => GroupedPattern(mark).IsMatch(cell.Text)),
            isSettled || either.Count == 0 ? null : $"In {Path.GetFileName(sheet.Path)}, {Locate(either[0])} is ambiguous, and was read "
                + $"with a decimal point. If the point separates thousands, the results are wrong. {Settle}");
    }

    /// <summary>NaN if the cell is missing, and null if it is not a number.</summary>
    public double? Read(TextCell cell) => TextRow.IsMissing(cell.Text) ? double.NaN : Parse(cell.Text, cell.IsExact ? '.' : Mark);

    private static double? Parse(string cell, char mark)
    {
        string text = Headings.Narrow(cell);
        if (GroupedPattern(mark).Match(text) is { Success: true } grouped) text = text.Replace(grouped.Groups["by"].Value, "");
        return !text.Contains(mark == '.' ? ',' : '.') && TextRow.IsNumber(text.Replace(mark, '.'), out double number) ? number : null;
    }

    private static string NameOf(char mark) => mark == '.' ? "point" : "comma";

    private static string Quote(TextCell cell) => $"\"{Words.Shorten(cell.Text)}\"";

    private static string Locate(TextCell cell) => $"{Quote(cell)} on line {cell.Place.Line}";

    private static Regex GroupedPattern(char mark) => mark == '.' ? GroupedWithPoint() : GroupedWithComma();

    [GeneratedRegex(@"\A[-+]?[1-9][0-9]{0,2}(?<by>[,'’\p{Zs}])[0-9]{3}(\k<by>[0-9]{3})*(\.[0-9]*)?\z")]
    private static partial Regex GroupedWithPoint();

    [GeneratedRegex(@"\A[-+]?[1-9][0-9]{0,2}(?<by>[.'’\p{Zs}])[0-9]{3}(\k<by>[0-9]{3})*(,[0-9]*)?\z")]
    private static partial Regex GroupedWithComma();

    [GeneratedRegex(@"\A[-+]?[0-9]{4,}([.,][0-9]*)?\z")]
    private static partial Regex UngroupedPattern();

    [GeneratedRegex(@"\A#? *decimal *= *(point|(?<comma>comma))\z", RegexOptions.IgnoreCase)]
    private static partial Regex StatementPattern();
}
