using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Simulation;

internal static class SimulationCheck
{
    public static bool IsValid(Scenario scenario) => scenario is { Simulation: null, ClosedLoop: null };
}
