using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using UtfUnknown;

namespace ChubMackerel.Formats.Text;

/// <param name="Encoding">Its name, as people know it.</param>
/// <param name="Doubt">A notice, if the encoding is a guess.</param>
internal sealed record DecodedText(string Text, string Encoding, string? Doubt = null);

/// <summary>Turns a data file's bytes into text: as Unicode, in the encoding that the study states, or in the one detected.</summary>
/// <remarks>
/// The detector judges by the frequencies of letters, and a table of numbers may have only two or three. So an encoding that gives words
/// which a table or the study is known to hold goes before the detector's choice.
/// </remarks>
internal static partial class TextDecoder
{
    private const float Confident = 0.8f;

    /// <summary>The encodings that a study can state. Where nothing tells them apart, the first that fits is taken.</summary>
    public static readonly OrderedDictionary<string, (int CodePage, string Name)> Encodings = new()
    {
        ["windows-1252"] = (1252, "Windows-1252"),
        ["shift-jis"] = (932, "Shift-JIS"),
        ["gb18030"] = (54936, "GB18030"),
        ["gbk"] = (54936, "GB18030"),
        ["windows-1251"] = (1251, "Windows-1251"),
        ["euc-jp"] = (51932, "EUC-JP"),
        ["big5"] = (950, "Big5"),
        ["koi8-r"] = (20866, "KOI8-R"),
        ["utf-8"] = (65001, "UTF-8"),
    };

    /// <summary>Bytes that the encoding does not have become U+FFFD.</summary>
    public static DecodedText Decode(TextFile file) => file.Bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..] => Unicode(file, Encoding.UTF32, "UTF-32"),
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [> 0, 0, > 0, 0, ..] => Unicode(file, Encoding.Unicode, "UTF-16"),
        [0, > 0, 0, > 0, ..] => Unicode(file, Encoding.BigEndianUnicode, "UTF-16"),
        var bytes when bytes is [0xEF, 0xBB, 0xBF, ..] || System.Text.Unicode.Utf8.IsValid(bytes) => Unicode(file, Encoding.UTF8, "UTF-8"),
        _ => file.StatedEncoding is { } stated ? In(Encodings[stated], file) : Detect(file),
    };

    private static DecodedText Unicode(TextFile file, Encoding encoding, string name)
    {
        using var reader = new StreamReader(new MemoryStream(file.Bytes), encoding, detectEncodingFromByteOrderMarks: true);
        return new DecodedText(reader.ReadToEnd(), name);
    }

    private static DecodedText In((int CodePage, string Name) encoding, TextFile file)
    {
        Encoding? legacy = CodePagesEncodingProvider.Instance
            .GetEncoding(encoding.CodePage, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("\uFFFD"));
        return new DecodedText((legacy ?? Encoding.UTF8).GetString(file.Bytes), encoding.Name);
    }

    private static DecodedText Detect(TextFile file)
    {
        HashSet<string> ofStudy = [.. ForeignWords(file.StudyText).Where(word => word.Any(char.IsLetter))];
        DecodedText[] possible = [.. Encodings.Values.Distinct().Select(each => In(each, file)).Where(each => !each.Text.Any(IsFault))];
        if (possible.Length == 0) return Unicode(file, Encoding.UTF8, "UTF-8");

        IGrouping<int, DecodedText> best = possible
            .GroupBy(each => ForeignWords(each.Text).Count(word => ofStudy.Contains(word) || IsOfTables(word)))
            .MaxBy(group => group.Key)!;
        if (best.Key > 0 && best.DistinctBy(each => each.Text).Count() == 1) return best.First();

        DetectionDetail? detected = CharsetDetector.DetectFromBytes(file.Bytes).Detected;
        DecodedText? agreed = best.FirstOrDefault(each => each.Encoding == NameOf(detected?.EncodingName));
        if (agreed is not null && detected!.Confidence >= Confident) return agreed;

        DecodedText guess = agreed ?? best.First();
        string example = guess.Text.Split([.. TextRow.Separators, '\r', '\n']).Where(cell => !Ascii.IsValid(cell))
            .MaxBy(cell => cell.Any(char.IsLetter)) ?? "";
        return guess with
        {
            Encoding = $"{guess.Encoding} (a guess)",
            Doubt = $"The encoding of {Path.GetFileName(file.Path)} is uncertain. It was read as {guess.Encoding}, which gives "
                + $"\"{Words.Shorten(example)}\". If that is garbled, save the file as UTF-8, or set data.encoding in the study to "
                + "\"shift-jis\", \"gbk\", \"windows-1251\" or \"windows-1252\".",
        };
    }

    private static string? NameOf(string? detected) => detected?.Replace('_', '-') switch
    {
        "iso-8859-1" or "iso-8859-15" => NameOf("windows-1252"),
        "x-mac-cyrillic" => NameOf("windows-1251"),
        { } key when Encodings.TryGetValue(key, out (int CodePage, string Name) encoding) => encoding.Name,
        _ => null,
    };

    /// <summary>What no text holds, but the wrong encoding gives.</summary>
    private static bool IsFault(char c) =>
        c is '\uFFFD' or (>= '\u0080' and <= '\u009F') || char.GetUnicodeCategory(c) == UnicodeCategory.PrivateUse;

    /// <summary>A word for years or ages, a mark for a missing value, a space between thousands, or full-width digits.</summary>
    private static bool IsOfTables(string word) =>
        Headings.HasForeignTerm(word) || Ascii.IsValid(Headings.Narrow(word)) || word.All(TextRow.IsDash) || word.Contains('※');

    private static IEnumerable<string> ForeignWords(string text) => NotAscii().Matches(text).Select(match => match.Value).Distinct();

    [GeneratedRegex(@"[^\x00-\x7F]+")]
    private static partial Regex NotAscii();
}
