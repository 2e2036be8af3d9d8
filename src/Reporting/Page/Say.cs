using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Page;

/// <summary>Numbers and lists as a report prints them.</summary>
internal static class Say
{
    public const string Undefined = "–";

    /// <summary>Three significant digits, or all the whole ones.</summary>
    public static string Number(double x) => Math.Abs(x) switch
    {
        0 => "0",
        < 1e-4 or (>= 1e9 and < double.PositiveInfinity) => $"{x:0.00e0}".Replace('-', '−'),
        < 100 and var size => Fixed(x, 2 - (int)Math.Floor(Math.Log10(size * 1.0005))),
        _ => Fixed(x, 0),
    };

    public static string Fixed(double x, int decimals) => !double.IsFinite(x) ? Undefined
        : Math.Abs(x) >= 1e9 ? Number(x)
        : (Math.Round(x, decimals) == 0 ? 0 : x).ToString($"N{Math.Max(0, decimals)}", null).Replace('-', '−');

    /// <summary>"a", "a and b", "a, b, c and 4 more".</summary>
    public static string List(IReadOnlyList<string> items, int most = 6) => items.Count <= 1 ? string.Concat(items)
        : items.Count <= most ? $"{string.Join(", ", items.Take(items.Count - 1))} and {items[^1]}"
        : $"{string.Join(", ", items.Take(most))} and {items.Count - most:N0} more";

    /// <summary>"1 notice", "2 notices".</summary>
    public static string Count(int count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    public static string Span(double first, double last) => first == last ? $"{first}" : $"{first}–{last}";

    /// <summary>From the first to the last of a list of years.</summary>
    public static string Span(double[] years) => years is [] ? Undefined : years.Span('–');

    public static string Lower(string text) => $"{char.ToLowerInvariant(text[0])}{text[1..]}";

    public static string Sentence(string text) => text.Length == 0 ? text : $"{char.ToUpperInvariant(text[0])}{text[1..]}";
}
