using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>A measure of a procedure, pooled over the scenarios that have it.</summary>
/// <param name="Score">Scenarios share their random numbers, so the error is the weighted mean of theirs, an upper bound.</param>
/// <param name="WeightUsed">The share of the closed loops' weight that those scenarios have.</param>
internal sealed record PooledScore(string Procedure, Measure Measure, Score Score, double WeightUsed);

/// <summary>Adds up the measures of the weighted scenarios that have a closed loop, one scenario at a time.</summary>
internal sealed class ClosedLoopPool
{
    private readonly OrderedDictionary<(string Procedure, Measure Measure), (double Mean, double Se, double Weight)> sums = [];
    private double total;

    public int Scenarios { get; private set; }

    public IEnumerable<PooledScore> Rows => sums.Select(sum => new PooledScore(
        sum.Key.Procedure, sum.Key.Measure, new(
            sum.Value.Mean / sum.Value.Weight, sum.Value.Se / sum.Value.Weight), sum.Value.Weight / total));

    public void Add(ScenarioResult result)
    {
        if (result.Scenario is not { Advice.Weight: > 0 and var weight, ClosedLoop: { } settings }) return;
        (Scenarios, total) = (Scenarios + 1, total + weight);
        foreach ((int p, NamedProcedure procedure) in settings.Procedures.Index())
        {
            foreach (Measure measure in Enum.GetValues<Measure>())
            {
                (double mean, double se, double used) = sums.GetValueOrDefault((procedure.Name, measure));
                Score score = result.ClosedLoop?.Procedures[p] is { Failure: null } run ? run.Measures[(int)measure] : new(double.NaN, 0);
                sums[(procedure.Name, measure)] =
                    double.IsNaN(score.Mean) ? (mean, se, used) : (mean + weight * score.Mean, se + weight * score.Se, used + weight);
            }
        }
    }
}
