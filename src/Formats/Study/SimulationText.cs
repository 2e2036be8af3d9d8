using ChubMackerel.Assessment.Simulation;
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
            + $"risk_level {loop.RiskLevel}, implementation_sd {loop.Implementation.Sd}, max_f {loop.Implementation.MaxF}";
        foreach (NamedProcedure procedure in loop.Procedures) yield return $"procedure {procedure.Name}: {Describe(procedure)}";
    }

    public static string Describe(ProcessError error) => error switch
    {
        ProcessError.None => "observation error about the fitted stock",
        ProcessError.Numbers => "observation error, and fresh process error in numbers under the fitted F",
        _ => "observation error, and fresh process error in numbers and F",
    };

    public static string Describe(NamedProcedure named) => $"{AdviceText.Describe(named.Procedure.Policy, [])}; " + (named.Assessor is null
        ? "perfect knowledge"
        : $"assessed by {named.Assessor.Name} with a lag of {Words.Count(named.Procedure.Lag, "year")}, "
          + $"falling back on {named.Procedure.Fallback} * last year's advice");
}
