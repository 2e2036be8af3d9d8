using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.ShortTerm;

/// <summary>What sets a year's multiple of F. But for the first and for an exact catch, it is the median that meets the target.</summary>
internal enum TargetKind
{
    FMultiplier,
    MeanF,
    Catch,
    Landings,

    /// <summary>The catch of every replicate.</summary>
    ExactCatch,

    /// <summary>SSB at the start of the next year.</summary>
    NextSsb,
}

internal readonly record struct Target(TargetKind Kind, double Value)
{
    public static Target StatusQuo => new(TargetKind.FMultiplier, 1);
}

/// <summary>What the options of an ICES short-term forecast share.</summary>
/// <param name="Years">From the base year, which is one of the model's.</param>
/// <param name="Replicates">0 for one path without random error.</param>
/// <param name="AverageYears">Whose mean biology stands in wherever the data end.</param>
/// <param name="SelectivityYears">If given, F at age takes the pattern of their mean after the base year, and has no noise.</param>
internal sealed record ForecastBasis(
    Interval Years, int Replicates, Interval AverageYears, Interval RecruitmentYears, Interval? SelectivityYears, bool HasNoiseInF);

/// <param name="Options">Each has a target for every year.</param>
internal sealed record ForecastSettings(ForecastBasis Basis, Target[][] Options, string[] OptionNames);
