namespace ChubMackerel.Results;

/// <summary>
/// results.json. A parameter of this record, or of one within it, is a field of the file, of its schema and of any table that has the
/// record's columns. <see cref="Field"/> gives the rules, and docs/results.md the meanings.
/// </summary>
internal sealed record StudyResults(
    int Format, string Name, Named<ScenarioResults> Scenarios, [Inline] Pools Pools, ReportChoice? Report = null)
{
    public const int CurrentFormat = 1;
}

/// <summary>What is averaged over the weighted scenarios.</summary>
internal sealed record Pools(PooledProjection? Pooled = null, PooledProjection? FullPooled = null, PooledLoop? PooledClosedLoop = null);

/// <summary>Values are in the data's units, NaN marks an undefined one, and matrices are age by year.</summary>
/// <param name="Basis">Null in a file that an earlier release wrote, until it is completed from the inputs.</param>
internal sealed record ScenarioResults(
    string Title,
    [Inline] Verdict Verdict,
    Units Units,
    double[] Ages,
    double[] Years,
    int LastCatchYear,
    [Inline] Estimates? Fit = null,
    [Inline] Diagnostics? Diagnostics = null,
    Simulation? Simulation = null,
    [Inline] Advice? Advice = null,
    Forecast? Forecast = null,
    [Inline] Basis? Basis = null)
{
    /// <summary>The position of the last year with catch.</summary>
    public int Last => Array.IndexOf(Years, LastCatchYear);
}

/// <summary>How a fit went.</summary>
/// <param name="Failure">Why there is no fit.</param>
/// <param name="Lambda">Of a VPA, as is the objective.</param>
internal sealed record Verdict(
    bool Converged,
    string? Failure,
    double Nll,
    double Aic,
    string Model,
    Warning[] Warnings,
    string[] Notices,
    CheckLine[] Checks,
    double? Lambda = null,
    double? Objective = null)
{
    public const string Imported = "stock-synthesis", FinishedVpa = "finished-vpa";

    /// <summary>Whether the search minimised a penalised objective, which then stands for the nll in jitter and profiles.</summary>
    public bool IsPenalised => double.IsFinite(Objective ?? double.NaN);
}

internal sealed record Warning(string Kind, string? Parameter, string Problem, string Cure);

internal sealed record CheckLine(string Check, string? Subject, double Value, double Lowest, double Highest, string Verdict)
{
    public const string Pass = "pass", Warn = "warn";

    public bool Passes => Verdict == Pass;
}

/// <summary>The names are null, and the sizes NaN, where the study states no units.</summary>
/// <param name="Fish">How many the unit of numbers is.</param>
/// <param name="Grams">How many the unit of weight is.</param>
internal sealed record Units(string? Numbers, string? Weight, string? Biomass, double Fish, double Grams)
{
    public static Units Unstated { get; } = new(Numbers: null, Weight: null, Biomass: null, double.NaN, double.NaN);

    public bool AreStated => Fish * Grams > 0;
}

/// <summary>What the results have by year. Each part of them has some of these.</summary>
internal enum Quantity
{
    Ssb,
    Biomass,
    Recruitment,
    MeanF,
    Catch,
    Exploitation,
    Spr0,
    Numbers,
    FleetCatch,
    FemaleNumbers,
    MaleNumbers,

    /// <summary>The SSB on which a catch was set over the true one, less 1.</summary>
    SsbError,
    Landings,
    LandingsMeanF,
    Discards,
    DiscardsMeanF,
}
