using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;

namespace ChubMackerel.Assessment.Studies;

/// <summary>A measure of a procedure, pooled over the scenarios that have it.</summary>
/// <param name="WeightUsed">The share of the closed loops' weight that those scenarios have.</param>
internal sealed record PooledScore(string Procedure, string Period, string Level, Measure Measure, Score Score, double WeightUsed)
{
    public bool IsOverall => (Period, Level) == (ClosedLoopSettings.AllYears, ClosedLoopSettings.OfRisk);
}

/// <summary>
/// Adds up the measures of the weighted scenarios that have a closed loop and are no test of robustness, one scenario at a time. Procedures
/// that share a name but differ, or are scored against different levels or periods, get a row each.
/// </summary>
internal sealed class ClosedLoopPool
{
    /// <summary>Weighted sums of scores: one, or for the highest yearly risk one for each year.</summary>
    private readonly OrderedDictionary<(Variant Procedure, string Period, string Level, Measure Measure),
        (Score[] Sums, double Weight)> sums = [];
    private readonly Variants procedures = new();
    private double total;

    public int Scenarios { get; private set; }

    /// <summary>The names of procedures that do not mean the same in all the scenarios.</summary>
    public string[] Unlike => [.. procedures.Ambiguous];

    public IEnumerable<PooledScore> Rows =>
        from sum in sums
        let highest = Score.Highest(sum.Value.Sums.DefaultIfEmpty())
        select new PooledScore(
            procedures.LabelOf(sum.Key.Procedure),
            sum.Key.Period,
            sum.Key.Level,
            sum.Key.Measure,
            new Score(highest.Mean / sum.Value.Weight, highest.Se / sum.Value.Weight),
            sum.Value.Weight / total);

    public void Add(ScenarioResult result)
    {
        if (result.Scenario is not { Advice.Weight: > 0 and var weight, ClosedLoop: { IsRobustness: false } settings } scenario) return;
        Scenarios++;
        total += weight;
        foreach ((int p, NamedProcedure named) in settings.Procedures.Index())
        {
            Variant procedure = procedures.Of(named.Name, LoopDefinitions.Of(named, scenario), scenario.Name);
            foreach (Measure measure in Enum.GetValues<Measure>())
            {
                sums.TryAdd((procedure, ClosedLoopSettings.AllYears, ClosedLoopSettings.OfRisk, measure), ([], 0));
            }

            if (result.ClosedLoop?.Procedures[p] is not { } run) continue;
            foreach (LoopScore one in run.Scores().Where(one => !double.IsNaN(one.Score.Mean)))
            {
                (Score[]? before, double used) = sums.GetValueOrDefault((procedure, one.Period, one.Level, one.Measure));
                Score[] parts = one.Measure == Measure.RiskMax ? RiskByYear(one, run, settings, result.ClosedLoop.Years) : [one.Score];
                sums[(procedure, one.Period, one.Level, one.Measure)] = (
                    [.. parts.Select((part, i) => (Part: part, Sum: (before ?? []).ElementAtOrDefault(i)))
                        .Select(pair => new Score(pair.Sum.Mean + weight * pair.Part.Mean, pair.Sum.Se + weight * pair.Part.Se))],
                    used + weight);
            }
        }
    }

    private static Score[] RiskByYear(LoopScore of, ProcedureResult run, ClosedLoopSettings settings, Interval years)
    {
        int level = Array.FindIndex(settings.OtherLevels, other => other.Name == of.Level);
        return
        [
            .. settings.PeriodsTo(years.Last).First(period => period.Name == of.Period).Years.Values()
                .Select(year => Score.OfShare((level < 0 ? run.Risk : run.OtherRisks[level])[year - years.First], settings.Replicates)),
        ];
    }
}
