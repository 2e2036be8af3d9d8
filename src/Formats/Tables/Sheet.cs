using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <param name="IsExact">A workbook holds it as a number, so no way of writing numbers applies to it.</param>
internal readonly record struct TextCell(string Text, Place Place, bool IsExact = false);

/// <summary>A user's file as rows of text, whatever it was saved as.</summary>
/// <param name="Form">How it was read, in words.</param>
internal sealed record Sheet(string Path, TextRow[] Rows, string Form)
{
    public const int MostCells = 20_000_000;

    /// <inheritdoc cref="DecodedText.Doubt"/>
    public string? EncodingDoubt { get; init; }

    /// <summary>In a workbook, the names of all its sheets that have data.</summary>
    public string[] SheetNames { get; init; } = [];

    /// <summary>The one reading of a workbook, or one for each separator that a text has.</summary>
    public static Sheet[] Readings(TextFile file)
    {
        if (Workbook.Holds(file)) return [Workbook.Read(file)];
        (string text, string encoding, string? doubt) = Decode(file);
        if (text.AsSpan().CountAny($"{TextRow.Separators}\n") > MostCells) throw TooLarge(file.Path);
        try
        {
            return
            [
                .. TextRow.Separators.Where(text.Contains).Select(each => new Sheet(
                    file.Path,
                    [.. TextRow.Split(text, each)],
                    $"{encoding}, {each switch { ',' => "commas", ';' => "semicolons", _ => "tabs" }}")
                {
                    EncodingDoubt = doubt,
                }),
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

    /// <summary>The doubt about the encoding, if it bears on any of some rows. Numbers read the same in all.</summary>
    public string? EncodingDoubtIn(IEnumerable<TextRow> rows) =>
        rows.Any(row => row.Cells.Any(cell => cell.Any(c => !char.IsAscii(c) && char.IsLetter(c)))) ? EncodingDoubt : null;

    /// <summary>A blank, where the row ends before the column.</summary>
    public TextCell At(TextRow row, int column) => new(
        row.Cells.ElementAtOrDefault(column) ?? "",
        new Place(Path, row.Number, row.Margin + column + 1),
        row.Exact?.ElementAtOrDefault(row.Margin + column) ?? false);

    private static DecodedText Decode(TextFile file)
    {
        DecodedText decoded = TextDecoder.Decode(file);
        int bad = decoded.Text.AsSpan().IndexOfAny('\uFFFD', '\0');
        if (bad < 0) return decoded;
        var place = new Place(file.Path, 1 + decoded.Text.AsSpan(0, bad).Count('\n'));
        throw file.StatedEncoding is { } stated && !decoded.Text.Contains('\0')
            ? new InputException(
                place, $"this is not {stated} text, as data.encoding says.", "Correct data.encoding, or save the file as \"CSV UTF-8\".")
            : new InputException(
                place,
                "this is neither text nor an xlsx workbook, or it is damaged.",
                "Save it again as \"CSV UTF-8\" or as xlsx, without a password.");
    }
}
