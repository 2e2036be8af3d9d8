using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Fits;

/// <summary>One fit, kept whole.</summary>
internal sealed record FitUnit(WorkKind Kind, Stock Stock, FittableModel Model, FitStart Start) : WorkUnit(Kind)
{
    public override int Fits => 1;

    public override Outcome Run(CancellationToken cancellation) => new FitOutcome(Model.FitTo(Stock, Start, cancellation));
}

/// <param name="Fit">Null if the likelihood could not be evaluated at any start.</param>
internal sealed record FitOutcome(Fit? Fit) : Outcome;

/// <summary>A fit from each of some starts, of which only a few numbers are kept.</summary>
internal sealed record SummaryUnit(WorkKind Kind, Stock Stock, FittableModel Model, FitStart[] Starts) : BlockUnit(Kind)
{
    public KnownOptimum? Known { get; init; }

    public override int Fits => Starts.Length;

    public override Outcome Run(Action beginsFit, CancellationToken cancellation) => new SummaryOutcome([.. Starts.Select(start =>
    {
        beginsFit();
        if (Known is not null && start.Scatter is { } scatter && Model.DescendTo(Stock, scatter, Known, cancellation) is { } nll)
        {
            return new FitSummary(nll, Known.Aic, Known.TerminalSsb, null);
        }

        if (Model.FitTo(Stock, start, cancellation) is not { Convergence.Converged: true } fit) return null;
        using IHeldLikelihood? held = Kind == WorkKind.Profile ? Model.HoldAt(Stock, fit.Estimates(), cancellation) : null;
        return new FitSummary(fit.Objective, fit.Aic, fit.TerminalSsb(Stock), held?.Parts());
    })]);
}

/// <param name="Summaries">Null for a fit that did not converge.</param>
internal sealed record SummaryOutcome(FitSummary?[] Summaries) : Outcome;

/// <param name="Nll">For a VPA, the penalised objective.</param>
/// <param name="TerminalSsb">In the last year with catch.</param>
/// <param name="Parts">Only for a profile.</param>
internal sealed record FitSummary(double Nll, double Aic, double TerminalSsb, DensityParts? Parts);

internal static class FitRequests
{
    /// <summary>A fit, converged or not, or else why there is none.</summary>
    public static (Fit? Fit, string? Failure) AskFit(this OutcomeRequests requests, FitUnit unit) => requests.Ask<FitOutcome>(unit) switch
    {
        { Fit: { } fit } => (fit, null),
        null => (null, requests.LastLost),
        _ => (null, unit.Model.WhyNoFit(unit.Stock)),
    };

    /// <param name="names">The model that is refitted, for its names.</param>
    public static Attempt ConvergedFit(this OutcomeRequests requests, FitUnit unit, StockModel names)
    {
        (Fit? fit, string? failure) = requests.AskFit(unit);
        return fit is null ? new Attempt(Fit: null, failure, []) : Attempt.Of(fit, names with { Stock = unit.Stock, Model = unit.Model });
    }

    public static FitSummary?[] Summaries(this OutcomeRequests requests, SummaryUnit unit) =>
        requests.Ask<SummaryOutcome>(unit)?.Summaries ?? new FitSummary?[unit.Starts.Length];
}
