using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>What is kept of a fit to part of the data.</summary>
/// <param name="Series">
/// One for each <see cref="SeriesKind"/>; none if the fit failed, and <paramref name="Failure"/> then says why.
/// </param>
internal sealed record Refit(double Nll, Series[] Series, string? Failure)
{
    /// <summary>A VPA's penalised objective.</summary>
    public double? Objective { get; init; }

    /// <summary>What a scenario's own fit would be told, if this one did not converge.</summary>
    public Warning[] Diagnosis { get; init; } = [];

    public bool Converged => Series.Length > 0;

    public static Refit Of(Attempt attempt) => new(attempt.Fit?.Nll ?? double.NaN, attempt.Fit?.Series ?? [], attempt.Failure)
    {
        Objective = attempt.Fit?.Penalty?.Objective,
        Diagnosis = attempt.Diagnosis,
    };
}

/// <summary>A refit without each survey in turn, with all its ages, and then without any tags.</summary>
internal static class LeaveOneOut
{
    public static Refit[] Of(StockModel fitted, Fit fit, OutcomeRequests requests)
    {
        Stock whole = fitted.Stock;
        IEnumerable<Stock> stocks = whole.Surveys().Select(left => whole.WithIndicesWhere((k, _) => !left.Contains(k)));
        return
        [
            .. from stock in whole.Tags is null ? stocks : stocks.Append(whole.WithTagsWhere(_ => false))
               select Refit.Of(requests.ConvergedFit(new FitUnit(WorkKind.LeaveOneOut, stock, fitted.Model, FitStart.Near(fit)), fitted)),
        ];
    }
}
