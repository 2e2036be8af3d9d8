namespace ChubMackerel.Results;

/// <param name="Tests">By the scenario whose model is fitted to the pseudo-data.</param>
internal sealed record Simulation(string ProcessError, Named<SimulationTest> Tests, Bootstrap? Bootstrap = null);

/// <param name="FailedReplicates">Counted from 1.</param>
internal sealed record SimulationTest(
    int Replicates,
    int Converged,
    double ConvergenceRate,
    double[] FailedReplicates,
    string? Failure,
    int DiedOut,
    string? WhyNoCurvePoints,
    Keyed<Quantity, Accuracy<double[]>> Series,
    Named<Accuracy<double>> ReferencePoints,
    Named<Accuracy<double[]>>? MeanFByFleet = null,
    [Inline] FailedFits? Failed = null);

/// <summary>Of estimate / truth − 1.</summary>
/// <typeparam name="T">A number, or one for each year.</typeparam>
internal sealed record Accuracy<T>(T MedianBias, T MeanBias, T Rmse, T P05, T P95, T Coverage, T Estimates, T Intervals);

/// <summary>The commonest reason why some of many refits failed.</summary>
internal sealed record FailedFits(string? UsualFailure, Warning[]? Diagnosis = null);
