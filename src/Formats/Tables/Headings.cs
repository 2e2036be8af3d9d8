using System.Text.RegularExpressions;

namespace ChubMackerel.Formats.Tables;

/// <summary>The ways in which people, R and spreadsheets write years, ages and the names of columns.</summary>
internal static partial class Headings
{
    /// <summary>A header is looked for among so many rows.</summary>
    public const int MostTitles = 100;

    public static int? YearOf(string cell) =>
        YearPattern().Match(Narrow(cell)) is { Success: true } match ? int.Parse(match.Groups["n"].ValueSpan, provider: null) : null;

    /// <summary>A year that cannot be mistaken for an age, or for the number of an index.</summary>
    public static bool IsCalendarYear(string cell) => YearOf(cell) >= 1000;

    public static (int Age, bool IsPlus)? AgeOf(string cell) => AgePattern().Match(Narrow(cell)) is { Success: true } match
        ? (int.Parse(match.Groups["n"].ValueSpan, provider: null), match.Groups["plus"].Success)
        : null;

    public static bool NamesYears(string cell) => YearsPattern().IsMatch(cell);

    public static bool NamesAges(string cell) => AgesPattern().IsMatch(cell);

    public static bool NamesIndices(string cell) => IndicesPattern().IsMatch(cell);

    /// <summary>With ASCII in place of the full-width characters of Japanese text, and of the typographic minus.</summary>
    public static string Narrow(string cell) => System.Text.Ascii.IsValid(cell)
        ? cell
        : string.Concat(cell.Select(c => c is >= '！' and <= '～' ? (char)(c - '！' + '!') : c == '−' ? '-' : c));

    [GeneratedRegex(@"\A((X|FY|Y|yr|year)[ ._]?)?(?<n>[0-9]{1,4})(\.0+|年度?|年漁期)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex YearPattern();

    /// <summary>R turns 6+ into "X6.".</summary>
    [GeneratedRegex(
        @"\A((X|A|age|alter)[ ._-]?)?(?<n>[0-9]{1,3})(\.0+)?[歳才]?(?<plus>[ _]?(\++|\.|plus|以上))?[歳才]?\z", RegexOptions.IgnoreCase)]
    private static partial Regex AgePattern();

    [GeneratedRegex(@"\A((fishing[ ._]?)?years?|yr|fy|jahr|年度?|漁期年?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex YearsPattern();

    [GeneratedRegex(@"\A(ages?|alter|年齢)\z", RegexOptions.IgnoreCase)]
    private static partial Regex AgesPattern();

    [GeneratedRegex(@"\A(index|survey|fleet|series|name|label|row|指標)\z", RegexOptions.IgnoreCase)]
    private static partial Regex IndicesPattern();
}
