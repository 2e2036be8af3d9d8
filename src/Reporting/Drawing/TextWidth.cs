namespace ChubMackerel.Reporting.Drawing;

/// <summary>The width of text in a font like Arial, judged without any font, so that a figure is the same on every machine.</summary>
internal static class TextWidth
{
    public static double Of(ReadOnlySpan<char> text, double size)
    {
        double ems = 0;
        foreach (char c in text) ems += Ems(c);
        return ems * size;
    }

    /// <summary>The text, with its middle left out if it is too wide: the names in a grid differ at their ends.</summary>
    public static string Fit(string text, double size, double width)
    {
        if (Of(text, size) <= width) return text;
        int head = 0;
        int tail = text.Length;
        double room = width / size - 1;
        while ((room -= Ems(text[head]) + Ems(text[tail - 1])) > 0 && head + 2 < tail) (head, tail) = (head + 1, tail - 1);
        if (char.IsLowSurrogate(text[head])) head--;
        if (tail < text.Length && char.IsLowSurrogate(text[tail])) tail++;
        return $"{text[..head]}…{text[tail..]}";
    }

    private static double Ems(char c) => c switch
    {
        'i' or 'j' or 'l' or 'f' or 't' or 'I' or ' ' or '.' or ',' or ':' or '/' or '[' or ']' => 0.28,
        'r' or '-' or '(' or ')' => 0.34,
        'm' or 'w' or 'M' or 'W' or '%' or '@' => 0.9,
        >= 'A' and <= 'Z' => 0.7,
        < '\u0400' => 0.57,
        >= '\u0430' and < '\u0530' => 0.62,
        < '\u0530' => 0.75,
        >= '\uD800' and <= '\uDFFF' or '−' => 0.6,
        _ => 1,
    };
}
