using System.Text;
using SkiaSharp;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>The machine's fonts, for a PNG: Arial or its like, and for each other character any that has it.</summary>
internal sealed class Typefaces : IDisposable
{
    /// <summary>Of Arial's digits, in ems. A wider font is narrowed to it, so that labels fit.</summary>
    private const float DigitWidth = 0.556f;

    private static readonly string[] Preferred = ["Arial", "Helvetica", "Liberation Sans", "Arimo", "Noto Sans", "DejaVu Sans"];

    private readonly Dictionary<(Rune, bool IsBold), string> familyOf = [];
    private readonly Dictionary<(string Family, double Size, bool IsBold), SKFont> made = [];
    private readonly SortedSet<Rune> missing = [];
    private readonly string[] families;

    /// <exception cref="IOException">The machine cannot draw text.</exception>
    public Typefaces()
    {
        try
        {
            string[] installed = [.. SKFontManager.Default.FontFamilies.Where(name => name.Length > 0)];
            families =
            [
                .. Preferred.Intersect(installed)
                    .Union(installed.OrderBy(name => !name.Contains("Sans")).ThenBy(name => name, StringComparer.Ordinal)),
            ];
        }
        catch (Exception cause) when ((cause.InnerException ?? cause) is DllNotFoundException)
        {
            throw new IOException("This kind of machine cannot draw PNG figures. Make the report from the same folder on another.", cause);
        }

        if (families is [])
        {
            throw new IOException("PNG figures need a font, and this machine has none. Install one, such as Liberation Sans.");
        }
    }

    /// <summary>Null unless some character was in no font.</summary>
    public string? Warning => missing.Count == 0 ? null
        : $"No font on this machine has {string.Join(' ', missing.Take(10))}, so the PNG figures show boxes for them. "
            + "Install one that does.";

    /// <summary>The text in pieces, each of one font.</summary>
    public (string Text, SKFont Font)[] Runs(string text, double size, bool isBold)
    {
        var runs = new List<(string Text, SKFont Font)>();
        foreach (Rune rune in text.EnumerateRunes())
        {
            SKFont font = Font(FamilyOf(rune, isBold), size, isBold);
            if (runs is [.., var last] && last.Font == font) runs[^1] = ($"{last.Text}{rune}", font);
            else runs.Add(($"{rune}", font));
        }

        return [.. runs];
    }

    public void Dispose()
    {
        foreach (SKFont font in made.Values) font.Dispose();
    }

    private string FamilyOf(Rune rune, bool isBold)
    {
        if (familyOf.TryGetValue((rune, isBold), out string? known)) return known;

        // Windows and macOS can say which font suits a character. On Linux each is tried.
        string? found = Has(families[0]) ? families[0]
            : SKFontManager.Default.MatchCharacter(rune.Value)?.FamilyName is { } suited && Has(suited) ? suited
            : Array.Find(families, Has);
        if (found is null) missing.Add(rune);
        return familyOf[(rune, isBold)] = found ?? families[0];

        bool Has(string family) => Font(family, Canvas.FontSize, isBold).ContainsGlyph(rune.Value);
    }

    private SKFont Font(string family, double size, bool isBold)
    {
        if (made.TryGetValue((family, size, isBold), out SKFont? font)) return font;
        SKTypeface face = SKTypeface.FromFamilyName(family, isBold ? SKFontStyle.Bold : SKFontStyle.Normal);
        font = new SKFont(face, (float)size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };
        if (family == families[0] && font.MeasureText("0") is > 0 and var digit) font.ScaleX = Math.Min(1, DigitWidth * font.Size / digit);
        return made[(family, size, isBold)] = font;
    }
}
