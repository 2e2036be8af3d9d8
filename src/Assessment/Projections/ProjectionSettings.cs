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
    public ProjectionStart Start { get; init; }

    public BiologyRule Biology { get; init; }

    public Interval? BiologyYears { get; init; }

    /// <summary>Whether the ages after recruitment have the model's process error.</summary>
    public bool SurvivalError { get; init; } = true;

    public bool MeanCorrected { get; init; }

    /// <summary>Of log recruits about the curve, in the long run.</summary>
    public double? RecruitmentSd { get; init; }

    public double? Autocorrelation { get; init; }

    /// <summary>If given, recruitment errors are drawn from the residuals of these years, and not from a normal distribution.</summary>
    public Interval? ResampledYears { get; init; }

    public string RecruitmentError => ResampledYears is null ? "lognormal" : "resampled";

    public EnvironmentSeries? Environment { get; init; }

    /// <summary>Whether the future's weight, maturity and M are on average those of a window, and so have its reference points.</summary>
    public bool KeepsBiologyOf(Window window) =>
        Biology != BiologyRule.DensityDependent && (BiologyYears ?? window.BiologyYears) == window.BiologyYears;
}

/// <param name="Values">From the stock's first year to the last projected one; NaN where a past year has none.</param>
/// <param name="Effect">On log recruits, of one unit of the series. Null if it is to be estimated from the residuals.</param>
internal sealed record EnvironmentSeries(double[] Values, double? Effect);
