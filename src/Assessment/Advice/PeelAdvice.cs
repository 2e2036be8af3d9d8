using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;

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

    /// <summary>
    /// Nothing comes from the full fit, not even a start: unlike a peel for Mohn's rho, this one estimates its own powers and chooses its
    /// own λ.
    /// </summary>
    /// <param name="asked">The scenario before any λ was chosen.</param>
    public static PeelAdvice Of(Scenario asked, int k, Questions questions)
    {
        Stock stock = Retrospective.AsKnownEarlier(asked.Stock, k, asked.Diagnostics.RhoConvention);
        if (asked.BiologyFillYears is { } years) stock = WithBiologyFilled(stock, years);
        AdviceSettings moved = AdviceWindows.MovedTo(stock, asked.Stock.LastCatchYear - stock.LastCatchYear, asked.Advice!);
        Scenario then = asked with { Stock = stock, Model = asked.Model.Within(stock), Advice = moved, ClosedLoop = null };
        var peel = new PeelAdvice(
            stock.LastCatchYear,
            moved.Reference.Current,
            Points: null,
            LatestSsb: double.NaN,
            moved.Projection?.LargestCatch?.Years,
            LargestCatch: null,
            Failure: null);

        (Scenario? ready, string? whyNot) = LambdaSearch.Settle(then, questions);
        if (ready is null) return peel with { Failure = whyNot };
        Attempt attempt = questions.ConvergedFit(new FitUnit(WorkKind.Peel, stock, ready.Model, FitStart.Default), ready);
        if (attempt.Fit is not { } fit) return peel with { Failure = attempt.Failure, Diagnosis = attempt.Diagnosis };
        if (Adviser.Of(ready, fit, questions) is not { } advice) return peel with { Failure = Projection.LostWork };
        return peel with
        {
            Points = advice.Reference.Points,
            LatestSsb = advice.Reference.Status[StatusQuantity.Ssb].Latest,
            LargestCatch = advice.LargestCatch,
        };
    }

    /// <summary>A study that must fill the biology of its year with indices only would have had to fill it then, too.</summary>
    private static Stock WithBiologyFilled(Stock stock, int years)
    {
        int known = stock.LastCatchYear - stock.Years.First + 1;
        Stock filled = stock.Spliced(stock.Years, stock, (series, _) =>
        {
            double[] recent = [.. series[..known].TakeLast(years).Where(double.IsFinite)];
            return [.. series.Select((value, y) => y < known || recent.Length == 0 ? value : recent.Average())];
        });
        return filled with
        {
            Catch = stock.Catch,
            Indices =
                [.. filled.Indices.Zip(stock.Indices, (index, observed) => index with { Values = observed.Values, Cv = observed.Cv })],
        };
    }
}
