using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>How the yearly steps in log F correlate between ages a and a′.</summary>
internal enum FCorrelation
{
    /// <summary>ρ^|a − a′|</summary>
    Ar1,

    /// <summary>ρ for every pair.</summary>
    Compound,
    None,
}

/// <summary>The choices that make one state-space assessment model.</summary>
/// <param name="FBreakYears">Years whose step in log F from the year before is free.</param>
/// <param name="FSd">Groups of ages that share an SD, from young to old; likewise the next two.</param>
/// <param name="Fixed">Parameters that are not estimated. A fixed power belongs to its index instead.</param>
internal sealed record SamSettings(
    RecruitmentModel Recruitment,
    bool RecruitmentAutocorrelation,
    FCorrelation FCorrelation,
    int[] FBreakYears,
    Interval[] FSd,
    Interval[] NSd,
    Interval[] CatchSd,
    ParameterValue[] Fixed) : ModelSettings
{
    public override Fit? FitTo(Stock stock, CancellationToken cancellation) => SamFitter.Fit(stock, this, cancellation);
}
