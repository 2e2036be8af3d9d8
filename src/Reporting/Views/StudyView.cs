using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>A study's scenarios as they pass by, of which only those that a report shows are kept. Its size is bounded.</summary>
internal sealed class Selection
{
    /// <summary>The summary has a row for this many scenarios, and for any later one that is shown in detail.</summary>
    public const int MostListed = 1000;

    /// <summary>A study that names none has all its scenarios in detail up to this number, and beyond it only the first.</summary>
    public const int MostInDetailUnasked = 12;

    private readonly List<Entry> listed = [];
    private readonly SortedList<int, Entry> named = [];

    public int Count { get; private set; }

    public int NotConverged { get; private set; }

    /// <param name="rank">Its place among those to show in detail, if it is one.</param>
    /// <param name="place">Where its results will be found.</param>
    public void Add(string name, bool converged, int? rank, long place)
    {
        var entry = new Entry(name, place);
        if (rank is not null) named[rank.Value] = entry;
        if (Count++ < MostListed || rank is not null) listed.Add(entry);
        if (!converged) NotConverged++;
    }

    /// <param name="study">Its scenarios are not used.</param>
    /// <param name="read">Gives the results of a scenario, from its name and place.</param>
    public StudyView View(StudyResults study, Func<string, long, ScenarioResults> read)
    {
        Entry[] chosen = [.. named.Count > 0 ? named.Values : listed.Take(Count <= MostInDetailUnasked ? Count : 1)];
        Dictionary<Entry, ScenarioResults> details = chosen.ToDictionary(entry => entry, entry => read(entry.Name, entry.Place));
        Brief[] briefs =
            [.. listed.Select(entry => new Brief(entry.Name, details.GetValueOrDefault(entry) ?? read(entry.Name, entry.Place)))];
        ScenarioResults typical = details[Array.Find(chosen, entry => details[entry].Verdict.Converged) ?? chosen[0]];
        var measures = new Measures(
            briefs.All(brief => brief.Units.AreStated) ? typical.Units : Units.Unstated, Largest(Quantity.Ssb), Largest(
                Quantity.Recruitment));
        foreach (Brief brief in briefs) brief.BiomassFactor = measures.Of(Dimension.Biomass, brief.Units).Factor;
        ReportChoice choice = study.Report ?? new();
        ScenarioView[] views = [.. chosen.Select(entry => new ScenarioView(entry.Name, details[entry], measures, choice))];
        return new StudyView(study.Name, study.Pools, views, briefs, Count, NotConverged);

        double Largest(Quantity quantity) => (typical.Fit?.Series.Find(quantity)?.Estimate ?? []).DefaultIfEmpty(1).Max();
    }

    private sealed record Entry(string Name, long Place);
}

/// <summary>All that a report is made from.</summary>
/// <param name="Details">The first of them leads the report.</param>
/// <param name="Count">Of all scenarios, listed or not.</param>
internal sealed record StudyView(string Name, Pools Pools, ScenarioView[] Details, Brief[] Briefs, int Count, int NotConverged)
{
    /// <summary>What a reader should know about the folder itself.</summary>
    public string[] Warnings { get; init; } = [];

    public ScenarioView Lead => Details[0];

    public ReportChoice Choice => Lead.Choice;

    /// <summary>Those that are overlaid: a fit that did not converge is not.</summary>
    public ScenarioView[] Sound => [.. Details.Where(scenario => scenario.Converged)];

    public ScenarioView[] Advised => [.. Details.Where(scenario => scenario.HasAdvice)];
}
