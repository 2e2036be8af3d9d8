using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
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

    /// <summary>
    /// Nothing comes from the full fit, not even a start: unlike a peel for Mohn's rho, this one estimates its own powers and chooses its
    /// own λ.
    /// </summary>
    /// <param name="asked">The model before any λ was chosen.</param>
    /// <param name="fillYears">The last years with catch whose mean fills the biology of a later one, if any is filled.</param>
    public static PeelAdvice Of(
        StockModel asked, DiagnosticSettings diagnostics, AdviceSettings settings, int? fillYears, int k, RefitSource refitsOf,
        OutcomeRequests requests)
    {
        Stock stock = Retrospective.AsKnownEarlier(asked.Stock, k, diagnostics.RhoConvention);
        if (fillYears is { } years) stock = WithBiologyFilled(stock, years);
        AdviceSettings moved = AdviceWindows.MovedTo(stock, asked.Stock.LastCatchYear - stock.LastCatchYear, settings);
        StockModel then = asked with { Stock = stock, Model = asked.Model.Within(stock) };
        var peel = new PeelAdvice(
            stock.LastCatchYear,
            moved.Reference.Current,
            Points: null,
            LatestSsb: double.NaN,
            moved.Projection?.LargestCatch?.Years,
            LargestCatch: null,
            Failure: null);

        (StockModel? ready, string? whyNot) = LambdaSearch.Settle(then, diagnostics, requests);
        if (ready is null) return peel with { Failure = whyNot };
        Attempt attempt = requests.ConvergedFit(new FitUnit(WorkKind.Peel, stock, ready.Model, FitStart.Default), ready);
        if (attempt.Fit is not { } fit) return peel with { Failure = attempt.Failure, Diagnosis = attempt.Diagnosis };
        if (new Adviser(ready, moved, fit, refitsOf, requests).Advise() is not { } advice)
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
            Fleets = stock.Fleets,
            Indices =
                [.. filled.Indices.Zip(stock.Indices, (index, observed) => index with { Values = observed.Values, Cv = observed.Cv })],
        };
    }
}
