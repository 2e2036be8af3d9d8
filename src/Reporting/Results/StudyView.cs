using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Reporting.Results;

/// <summary>A study's scenarios as they pass by, of which only those that a report shows are kept. Its size is bounded.</summary>
internal sealed class Selection
{
    /// <summary>The summary has a row for this many scenarios, and for any later one that is shown in detail.</summary>
    public const int MostListed = 1000;

    /// <summary>A study that names none has all its scenarios in detail up to this number, and beyond it only the first.</summary>
    public const int MostInDetailUnasked = 12;

    private readonly List<Entry> listed = [];
    private readonly List<Scenario> first = [];
    private readonly SortedList<int, Scenario> named = [];

    public int Count { get; private set; }

    public int NotConverged { get; private set; }

    /// <param name="place">Where the scenario's results will be found.</param>
    public void Add(Scenario scenario, bool converged, long place)
    {
        if (Count < MostInDetailUnasked) first.Add(scenario);
        if (scenario.ReportRank is { } rank) named[rank] = scenario;
        if (Count++ < MostListed || scenario.ReportRank is not null) listed.Add(new(Listing.Of(scenario), place));
        if (!converged) NotConverged++;
    }

    /// <param name="study">The members of results.json other than the scenarios.</param>
    /// <param name="read">Gives the results at a place.</param>
    /// <param name="describe">Puts a scenario's settings into words.</param>
    public StudyView View(Node study, Func<long, Node> read, Func<Scenario, IEnumerable<string>> describe)
    {
        Scenario[] chosen = [.. named.Count > 0 ? named.Values : first.Take(Count <= MostInDetailUnasked ? Count : 1)];
        Node[] results = [.. chosen.Select(scenario => read(listed.Find(entry => entry.Listing.Name == scenario.Name)!.Place))];
        int typical = Math.Max(0, Array.FindIndex(results, result => result["converged"].Flag));
        Units? units = listed.TrueForAll(entry => entry.Listing.Units is not null) ? chosen[typical].Units : null;
        var measures = new Measures(units, Largest(Quantity.Ssb), Largest(Quantity.Recruitment));
        return new StudyView(
            study,
            [.. chosen.Select((scenario, i) => new ScenarioView(scenario, results[i], [.. describe(scenario)], measures))],
            [.. listed.Select(entry => new Brief(entry.Listing, read(entry.Place), measures))],
            Count,
            NotConverged);

        double Largest(Quantity quantity) => results[typical]["series"][quantity.Key]["estimate"].Numbers().DefaultIfEmpty(1).Max();
    }

    private sealed record Entry(Listing Listing, long Place);
}

/// <summary>All that a report is made from.</summary>
/// <param name="Study">The members of results.json other than the scenarios.</param>
/// <param name="Details">The first of them leads the report.</param>
/// <param name="Count">Of all scenarios, listed or not.</param>
internal sealed record StudyView(Node Study, ScenarioView[] Details, Brief[] Briefs, int Count, int NotConverged)
{
    /// <summary>What a reader should know about the folder itself.</summary>
    public string[] Warnings { get; init; } = [];

    public ScenarioView Lead => Details[0];

    /// <summary>Those that are overlaid: a fit that did not converge is not.</summary>
    public ScenarioView[] Sound => [.. Details.Where(scenario => scenario.Converged)];

    public ScenarioView[] Advised => [.. Details.Where(scenario => scenario.HasAdvice)];
}
