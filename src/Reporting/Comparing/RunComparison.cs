using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>Something that two runs have differently, in words. Null means that a run lacks it.</summary>
internal sealed record Difference(string Key, string? A, string? B);

/// <summary>How one scenario differs between two runs.</summary>
/// <param name="NameInB">The same as in A, unless each run has just one scenario or the user has paired two.</param>
internal sealed record ScenarioComparison(
    string Name, string NameInB, bool ConvergedInA, bool ConvergedInB, Difference[] Settings, DataChange[] Data, Moves Moves)
{
    public bool IsSame => Settings.Length + Data.Length == 0 && ConvergedInA == ConvergedInB && !Moves.Any;
}

/// <summary>Two runs side by side. Scenarios are matched by name, and compared one at a time.</summary>
/// <param name="only">The one pair to compare, if the user has chosen one.</param>
internal sealed class RunComparison(IFinishedRun a, IFinishedRun b, (string InA, string InB)? only = null)
{
    public IFinishedRun A => a;

    public IFinishedRun B => b;

    public string[] OnlyInA => ArePaired ? [] : [.. a.Names.Except(b.Names)];

    public string[] OnlyInB => ArePaired ? [] : [.. b.Names.Except(a.Names)];

    private bool ArePaired => only is not null || (a.Names.Count == 1 && b.Names.Count == 1);

    /// <summary>The program's versions, and the data files by their SHA-256.</summary>
    public Difference[] Sources() => Differences(a.Sources(), b.Sources());

    /// <summary>Each cell of the table that is pooled over scenarios.</summary>
    public Move[] Pooled() => PooledMoves.OfRisks(a, b);

    /// <summary>Each measure of the closed loops that are pooled.</summary>
    public Move[] PooledClosedLoop() => PooledMoves.OfMeasures(a, b);

    public IEnumerable<(string InA, string InB)> Pairs() =>
        ArePaired ? [only ?? (a.Names.First(), b.Names.First())] : a.Names.Intersect(b.Names).Select(name => (name, name));

    public IEnumerable<ScenarioComparison> Scenarios()
    {
        foreach ((string name, string nameInB) in Pairs())
        {
            ScenarioResults before = a.ResultsOf(name);
            ScenarioResults after = b.ResultsOf(nameInB);
            yield return new ScenarioComparison(
                name,
                nameInB,
                before.Verdict.Converged,
                after.Verdict.Converged,
                a.StatedSettings(name) is { } statedInA && b.StatedSettings(nameInB) is { } statedInB
                    ? Differences(statedInA, statedInB)
                    : Differences(before.Basis!.Settings, after.Basis!.Settings),
                [.. DataChange.Between(before, after)],
                new Moves(before, after, SectionChange.Between(a.JsonOf(name), b.JsonOf(nameInB))));
        }
    }

    private static Difference[] Differences(OrderedDictionary<string, string> before, OrderedDictionary<string, string> after) =>
    [
        .. before.Keys.Union(after.Keys).Select(key => new Difference(key, before.GetValueOrDefault(key), after.GetValueOrDefault(key)))
            .Where(difference => difference.A != difference.B),
    ];
}
