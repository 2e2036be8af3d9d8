using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The settings that a peel's advice would have had.</summary>
internal static class AdviceWindows
{
    /// <summary>
    /// Every window and projected year moves back with the last catch, and is cut off at the start of the data. The policies and the
    /// known catches are dropped, and so is stochastic MSY unless the largest catch's level needs it.
    /// </summary>
    public static AdviceSettings MovedTo(Stock peel, int years, AdviceSettings settings)
    {
        ReferenceSettings reference = settings.Reference;
        int firstRecruits = RecruitmentHistory.YearsOf(peel).First;
        var moved = new AdviceSettings(
            reference with
            {
                Current = new(Back(reference.Current.FYears, peel.Years.First), Back(reference.Current.BiologyYears, peel.Years.First)),
                CurveYears = Back(reference.CurveYears, firstRecruits),
                Windows = [],
            },
            []);
        if (settings.Projection is not { LargestCatch: var limit, Future: var future } projection) return moved;
        return moved with
        {
            StochasticMsyReplicates = limit?.Level.Of == Amount.StochasticSsbMsy ? settings.StochasticMsyReplicates : 0,
            Projection = projection with
            {
                FirstPolicyYear = Math.Max(projection.FirstPolicyYear - years, peel.Years.Last),
                LastYear = projection.LastYear - years,
                Policies = [],
                LargestCatch = limit is null ? null : limit with { Years = Back(limit.Years, peel.Years.First) },
                Future = future with
                {
                    KnownCatches = [],
                    Shifts = [.. future.Shifts.Select(shift => shift with { Year = shift.Year - years })],
                    BiologyYears = future.BiologyYears is { } biology ? Back(biology, peel.Years.First) : null,
                    ResampledYears = future.ResampledYears is { } resampled ? Back(resampled, firstRecruits) : null,
                },
            },
        };

        Interval Back(Interval window, int earliest) =>
            new(Math.Max(window.First - years, earliest), Math.Max(window.Last - years, earliest));
    }
}
