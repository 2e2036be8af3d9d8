using System.Text;
using System.Text.RegularExpressions;

namespace ChubMackerel.Formats.Tables;

/// <param name="IsExact">A workbook holds it as a number, so no way of writing numbers applies to it.</param>
internal readonly record struct TextCell(string Text, Place Place, bool IsExact = false);

/// <summary>A user's file as rows of text, whatever it was saved as.</summary>
/// <param name="Form">How it was read, in words.</param>
internal sealed partial record Sheet(string Path, TextRow[] Rows, string Form)
{
    public const int MostCells = 20_000_000;

    /// <summary>The one reading of a workbook, or one for each separator that a text has.</summary>
    public static Sheet[] Readings(TextFile file)
    {
        if (Workbook.Holds(file)) return [Workbook.Read(file)];
        (string text, string encoding) = Decode(file);
        if (text.AsSpan().CountAny($"{TextRow.Separators}\n") > MostCells) throw TooLarge(file.Path);
        try
        {
            return
            [
                .. TextRow.Separators.Where(text.Contains).Select(each => new Sheet(
                    file.Path,
                    [.. TextRow.Split(text, each)],
                    $"{encoding}, {each switch { ',' => "commas", ';' => "semicolons", _ => "tabs" }}")),
            ];
        }
        catch (Exception cause) when (cause is NotSupportedException or InvalidDataException)
        {
            throw new InputException(
                new Place(file.Path), "a row runs on for millions of characters.", "Look for a quote that is not closed.");
        }
    }

    public static InputException TooLarge(string path) =>
        new(new Place(path), $"there are more than {MostCells:N0} cells.", "Save the table alone, without unused rows and columns.");

    /// <summary>A blank, where the row ends before the column.</summary>
    public TextCell At(TextRow row, int column) => new(
        row.Cells.ElementAtOrDefault(column) ?? "",
        new Place(Path, row.Number, row.Margin + column + 1),
        row.Exact?.ElementAtOrDefault(row.Margin + column) ?? false);

    /// <summary>Digits and separators are the same bytes in the older encodings, so a wrong guess can only garble a label.</summary>
    private static (string Text, string Encoding) Decode(TextFile file)
    {
        (Encoding encoding, string name) = file.Bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..] => (Encoding.UTF32, "UTF-32"),
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [> 0, 0, > 0, 0, ..] => (Encoding.Unicode, "UTF-16"),
            [0, > 0, 0, > 0, ..] => (Encoding.BigEndianUnicode, "UTF-16"),
            var bytes when bytes is [0xEF, 0xBB, 0xBF, ..] || System.Text.Unicode.Utf8.IsValid(bytes) => (Encoding.UTF8, "UTF-8"),
            var bytes when JapanesePattern().IsMatch(CodePage(932).GetString(bytes)) => (CodePage(932), "Shift-JIS"),
            _ => (CodePage(1252), "Windows-1252"),
        };
        using var reader = new StreamReader(new MemoryStream(file.Bytes), encoding, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        int bad = text.AsSpan().IndexOfAny('\uFFFD', '\0');
        return bad < 0
            ? (text, name)
            : throw new InputException(
                new Place(file.Path, 1 + text.AsSpan(0, bad).Count('\n')),
                "this is neither text nor an xlsx workbook, or it is damaged.",
                "Save it again as \"CSV UTF-8\" or as xlsx, without a password.");
    }

    private static Encoding CodePage(int number) => CodePagesEncodingProvider.Instance
        .GetEncoding(number, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("\uFFFD"))!;

    /// <summary>Western text read as Shift-JIS has faults, or a lone kanji here and there.</summary>
    [GeneratedRegex(@"\A(?![^\uFFFD]*\uFFFD)[\s\S]*?([\u3040-\u30FF\uFF01-\uFF5E年歳才]|[\u4E00-\u9FFF]{2}|[\uFF66-\uFF9F]{3})")]
    private static partial Regex JapanesePattern();
}
