using ChubMackerel.Reporting.Drawing;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Wordprocessing;

namespace ChubMackerel.Reporting.Office;

/// <summary>Paragraphs, runs and fields. Their looks are in styles.xml, so that a user can change each kind at once.</summary>
internal static class WordText
{
    /// <summary>An A4 page and its margins, in twentieths of a point.</summary>
    public const int PageWidth = 11906, PageHeight = 16838, Margin = 1134, LineWidth = PageWidth - 2 * Margin;

    public static Paragraph Styled(string style, params OpenXmlElement[] content) =>
        new([new ParagraphProperties { ParagraphStyleId = new() { Val = style } }, .. content]);

    public static Run Run(string text, bool isStrong = false) =>
        new(new Text(XmlText.Of(text)) { Space = SpaceProcessingModeValues.Preserve })
        {
            RunProperties = isStrong ? new() { RunStyle = new() { Val = "Strong" } } : null,
        };

    /// <summary>A field that Word can bring up to date, with its present value.</summary>
    /// <remarks>A new value takes the looks of the field's code, so that has those of the present one.</remarks>
    public static Run[] Field(string code, Run value)
    {
        Run[] start = FieldStart(code);
        foreach (Run run in start) run.RunProperties = (RunProperties?)value.RunProperties?.CloneNode(deep: true);
        return [.. start, value, FieldEnd()];
    }

    public static Run[] FieldStart(string code) =>
    [
        new(new FieldChar { FieldCharType = FieldCharValues.Begin }),
        new(new FieldCode($" {code} ") { Space = SpaceProcessingModeValues.Preserve }),
        new(new FieldChar { FieldCharType = FieldCharValues.Separate }),
    ];

    public static Run FieldEnd() => new(new FieldChar { FieldCharType = FieldCharValues.End });
}
