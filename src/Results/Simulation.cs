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

internal sealed record ClosedLoop(
    double[] Years,
    int FirstPolicyYear,
    int Replicates,
    double RiskLevel,
    double ImplementationSd,
    double MaxF,
    Named<Procedure> Procedures,
    TruePoints? TruePoints = null);

internal sealed record TruePoints(double Fmsy, double SsbMsy);

/// <summary>It has either a failure or an outcome.</summary>
internal sealed record Procedure(string Description, string? Failure, [Inline] ProcedureOutcome? Outcome = null);

internal sealed record ProcedureOutcome(
    int Assessments,
    int FailedAssessments,
    int ReplicatesWithoutOwnPoints,
    Keyed<LoopMeasure, Score> Measures,
    double[] Risk,
    [Inline] Keyed<Quantity, Fan> Fans,
    [Inline] FailedFits? Failed = null);

internal enum LoopMeasure
{
    Risk,
    RiskEver,
    MeanCatch,
    CatchVariability,
    YearsClosed,
    MeanSsb,
    KobeGreen,
    KobeYellow,
    KobeOrange,
    KobeRed,
    CatchNotTaken,
}

/// <param name="Se">The Monte Carlo error.</param>
internal sealed record Score(double Mean, double Se);

internal sealed record PooledLoop(int Scenarios, string[] Unlike, Named<PooledProcedure> Procedures);

internal sealed record PooledProcedure(Keyed<LoopMeasure, PooledScore> Measures);

internal sealed record PooledScore([Inline] Score Score, double WeightUsed);
