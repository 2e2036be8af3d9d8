namespace ChubMackerel.Results;

/// <param name="LeavesOut">The errors that full uncertainty would add, in words.</param>
/// <param name="Replicates">0 for one path without random error.</param>
/// <param name="Weight">The scenario's, in the pooled table.</param>
/// <param name="Levels">The SSB that each name stands for.</param>
internal sealed record Projection(
    string Values,
    string Uncertainty,
    string[] LeavesOut,
    double[] Years,
    int FirstPolicyYear,
    int Replicates,
    double QuantileError,
    double Weight,
    Assumptions Assumptions,
    Named<double> Levels,
    Named<Policy> Policies,
    LargestCatch? LargestCatch = null);

internal sealed record Assumptions(
    string StartingStates,
    string Biology,
    double[] BiologyYears,
    string RecruitmentError,
    bool MeanCorrected,
    double RecruitmentSd,
    double Autocorrelation,
    double EnvironmentEffect,
    double[] SurvivalSd,
    DensityDependence? DensityDependence = null,
    BiologyProcess? BiologyProcess = null,
    Named<double>? KnownCatch = null);

internal sealed record BiologyProcess(AgeProcess Weight, AgeProcess Maturity, double Spr0Change);

/// <param name="Sd">Of past log weight, or maturity, at each age. The start, the density's slope and the shocks are in these.</param>
internal sealed record AgeProcess(double OfAge, double OfCohort, double OfDensity, double[] Sd, double[] Start, double[] ShockSd);

internal sealed record DensityDependence(Regressions Weight, Regressions Maturity);

/// <summary>One for each age.</summary>
internal sealed record Regressions(double[] Intercept, double[] Slope, double[] RSquared, double[] Deviation, double[] Persistence);

/// <summary>It has either a failure or an outcome.</summary>
internal sealed record Policy(string Description, string? Failure, [Inline] PolicyOutcome? Outcome = null);

internal sealed record PolicyOutcome(
    double[] ProbabilityAboveLatestSsb,
    Named<Probabilities> ProbabilityAbove,
    double[] CatchNotTaken,
    int ReplicatesWithoutOwnPoints,
    [Inline] Keyed<Quantity, Fan> Fans,
    Named<Fan>? CatchByFleet = null);

/// <param name="Se">The Monte Carlo error.</param>
internal sealed record Probabilities(double[] Probability, double[] Se);

internal sealed record Fan(double[] Mean, double[] Median, double[] P05, double[] P95);

internal sealed record LargestCatch(
    double Catch, double Risk, double RiskLimit, double Level, double CatchNotTaken, double[] Years, string? Failure,
        Named<double>? CatchByFleet = null);

/// <param name="LeftOut">The first weighted scenarios that lack a policy.</param>
/// <param name="Unlike">The names that mean several things. Each meaning has a row, as "NAME (as in SCENARIO)".</param>
internal sealed record PooledProjection(
    string Values, int Scenarios, string[] LeftOut, string[] Unlike, double[] Years, Named<PooledPolicy> Policies);

internal sealed record PooledPolicy(string Description, double[] ProbabilityAboveLatestSsb, Named<PooledLevel> ProbabilityAbove);

internal sealed record PooledLevel(string Level, [Inline] Probabilities Above, double WeightUsed);
