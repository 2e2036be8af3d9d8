using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>What is kept of a fit to part of the data.</summary>
/// <param name="Series">
/// One for each <see cref="SeriesKind"/>; none if the fit failed, and <paramref name="Failure"/> then says why.
/// </param>
internal sealed record Refit(double Nll, Series[] Series, string? Failure)
{
    /// <summary>A VPA's penalised objective.</summary>
    public double? Objective { get; init; }

    public bool Converged => Series.Length > 0;

    public static Refit Of((Fit? Fit, string? Failure) answer) =>
        new(answer.Fit?.Nll ?? double.NaN, answer.Fit?.Series ?? [], answer.Failure) { Objective = answer.Fit?.Penalty?.Objective };
}

/// <summary>A refit without each survey in turn, with all its ages.</summary>
internal static class LeaveOneOut
{
    public static Refit[] Of(Scenario scenario, Fit fit, Questions questions) =>
    [
        .. from left in scenario.Stock.Surveys()
           let stock = scenario.Stock.WithIndicesWhere((k, _) => !left.Contains(k))
           select Refit.Of(questions.ConvergedFit(new FitUnit(WorkKind.LeaveOneOut, stock, scenario.Model, FitStart.Near(fit)))),
    ];
}
