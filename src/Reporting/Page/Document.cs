using ChubMackerel.Reporting.Drawing;

namespace ChubMackerel.Reporting.Page;

/// <summary>A report, ready for the template.</summary>
/// <param name="Faults">Why any exhibit could not be made.</param>
internal sealed record Document(string Title, string Subtitle, Section[] Sections, string[] Faults)
{
    public IEnumerable<Item> Items => Sections.SelectMany(section => section.Topics).SelectMany(topic => topic.Items);
}

/// <summary>The summary, the comparison, or one scenario.</summary>
/// <param name="Id">Safe as an anchor and as the name of a folder.</param>
/// <param name="Scenario">The scenario's name, if the section is about one.</param>
internal sealed record Section(string Id, string Title, string? Scenario, Topic[] Topics);

internal sealed record Topic(string Id, string Title, Item[] Items);

/// <summary>An exhibit in its place.</summary>
/// <param name="Name">The same for the same exhibit of every scenario.</param>
/// <param name="Label">Such as "Figure 3".</param>
/// <param name="Picture">Of a figure.</param>
internal sealed record Item(string Section, string Name, string Label, Exhibit Exhibit, Picture? Picture)
{
    public string Id => $"{Section}--{Name}";

    /// <summary>The path of a figure's or a table's own file in the output folder.</summary>
    public string Path => $"report/{Section}/{Name}.{(Picture is null ? "csv" : "svg")}";
}
