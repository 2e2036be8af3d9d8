using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>How the yearly steps in log F correlate between the states a and a′.</summary>
internal enum FCorrelation
{
    /// <summary>ρ^|a − a′|</summary>
    Ar1,

    /// <summary>ρ for every pair.</summary>
    Compound,
    None,

    /// <summary>There is no random walk: mean log F, and each state's departure from it, return to levels of their own.</summary>
    Separable,
}

/// <summary>What recruitment is centred on where it has no curve.</summary>
internal enum RecruitmentLevel
{
    RandomWalk,

    /// <summary>A median for each period.</summary>
    Constant,

    /// <summary>One median, and a share of last year's departure from it.</summary>
    Ar1,
}

/// <summary>Which summary of the lognormal N its equation gives.</summary>
internal enum ProcessCentre
{
    Median,
    Mean,
    Mode,
}

/// <summary>Calendar years and ages whose reported catch is off by one unknown factor.</summary>
internal readonly record struct ScaledCatch(Interval Years, Interval Ages);

/// <summary>Some observations in some calendar years.</summary>
/// <param name="Fleet">Null for indices.</param>
/// <param name="Rows">The fleet's ages, counted from 0, or the positions of the indices.</param>
internal readonly record struct ObservedBlock(int? Fleet, Interval Rows, Interval Years);

/// <summary>Observations whose SD is that of their group times one estimated factor.</summary>
internal sealed record ExtraSd(ObservedBlock[] Blocks);

/// <summary>A table of biology as noisy observations of a process.</summary>
/// <param name="LinksPlusGroup">Whether the last age has a further tie from year to year.</param>
/// <param name="MeanAges">Groups of ages that share a mean; likewise the next, an SD of their observations.</param>
internal sealed record BiologyModel(BiologyTable Table, bool LinksPlusGroup, Interval[] MeanAges, Interval[] SdAges);

/// <summary>The choices that each fleet has for itself. <see cref="SamSettings"/> describes them.</summary>
internal sealed record FleetSettings(int[]? FStates, FCorrelation FCorrelation, Interval[] FSd, Interval[] CatchSd)
{
    public Interval? CorrelatedCatchAges { get; init; }

    public Interval[] LinkedCatchAges { get; init; } = [];

    public ErrorForm CatchForm { get; init; }

    public int[] StateOfAge(int ages) => FStates ?? [.. Enumerable.Range(0, ages).Select(age => Math.Min(age, ages - 2))];
}
