using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Projections;

/// <summary>All that one replicate knows of a stock as it enters the first projected year.</summary>
/// <param name="Survivors">Those of the year before, a year older, without process error and without the recruits to come.</param>
/// <param name="ReferenceValues">The quantities that an <see cref="Amount"/> can be a multiple of.</param>
internal sealed record Outlook(
    LifeTable Life, RecruitmentCurve Curve, double[] Survivors, ProcessErrors Errors, IReadOnlyDictionary<string, double> ReferenceValues)
{
    /// <summary>The reference points that the fit has, but this replicate does not. Their values are stand-ins.</summary>
    public string[] Lacks { get; init; } = [];

    /// <summary>The numbers of any first years that were estimated from indices alone. They stand as they are.</summary>
    public double[][] Known { get; init; } = [];

    /// <summary>One for each year from spawning to recruitment, oldest first: the SSB behind the first years' recruits.</summary>
    public double[] PastSsb { get; init; } = [];

    /// <summary>The recruits of the year before, for a settlement that takes them in a year late.</summary>
    public double PastRecruits { get; init; }

    /// <summary>Null where weight and maturity stay as in the life table.</summary>
    public FutureBiology? Biology { get; init; }

    /// <summary>How log F at age moves about the life table's pattern; null where it does not.</summary>
    public AgeProcess? Selectivity { get; init; }

    /// <summary>Their years are counted from the first projected one.</summary>
    public Shift[] Shifts { get; init; } = [];

    /// <summary>They are taken in place of current F, before any policy begins.</summary>
    public KnownCatch[] KnownCatches { get; init; } = [];

    /// <summary>The curve is given SSB plus this, but no more than the cap.</summary>
    public double SsbOffset { get; init; }

    public double SsbCap { get; init; } = double.MaxValue;

    /// <summary>The fishing of which the reference F are multiples, where that is not the life table's.</summary>
    public Season[]? ReferenceFishing { get; init; }

    public Forecast? Forecast { get; init; }

    /// <summary>The survivors that there would be if there had never been any fishing, where that is known.</summary>
    public double[]? Unfished { get; init; }
}

/// <summary>
/// Log recruits depart from the curve by d + what is added, where d = ρ × last year's d + an innovation. Older fish have independent
/// errors.
/// </summary>
/// <param name="RecruitmentSd">Of a normal innovation.</param>
/// <param name="LastDeviation">d in the last year that was estimated.</param>
/// <param name="SurvivalSd">Of log N in each cell.</param>
internal sealed record ProcessErrors(double RecruitmentSd, double Autocorrelation, double LastDeviation, double[] SurvivalSd)
{
    /// <summary>If there are any, innovations are drawn from these instead.</summary>
    public double[] Resampled { get; init; } = [];

    /// <summary>If above 0, they are drawn by <see cref="BackwardBlocks"/> of so many years.</summary>
    public int BlockYears { get; init; }

    /// <summary>
    /// If those are of some years only, the innovations of all years. A mean correction is theirs, so that a regime stays one.
    /// </summary>
    public double[]? OfAllYears { get; init; }

    /// <inheritdoc cref="Fits.ProcessModel.SurvivalShift"/>
    public double SurvivalShift { get; init; }

    /// <summary>Whether the curve is to be the long-run mean of recruitment, and not its median.</summary>
    public bool MeanCorrected { get; init; }

    /// <summary>Whether the first year's d is drawn with the long-run SD, as if nothing were known of the year before.</summary>
    public bool StartsAfresh { get; init; }

    /// <summary>What is added to log recruits in each projected year, if anything: the environment's effect.</summary>
    public double[] Added { get; init; } = [];

    /// <summary>log E[exp(d)] in the long run, where d = Σ ρᵏ × an innovation. For normal errors it is half the variance of d.</summary>
    public double LogMeanFactor() => Resampled.Length == 0
        ? 0.5 * RecruitmentSd * RecruitmentSd / (1 - Autocorrelation * Autocorrelation)
        : Enumerable.Range(0, 2000).Select(k => Math.Pow(Autocorrelation, k)).TakeWhile(share => Math.Abs(share) > 1e-9)
            .Sum(share => Math.Log((OfAllYears ?? Resampled).Average(innovation => Math.Exp(share * innovation))));
}

/// <summary>Where a projection's replicates start.</summary>
internal abstract record Origin
{
    /// <summary>Gives the outlook of each replicate, by its number.</summary>
    /// <param name="named">The quantities that its reference values must hold, besides its latest SSB and catch.</param>
    public abstract Func<int, Outlook> Open(long seed, string[] named, CancellationToken cancellation);
}

/// <summary>The replicates take some outlooks in turn.</summary>
internal sealed record GivenOrigin(Outlook[] Outlooks) : Origin
{
    public override Func<int, Outlook> Open(long seed, string[] named, CancellationToken cancellation) =>
        replicate => Outlooks[replicate % Outlooks.Length];
}
