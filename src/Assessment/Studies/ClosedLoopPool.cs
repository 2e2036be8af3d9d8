using ChubMackerel.Assessment.Simulation;

namespace ChubMackerel.Assessment.Studies;

/// <summary>A measure of a procedure, pooled over the scenarios that have it.</summary>
/// <param name="Score">Scenarios share their random numbers, so the error is the weighted mean of theirs, an upper bound.</param>
/// <param name="WeightUsed">The share of the closed loops' weight that those scenarios have.</param>
internal sealed record PooledScore(string Procedure, Measure Measure, Score Score, double WeightUsed);

/// <summary>
/// Adds up the measures of the weighted scenarios that have a closed loop, one scenario at a time. Procedures that share a name but
/// differ, or are scored against different risk levels, get a row each.
/// </summary>
internal sealed class ClosedLoopPool
{
    private readonly OrderedDictionary<(Variant Procedure, Measure Measure), (double Mean, double Se, double Weight)> sums = [];
    private readonly Variants procedures = new();
    private double total;

    public int Scenarios { get; private set; }

    /// <summary>The names of procedures that do not mean the same in all the scenarios.</summary>
    public string[] Unlike => [.. procedures.Ambiguous];

    public IEnumerable<PooledScore> Rows => sums.Select(sum => new PooledScore(
        procedures.LabelOf(sum.Key.Procedure),
        sum.Key.Measure,
        new Score(sum.Value.Mean / sum.Value.Weight, sum.Value.Se / sum.Value.Weight),
        sum.Value.Weight / total));

    /// <summary>Equal for procedures that are the same, and whose risks are of the same level.</summary>
    public static string DefinitionOf(NamedProcedure named, Scenario scenario) => string.Join(
        ';',
        Definitions.OfPolicy(named.Procedure.Policy, scenario.Units),
        Definitions.OfWeight(scenario.ClosedLoop!.RiskLevel, scenario.Units),
        named.Assessor is null
            ? ""
            : $"{named.Procedure.Lag} {named.Procedure.Fallback} {(named.NamesAssessor ? named.Assessor.Name : "")}");

    public void Add(ScenarioResult result)
    {
        if (result.Scenario is not { Advice.Weight: > 0 and var weight, ClosedLoop: { } settings } scenario) return;
        Scenarios++;
        total += weight;
        foreach ((int p, NamedProcedure named) in settings.Procedures.Index())
        {
            Variant procedure = procedures.Of(named.Name, DefinitionOf(named, scenario), scenario.Name);
            foreach (Measure measure in Enum.GetValues<Measure>())
            {
                (double mean, double se, double used) = sums.GetValueOrDefault((procedure, measure));
                Score score = result.ClosedLoop?.Procedures[p] is { Failure: null } run ? run.Measures[(int)measure] : new(double.NaN, 0);
                sums[(procedure, measure)] =
                    double.IsNaN(score.Mean) ? (mean, se, used) : (mean + weight * score.Mean, se + weight * score.Se, used + weight);
            }
        }
    }
}
