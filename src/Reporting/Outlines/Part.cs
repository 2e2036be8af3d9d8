using ChubMackerel.Reporting.Page;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Outlines;

/// <summary>Makes one thing of a report, or null if the results have nothing for it.</summary>
/// <param name="Name">Of its anchor and its file.</param>
internal sealed record Part<T>(string Name, Func<T, Exhibit?> Make)
{
    /// <summary>A figure or a table. A study chooses among these, and cannot leave out the words around them.</summary>
    public Part(Shown shown, Func<T, Exhibit?> make)
        : this(ReportChoice.WordFor(shown), make) => Word = Name;

    /// <summary>By which a study names it. Null for words.</summary>
    public string? Word { get; init; }

    /// <summary>Its place in the full report, where it stands in another.</summary>
    public Scope? Scope { get; init; }

    /// <summary>Whether it is shown where the study names no exhibits.</summary>
    public Func<T, bool> IsUsual { get; init; } = _ => true;
}

internal sealed record Chapter<T>(string Title, Part<T>[] Parts)
{
    public Func<T, bool> Applies { get; init; } = _ => true;
}
