using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Projections;

/// <param name="Replicates">0 for one path without random error.</param>
/// <param name="Levels">Of SSB. The first is the latest SSB.</param>
internal sealed record ProjectionSettings(
    int FirstPolicyYear,
    int LastYear,
    int Replicates,
    FutureSettings Future,
    Policy[] Policies,
    string[] PolicyNames,
    Amount[] Levels,
    string[] LevelNames,
    RiskLimit? LargestCatch)
{
    /// <summary>The table behind a policy's fleet share, by the policy's name. Its mean over the years of current F may differ.</summary>
    public IReadOnlyDictionary<string, string> ShareTables { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether the same policies are projected with full uncertainty too, because the study has not chosen.</summary>
    public bool ShowsFull { get; init; }
}

/// <summary>The catch in weight of a calendar year between the data and the first policy year.</summary>
internal sealed record KnownCatch(int Year, double Catch);

/// <summary>Factors on what nature would otherwise give, from a year until the next shift. Maturity stays at most 1.</summary>
internal sealed record Shift(int Year, double Weight, double Maturity, double Recruitment)
{
    public double NaturalMortality { get; init; } = 1;

    /// <param name="shifts">In the order of their years.</param>
    public static Shift? In(Shift[] shifts, int year) => shifts is [] ? null : shifts.LastOrDefault(shift => shift.Year <= year);
}

internal enum ProjectionStart
{
    Estimates,

    /// <summary>Each replicate draws states and parameters from their joint normal approximation.</summary>
    JointDraws,

    /// <summary>The replicates take a VPA's bootstrap refits in turn.</summary>
    Bootstrap,

    /// <summary>They take the refits to pseudo-data in turn.</summary>
    ParametricBootstrap,
}

/// <summary>What a projection assumes of nature. Whatever is null is taken from the assessment.</summary>
internal sealed record FutureSettings
{
    /// <summary>
    /// Whether each replicate also draws its stock-recruit curve with its SD and autocorrelation, the parameters of its biology, and
    /// changes in selectivity. The rest of the settings are then as <see cref="MadeFull"/> leaves them.
    /// </summary>
    public bool IsFull { get; init; }

    public string Uncertainty => IsFull ? "full" : "stated";

    public ProjectionStart Start { get; init; }

    public BiologyRule Biology { get; init; }

    public Interval? BiologyYears { get; init; }

    /// <summary>Whether the ages after recruitment have the model's process error.</summary>
    public bool SurvivalError { get; init; } = true;

    /// <summary>Whether selectivity drifts although the uncertainty is not full.</summary>
    public bool VariesSelectivity { get; init; }

    public bool MeanCorrected { get; init; }

    /// <summary>Of log recruits about the curve, in the long run.</summary>
    public double? RecruitmentSd { get; init; }

    public double? Autocorrelation { get; init; }

    /// <summary>If given, recruitment errors are drawn from the residuals of these years, and not from a normal distribution.</summary>
    public Interval? ResampledYears { get; init; }

    /// <summary>If above 0, those are resampled backward, in blocks of so many years.</summary>
    public int BlockYears { get; init; }

    public string RecruitmentError => ResampledYears is null ? "lognormal" : BlockYears > 0 ? "backward" : "resampled";

    public EnvironmentSeries? Environment { get; init; }

    public KnownCatch[] KnownCatches { get; init; } = [];

    /// <summary>By calendar year, in order.</summary>
    public Shift[] Shifts { get; init; } = [];

    /// <summary>Whether biology is that of some years, and not fitted to all of them after the assessment.</summary>
    public bool IsOfPeriod => Biology is BiologyRule.Mean or BiologyRule.Resampled or BiologyRule.Model;

    public bool HasBiologyProcess => Biology is BiologyRule.Process or BiologyRule.DensityProcess;

    /// <summary>Whether the future's weight, maturity and M are on average those of a window, and so have its reference points.</summary>
    public bool KeepsBiologyOf(Window window) =>
        IsOfPeriod && (BiologyYears ?? window.BiologyYears) == window.BiologyYears;

    /// <summary>With every error that can be estimated. What it assumes of recruitment, catches and shifts stays.</summary>
    public FutureSettings MadeFull(Stock stock) => this with
    {
        IsFull = true,
        Start = Start == ProjectionStart.Estimates ? ProjectionStart.JointDraws : Start,
        SurvivalError = true,
        Biology = HasBiologyProcess ? Biology : BiologyRule.DensityProcess,
        BiologyYears = IsOfPeriod ? stock.Years with { Last = stock.LastCatchYear } : BiologyYears,
    };

    /// <summary>From the estimates, and without anything that belongs to particular years.</summary>
    public FutureSettings InTheLongRun() => this with
    {
        IsFull = false,
        VariesSelectivity = false,
        Start = ProjectionStart.Estimates,
        Biology = Biology == BiologyRule.Model ? BiologyRule.Mean : Biology,
        Environment = null,
        KnownCatches = [],
        Shifts = [],
    };
}

/// <param name="Values">From the stock's first year to the last projected one; NaN where a past year has none.</param>
/// <param name="Effect">On log recruits, of one unit of the series. Null if it is to be estimated from the residuals.</param>
internal sealed record EnvironmentSeries(double[] Values, double? Effect);
