using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Advice;

/// <summary>A study as it would have been fitted some years earlier.</summary>
/// <param name="Then">With the data that there were, and the λ that they choose.</param>
/// <param name="Settings">Moved back as far.</param>
internal sealed record EarlierFit(StockModel Then, AdviceSettings Settings, Attempt Attempt)
{
    /// <summary>
    /// Nothing comes from the full fit, not even a start: unlike a peel for Mohn's rho, this one estimates its own powers and chooses its
    /// own λ.
    /// </summary>
    /// <param name="asked">The model before any λ was chosen.</param>
    /// <param name="fillYears">The last years with catch whose mean fills the biology of a later one, if any is filled.</param>
    public static EarlierFit Of(
        StockModel asked, DiagnosticSettings diagnostics, AdviceSettings settings, int? fillYears, int k, OutcomeRequests requests)
    {
        Stock stock = Retrospective.AsKnownEarlier(asked.Stock, k, diagnostics.RhoConvention);
        if (fillYears is { } years) stock = WithBiologyFilled(stock, years);
        AdviceSettings moved = AdviceWindows.MovedTo(stock, asked.Stock.LastCatchYear - stock.LastCatchYear, settings);
        StockModel then = asked with { Stock = stock, Model = asked.Model.Within(stock) };
        (StockModel? ready, string? whyNot) = LambdaSearch.Settle(then, diagnostics, requests);
        return ready is null
            ? new(then, moved, new Attempt(Fit: null, whyNot, Diagnosis: []))
            : new(ready, moved, requests.ConvergedFit(new FitUnit(WorkKind.Peel, stock, ready.Model, FitStart.Default), ready));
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
            Fleets = [.. filled.Fleets.Zip(stock.Fleets, (fleet, own) => fleet with { Reported = own.Reported, Known = own.Known })],
            Indices =
                [.. filled.Indices.Zip(
                    stock.Indices, (index, observed) => index with { Values = observed.Values, Cv = observed.Cv, Known = observed.Known })],
        };
    }
}
