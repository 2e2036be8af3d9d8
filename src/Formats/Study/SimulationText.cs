using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>A scenario's simulations in words, with every default spelt out.</summary>
internal static class SimulationText
{
    public static IEnumerable<string> Describe(Scenario scenario)
    {
        if (scenario.Simulation is { } simulation)
        {
            yield return $"simulation: {Words.Count(simulation.Replicates, "replicate")} with {Describe(simulation.ProcessError)}"
                + string.Concat(simulation.EstimateWith.Select((other, i) => $"{(i == 0 ? ", fitted by" : ",")} {other.Name}"))
                + $"; {simulation.Export} exported; parametric bootstrap of {Words.Count(simulation.Bootstrap, "refit")}";
        }

        if (scenario.ClosedLoop is not { } loop) yield break;
        yield return $"closed loop: {(loop.Replicates > 0 ? Words.Count(loop.Replicates, "replicate") : "one path without random error")}, "
            + $"risk_level {loop.RiskLevel}, implementation_sd {loop.Implementation.Sd}, max_f {loop.Implementation.MaxF}"
            + (loop.Implementation.Bias == 1 ? "" : $", implementation_bias {loop.Implementation.Bias}")
            + (loop.Implementation.ReportedShare == 1 ? "" : $", reported_share {loop.Implementation.ReportedShare}")
            + string.Concat(scenario.IndexNames.Zip(loop.Implementation.CatchabilityDrift).Where(one => one.Second != 0)
                .Select(one => $", q of {one.First} drifting by {one.Second}"))
            + (loop.IsRobustness ? "; a test of robustness" : "");
        foreach (NamedProcedure procedure in loop.Procedures) yield return $"procedure {procedure.Name}: {Describe(procedure, scenario)}";
        if (scenario.ReferenceSet is not [])
        {
            yield return $"reference set: "
                + $"{string.Join(", ", scenario.ReferenceSet.Select(member => $"{member.Name} (weight {member.Advice!.Weight})"))}";
        }
    }

    public static string Describe(ProcessError error) => error switch
    {
        ProcessError.None => "observation error about the fitted stock",
        ProcessError.Numbers => "observation error, and fresh process error in numbers under the fitted F",
        _ => "observation error, and fresh process error in numbers and F",
    };

    /// <param name="tuned">The values that tuning chose, in place of those stated.</param>
    public static string Describe(NamedProcedure named, Scenario scenario, RuleValue[]? tuned = null)
    {
        Procedure procedure = named.Procedure.With(tuned ?? []);
        string lagged = $"with a lag of {Words.Count(procedure.Lag, "year")}{(procedure.HasFresherIndices ? " and fresher indices" : "")}, "
            + $"falling back on {procedure.Fallback} * last year's advice";
        string?[] parts =
        [
            $"{procedure.Rule} rule with {Describe(procedure.Values)}" + (procedure.Every > 1 ? $", set every {procedure.Every} years" : "")
                + (procedure.IsFreeBelowTrigger ? ", free of its limits below the trigger" : ""),
            procedure.Shares is { } shares
                ? $"shared as {string.Join(", ", scenario.FleetNames.Zip(shares, (fleet, share) => $"{fleet} {100 * share:g3}%"))}" : null,
            named.Assessor is { } assessor ? $"{(named.IsShortCut ? "a short cut for being " : "")}assessed by {assessor.Name} {lagged}"
                : procedure.Indices is not []
                    ? $"from {string.Join(", ", procedure.Indices.Select(k => scenario.IndexNames[k]))} against "
                        + $"{procedure.ReferenceYears}, {lagged}"
                : procedure.Rule is StockRule ? "perfect knowledge"
                : null,
            named.Grid is [] ? null : $"a grid of {string.Join(" × ", named.Grid.Select(axis => $"{axis.Values.Length} {axis.Key}"))}",
            named.Goal is { } goal
                ? $"{(tuned is null ? "to be " : "")}tuned to a risk_max of {goal.RiskMax} (period {goal.Period}, level {goal.Level})"
                : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    public static string Describe(RuleValue[] values) => string.Join(", ", values.Select(value => $"{value.Key} = {value.Amount}"));
}
