namespace ChubMackerel.Assessment.Simulation;

internal sealed record SimulationSettings(int Replicates);

internal sealed record ClosedLoopSettings(int Replicates);
