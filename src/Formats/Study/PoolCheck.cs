using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>Checks, one scenario at a time, that those with a weight have probability tables that can be pooled.</summary>
internal sealed class PoolCheck
{
    private Scenario? first, firstLoop;

    /// <param name="weightAt">Where the scenario's weight is set.</param>
    public void Add(Scenario scenario, Place weightAt)
    {
        if (scenario.Advice is not { Weight: > 0 }) return;
        first ??= scenario;
        if (Shape(scenario) != Shape(first))
        {
            throw new InputException(
                weightAt,
                $"scenarios {first.Name} and {scenario.Name} cannot be pooled, because their projected years, policies or levels differ.",
                "Give them the same last year with catch, last_year, and names of policies and levels; or give one of them weight = 0.");
        }

        if (scenario.ClosedLoop is null or { IsRobustness: true } || LoopShape(scenario) == LoopShape(firstLoop ??= scenario)) return;
        throw new InputException(
            weightAt,
            $"the closed loops of {firstLoop.Name} and {scenario.Name} cannot be pooled, because their first years, units or procedures "
                + "differ.",
            "Give them the same first_policy_year, units and names of procedures; or give one of them weight = 0.");
    }

    private static (int, string?, string) LoopShape(Scenario scenario) => (
    scenario.Advice!.Projection!.FirstPolicyYear,
    scenario.Units?.Biomass,
    string.Join('\n', scenario.ClosedLoop!.Procedures.Select(procedure => procedure.Name).Order(StringComparer.Ordinal)));

    private static (int, int, string, string) Shape(Scenario scenario) => (
        scenario.Stock.LastCatchYear,
        scenario.Advice!.Projection!.LastYear,
        string.Join('\n', scenario.Advice.Projection.PolicyNames.Order(StringComparer.Ordinal)),
        string.Join('\n', scenario.Advice.Projection.LevelNames.Order(StringComparer.Ordinal)));
}
