using ChubMackerel.Reporting.Drawing;

namespace ChubMackerel.Reporting.Page;

/// <summary>A report, ready to be written in any format.</summary>
/// <param name="Faults">Why any exhibit could not be made, or any that the study names is missing.</param>
internal sealed record Document(string Title, string Subtitle, Section[] Sections, string[] Faults)
{
    public const string Full = "report", Short = "report-short";

    /// <summary>The name of its files, and of the folder of its exhibits.</summary>
    public string Stem { get; init; } = Full;

    public bool IsShort => Stem != Full;

    public IEnumerable<Item> Items => Sections.SelectMany(section => section.Items);

    /// <summary>The path of a figure's or a table's own file in the output folder.</summary>
    public string PathOf(Item item, string? extension = null) =>
        $"{Stem}/{item.Section}/{item.Name}.{extension ?? (item.Picture is null ? "csv" : "svg")}";
}

/// <summary>The summary, the comparison, one scenario, a chapter of the short form, or the annex.</summary>
/// <param name="Id">Safe as an anchor and as the name of a folder.</param>
/// <param name="Scenario">The scenario's name, if the section is about one.</param>
internal sealed record Section(string Id, string Title, string? Scenario, Topic[] Topics)
{
    public const string Annex = "annex";

    public string Heading => Scenario is not null ? $"Scenario {Title}" : Id == Annex ? $"Annex. {Title}" : Title;

    public IEnumerable<Item> Items => Topics.SelectMany(topic => topic.Items);
}

internal sealed record Topic(string Id, string Title, Item[] Items)
{
    /// <summary>The figures and tables that some prose ends by citing, each after the text that leads to it.</summary>
    public (string Before, Item Item)[] CitedBy(Prose prose)
    {
        Item[] cited = [.. Items.Where(item => prose.Cites && item.Label.Length > 0)];
        return [.. cited.Select((item, i) => (i == 0 ? " See " : i == cited.Length - 1 ? " and " : ", ", item))];
    }
}

/// <summary>An exhibit in its place.</summary>
/// <param name="Name">The same for the same exhibit of every scenario.</param>
/// <param name="Label">Such as "Figure 3".</param>
/// <param name="Picture">Of a figure.</param>
internal sealed record Item(string Section, string Name, string Label, Exhibit Exhibit, Picture? Picture)
{
    public string Id => $"{Section}--{Name}";
}
