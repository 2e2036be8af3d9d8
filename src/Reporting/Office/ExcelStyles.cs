using ChubMackerel.Reporting.Page;
using DocumentFormat.OpenXml.Spreadsheet;

namespace ChubMackerel.Reporting.Office;

/// <summary>How a cell of a workbook looks.</summary>
/// <param name="Format">Of a number.</param>
internal sealed record Look(string? Format = null, string? Shade = null, bool IsBold = false, bool IsRight = false)
{
    /// <summary>A number keeps all its digits, and is shown as the report prints it.</summary>
    public static Look Of(Entry entry, bool isRight) =>
        new(double.IsFinite(entry.Number ?? double.NaN) ? FormatOf(entry.Text) : null, entry.Shade, IsRight: isRight);

    private static string FormatOf(string text) => text switch
    {
        "<1" => "[=0]0;[<=0.5]\"<1\";0",
        ">99" => "[=100]0;[>=99.5]\">99\";0",
        _ when text.Contains('e') => "0.00E+0",
        _ => (text.Contains(',') ? "#,##0" : "0") + (text.Split('.') is [_, var decimals] ? $".{new string('0', decimals.Length)}" : ""),
    };
}

/// <summary>Numbers the looks of a workbook as they are met.</summary>
internal sealed class ExcelStyles
{
    /// <summary>Excel keeps the lower numbers of formats and of fills for its own.</summary>
    private const uint FirstFormat = 164, FirstFill = 2;

    private readonly OrderedDictionary<Look, uint> looks = new() { [new Look()] = 0 };

    public uint NumberOf(Look look) => looks.TryGetValue(look, out uint number) ? number : looks[look] = (uint)looks.Count;

    public Stylesheet ToStylesheet()
    {
        string[] formats = [.. looks.Keys.Select(look => look.Format).OfType<string>().Prepend("0").Distinct()];
        string[] shades = [.. looks.Keys.Select(look => look.Shade).OfType<string>().Distinct()];
        return new(
            new NumberingFormats(
                formats.Select((code, i) => new NumberingFormat { NumberFormatId = FirstFormat + (uint)i, FormatCode = code })),
            new Fonts(Arial(isBold: false), Arial(isBold: true)),
            new Fills(
            [
                new Fill(new PatternFill { PatternType = PatternValues.None }),
                new Fill(new PatternFill { PatternType = PatternValues.Gray125 }),
                .. shades.Select(
                    shade => new Fill(new PatternFill(new ForegroundColor { Rgb = $"FF{shade}" }) { PatternType = PatternValues.Solid })),
            ]),
            new Borders(new Border()),
            new CellStyleFormats(new CellFormat { NumberFormatId = 0, FontId = 0, FillId = 0, BorderId = 0 }),
            new CellFormats(looks.Keys.Select(look => new CellFormat
            {
                NumberFormatId = look.Format is null ? 0 : FirstFormat + (uint)Array.IndexOf(formats, look.Format),
                FontId = look.IsBold ? 1u : 0,
                FillId = look.Shade is null ? 0 : FirstFill + (uint)Array.IndexOf(shades, look.Shade),
                BorderId = 0,
                FormatId = 0,
                ApplyNumberFormat = true,
                ApplyFont = true,
                ApplyFill = true,
                ApplyAlignment = true,
                Alignment = new()
                {
                    Horizontal = look.IsRight ? HorizontalAlignmentValues.Right : HorizontalAlignmentValues.Left,
                    Vertical = VerticalAlignmentValues.Top,
                },
            })),
            new CellStyles(new CellStyle { Name = "Normal", FormatId = 0, BuiltinId = 0 }));

        static Font Arial(bool isBold) =>
            new() { Bold = isBold ? new() : null, FontSize = new() { Val = 10 }, FontName = new() { Val = "Arial" } };
    }
}
