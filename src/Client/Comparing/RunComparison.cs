using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Comparing;

/// <summary>Something that two runs have differently, in words. Null means that a run lacks it.</summary>
internal sealed record Difference(string Key, string? A, string? B);

/// <summary>How one scenario differs between two runs.</summary>
/// <param name="NameInB">The same as in A, unless each run has just one scenario.</param>
internal sealed record ScenarioComparison(
    string Name, string NameInB, bool ConvergedInA, bool ConvergedInB, Difference[] Settings, DataChange[] Data, Moves Moves)
{
    public bool IsSame => Settings.Length + Data.Length == 0 && ConvergedInA == ConvergedInB && !Moves.Any;
}

/// <summary>Two runs side by side. Scenarios are matched by name, and compared one at a time.</summary>
internal sealed class RunComparison(StoredRun a, StoredRun b)
{
    public StoredRun A => a;

    public StoredRun B => b;

    public string[] OnlyInA => ArePaired ? [] : [.. a.Names.Except(b.Names)];

    public string[] OnlyInB => ArePaired ? [] : [.. b.Names.Except(a.Names)];

    private bool ArePaired => a.Names.Count == 1 && b.Names.Count == 1;

    /// <summary>The program's versions, and the data files by their SHA-256.</summary>
    public Difference[] Sources() => Differences(SourcesOf(a), SourcesOf(b));

    /// <summary>Each cell of the table that is pooled over scenarios.</summary>
    public Move[] Pooled() => PooledMoves.OfRisks(a, b);

    /// <summary>Each measure of the closed loops that are pooled.</summary>
    public Move[] PooledClosedLoop() => PooledMoves.OfMeasures(a, b);

    public IEnumerable<ScenarioComparison> Scenarios()
    {
        FlatSettings settingsA = new(a.StudyPath), settingsB = new(b.StudyPath);
        Dictionary<string, int> numbersInB = Enumerable.Range(0, b.Names.Count).ToDictionary(settingsB.NameOf);
        foreach ((int i, Scenario before) in a.Study.Scenarios().Index())
        {
            if (!numbersInB.TryGetValue(before.Name, out int j) && !ArePaired) continue;
            Scenario after = b.Study.Scenarios().ElementAt(j);
            (Node resultsA, Node resultsB) = (a.ResultsOf(before), b.ResultsOf(after));
            yield return new ScenarioComparison(
                before.Name,
                after.Name,
                resultsA["converged"].Flag,
                resultsB["converged"].Flag,
                Differences(settingsA.Of(i), settingsB.Of(j)),
                [.. DataChange.Between(before, after)],
                new Moves(new Side(before, resultsA), new Side(after, resultsB)));
        }
    }

    private static OrderedDictionary<string, string> SourcesOf(StoredRun run)
    {
        var sources = new OrderedDictionary<string, string>();
        if (run.Record["version"].Text is { } version) sources["version"] = version;
        if (run.Record["engine"].Text is { } engine) sources["engine"] = engine;
        foreach (InputCopy copy in run.Study.Files.Copies().Skip(1)) sources[copy.Name] = copy.Sha256;
        return sources;
    }

    private static Difference[] Differences(OrderedDictionary<string, string> before, OrderedDictionary<string, string> after) =>
    [
        .. before.Keys.Union(after.Keys).Select(key => new Difference(key, before.GetValueOrDefault(key), after.GetValueOrDefault(key)))
            .Where(difference => difference.A != difference.B),
    ];
}
