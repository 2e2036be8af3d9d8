using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The part of <see cref="ScenarioCheck"/> that looks at simulations.</summary>
internal static class SimulationCheck
{
    public static bool IsValid(Scenario scenario) => IsValid(scenario.Simulation, scenario) && LoopCheck.IsValid(scenario)
        && (scenario.Advice?.Projection?.Future.Start != ProjectionStart.ParametricBootstrap || scenario.Simulation?.Bootstrap > 0);

    /// <summary>Why a scenario cannot be fitted to another's pseudo-data, or null.</summary>
    public static string? Mismatch(EstimationScenario estimation, Scenario operating) =>
        (estimation.Stock.Ages, estimation.Stock.Years) != (operating.Stock.Ages, operating.Stock.Years)
        || estimation.Stock.LastCatchYear != operating.Stock.LastCatchYear ? "its ages or years differ"
        : estimation.Stock.YoungerPlusGroups is not [] ? "its plus group changes age"
        : estimation.Units != operating.Units ? "its units differ"
        : estimation.FleetNames is not [] && !estimation.FleetNames.SequenceEqual(operating.FleetNames) ? "its fleets differ"
        : estimation.Stock.Tags is { } tags && operating.Stock.Tags?.Rows.SequenceEqual(tags.Rows) != true ? "its tags differ"
        : estimation.IndexNames.Except(operating.IndexNames).FirstOrDefault() is { } name ? $"its index {name} is not simulated"
        : null;

    private static bool IsValid(SimulationSettings? settings, Scenario scenario) => settings is null
        || (settings.EstimateWith.All(other => CanAssess(other, scenario))
            && (long)settings.Replicates * settings.EstimateWith.Length * scenario.Stock.Years.Count <= Limits.ReplicateYears
            && (settings.ProcessError == ProcessError.None || scenario.Model is SamSettings || scenario.Advice is not null));

    public static bool CanAssess(EstimationScenario? other, Scenario operating) =>
        other is not null && ScenarioCheck.Problem(Scenario.Of(other)) is null && Mismatch(other, operating) is null;
}
