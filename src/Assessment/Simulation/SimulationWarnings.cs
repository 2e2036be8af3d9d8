using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Simulation;

internal static class SimulationWarnings
{
    public static IEnumerable<Warning> Of(ScenarioResult _) => [];
}
