using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The advice that the study would have given some years earlier.</summary>
/// <param name="Points">Null if the peel gave no advice; <paramref name="Failure"/> then says why.</param>
/// <param name="RiskYears">Those of the largest catch's limit, moved back with the peel.</param>
internal sealed record PeelAdvice(
    int LastCatchYear, Window Window, ReferenceSet? Points, double LatestSsb, Interval? RiskYears, LargestCatch? LargestCatch,
    string? Failure)
{
    /// <summary>What a scenario's own fit would be told, if the peel's did not converge.</summary>
    public Warning[] Diagnosis { get; init; } = [];

    public static PeelAdvice Of(EarlierFit earlier, RefitSource refitsOf, OutcomeRequests requests)
    {
        AdviceSettings moved =
            earlier.Settings.Projection?.LargestCatch is null ? earlier.Settings with { Projection = null } : earlier.Settings;
        var peel = new PeelAdvice(
            earlier.Then.Stock.LastCatchYear,
            moved.Reference.Current,
            Points: null,
            LatestSsb: double.NaN,
            moved.Projection?.LargestCatch?.Years,
            LargestCatch: null,
            Failure: null);

        if (earlier.Attempt.Fit is not { } fit)
        {
            return peel with { Failure = earlier.Attempt.Failure, Diagnosis = earlier.Attempt.Diagnosis };
        }

        if (new Adviser(earlier.Then, moved, fit, refitsOf, requests).Advise() is not { } advice)
        {
            return peel with { Failure = Projection.LostWork };
        }

        return peel with
        {
            Points = advice.Reference.Points,
            LatestSsb = advice.Reference.Status[StatusQuantity.Ssb].Latest,
            LargestCatch = advice.LargestCatch,
        };
    }


}
