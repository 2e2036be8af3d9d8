using System.Text.RegularExpressions;

namespace ChubMackerel.Formats.Text;

/// <summary>The ways in which people, R and spreadsheets write years, ages and the names of columns, in four languages.</summary>
internal static partial class Headings
{
    /// <summary>A header is looked for among so many rows.</summary>
    public const int MostTitles = 100;

    private const string AgeUnit = "( ?([歳才岁歲龄齢齡][魚鱼]?|года?|лет))?";

    public static int? YearOf(string cell) =>
        YearPattern().Match(Narrow(cell)) is { Success: true } match ? int.Parse(match.Groups["n"].ValueSpan, provider: null) : null;

    /// <summary>A year that cannot be mistaken for an age, or for the number of an index.</summary>
    public static bool IsCalendarYear(string cell) => YearOf(cell) >= 1000;

    public static (int Age, bool IsPlus)? AgeOf(string cell) => AgePattern().Match(Narrow(cell)) is { Success: true } match
        ? (int.Parse(match.Groups["n"].ValueSpan, provider: null), match.Groups["plus"].Success)
        : null;

    public static bool NamesYears(string cell) => YearsPattern().IsMatch(Narrow(cell));

    public static bool NamesAges(string cell) => AgesPattern().IsMatch(Narrow(cell));

    public static bool NamesIndices(string cell) => IndicesPattern().IsMatch(Narrow(cell));

    /// <summary>Whether some text has one of the Japanese, Chinese or Russian words of tables, or kana.</summary>
    public static bool HasForeignTerm(string text) => ForeignTermPattern().IsMatch(text);

    /// <summary>So that "Length (mm)", "length.mm" and "length_mm" are one name.</summary>
    public static string Plain(string name) => string.Concat(Narrow(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>With ASCII in place of the full-width characters of East Asian text, of any space, and of the typographic minus.</summary>
    public static string Narrow(string cell) => System.Text.Ascii.IsValid(cell) ? cell : string.Concat(cell.Select(c => c switch
    {
        >= '！' and <= '～' => (char)(c - '！' + '!'),
        '−' => '-',
        _ => char.IsWhiteSpace(c) ? ' ' : c,
    }));

    [GeneratedRegex(@"\A((X|FY|Y|yr|year|год)[ ._]?)?(?<n>[0-9]{1,4})(\.0+| ?(年度?|年漁期|г\.?|год))?\z", RegexOptions.IgnoreCase)]
    private static partial Regex YearPattern();

    /// <summary>R turns 6+ into "X6.".</summary>
    [GeneratedRegex(
        @"\A((X|A|age|alter|年[齢龄齡令]|возраст)[ ._-]?)?(?<plus>≥|≧|>=)?(?<n>[0-9]{1,3})(\.0+)?" + AgeUnit
        + @"(?<plus>[ _]?(\++|\.|plus|及?以上|и старше|и более))?" + AgeUnit + @"\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex AgePattern();

    [GeneratedRegex(@"\A((fishing[ ._]?)?years?|yr|fy|jahr|年[度份次]?|西暦|漁期年?|годы?|год промысла)\z", RegexOptions.IgnoreCase)]
    private static partial Regex YearsPattern();

    [GeneratedRegex(@"\A(ages?|alter|年[齢龄齡令][组組]?|возраст|возрастная группа)( ?\(\w+\)|, ?(лет|годы?))?\z", RegexOptions.IgnoreCase)]
    private static partial Regex AgesPattern();

    [GeneratedRegex(
        @"\A(index|survey|fleet|series|name|label|row|指[標标数]|調査|调查|名称|индекс|съ[её]мка|флот|название)\z", RegexOptions.IgnoreCase)]
    private static partial Regex IndicesPattern();

    [GeneratedRegex(@"[年歳才岁龄齢漁渔]|指[標标数]|調査|调查|体[長长重]|возраст|год|лет|индекс|улов|длина|[ぁ-ヺ]{2}", RegexOptions.IgnoreCase)]
    private static partial Regex ForeignTermPattern();
}
