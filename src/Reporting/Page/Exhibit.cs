using ChubMackerel.Reporting.Drawing;

namespace ChubMackerel.Reporting.Page;

/// <summary>A figure, a table or some prose. All its text is plain text.</summary>
/// <param name="Title">A few words that start the caption.</param>
/// <param name="Caption">The definitions used.</param>
internal abstract record Exhibit(string Title, string Caption)
{
    /// <param name="scenario">That of its section, if the section is about one.</param>
    public string TitleIn(string? scenario) => scenario is null ? Title : $"{Title}, {scenario}";
}

internal sealed record Figure(string Title, string Caption, Chart Chart) : Exhibit(Title, Caption);

/// <summary>The first cell of each row heads it.</summary>
internal sealed record Table(string Title, string Caption, string[] Header, IReadOnlyList<Entry[]> Rows) : Exhibit(Title, Caption)
{
    /// <summary>A heading's unit has a line of its own.</summary>
    public static (string Name, string Unit) SplitUnit(string heading) =>
        heading.EndsWith(')') && heading.LastIndexOf(" (", StringComparison.Ordinal) is > 0 and var at
            ? (heading[..at], heading[at..])
            : (heading, "");

    /// <summary>Whether a column is set flush right.</summary>
    public bool IsNumeric(int column) => column > 0 && Rows.Any(row => row[column].Number is not null);

    /// <summary>Without the columns, from one on, in which every number is undefined and every text blank.</summary>
    public Table WithoutEmptyColumns(int from = 1) => Only(c => c < from || Rows.Any(row => row[c].Text is not ("" or Say.Undefined)));

    public Table Only(Func<int, bool> isKept)
    {
        int[] kept = [.. Enumerable.Range(0, Header.Length).Where(isKept)];
        return this with { Header = [.. kept.Select(c => Header[c])], Rows = [.. Rows.Select(row => kept.Select(c => row[c]).ToArray())] };
    }
}

internal sealed record Prose(string Title, params string[] Paragraphs) : Exhibit(Title, "")
{
    /// <summary>Whether it ends by citing the figures and tables of its topic.</summary>
    public bool Cites { get; init; }
}

internal sealed record Bullets(string Title, IReadOnlyList<Bullet> Items) : Exhibit(Title, "");

/// <param name="Subject">Whom it concerns, shown in bold before it.</param>
/// <param name="Tone">A class of the style sheet.</param>
internal sealed record Bullet(string Subject, string Text, string? Tone = null);

/// <summary>A cell of a table: text, or a number that the page rounds and the CSV file does not.</summary>
/// <param name="Tone">A class of the style sheet.</param>
internal sealed record Entry(string Text, double? Number = null, string? Tone = null)
{
    public const string Bad = "bad", Warn = "warn";

    /// <summary>The colour behind it in Word and Excel, as the style sheet has it.</summary>
    public string? Shade => Tone switch
    {
        Bad => "FBE9DC",
        Warn => "FDF0D0",
        "p0" => "F3C39F",
        "p1" => "FAE6D6",
        "p2" => "EEF6FB",
        "p3" => "D5EAF7",
        "p4" => "B4DAF1",
        _ => null,
    };

    public static implicit operator Entry(string? text) => new(text ?? "");

    public static implicit operator Entry(double? number) => new(Say.Number(number ?? double.NaN), number ?? double.NaN);

    public static Entry Fixed(double? number, int decimals) => new(Say.Fixed(number ?? double.NaN, decimals), number ?? double.NaN);

    public static Entry Year(double year) => new(double.IsFinite(year) ? $"{year}" : Say.Undefined, year);

    public static Entry YesOrNo(bool isGood) => isGood ? "yes" : new Entry("no", Tone: Bad);

    /// <summary>A probability in per cent, shaded by its size. Only 0 and 1 are shown as 0 and 100.</summary>
    public static Entry Percent(double share) => new(
        share is > 0 and <= 0.005 ? "<1" : share is >= 0.995 and < 1 ? ">99" : Say.Fixed(100 * share, 0),
        100 * share,
        share switch { >= 0.9 => "p4", >= 0.75 => "p3", >= 0.5 => "p2", >= 0.25 => "p1", >= 0 => "p0", _ => null });
}
