using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>Refits of a model to pseudo-data with observation error about its own fit.</summary>
internal static class ParametricBootstrap
{
    private const int Block = 25;

    /// <summary>Those that converged.</summary>
    public static ParametricRefit[] Refits(StockModel fitted, Fit fit, int replicates, OutcomeRequests requests)
    {
        var operating = new OperatingModel(fitted.Stock, fitted.Model, fit.Estimates(), Fitted: null);
        return
        [
            .. Interval.Blocks(replicates, Block)
                .SelectMany(block => requests.Ask<ParametricOutcome>(new ParametricUnit(operating, fitted.Seed, block))?.Refits ?? []),
        ];
    }
}

internal sealed record ParametricUnit(OperatingModel Operating, long Seed, Interval Replicates) : BlockUnit(WorkKind.Bootstrap)
{
    public override int Fits => Replicates.Count;

    public override Outcome Run(Action beginsFit, CancellationToken cancellation)
    {
        var refits = new List<ParametricRefit>();
        var start = new FitStart(AlsoFrom: Operating.Truth.Parameters);
        foreach (int replicate in Replicates.Values())
        {
            beginsFit();
            Stock data = Operating.Simulate(ProcessError.None, new RandomStream(Seed, "parametric-bootstrap", replicate)).Stock;
            Fit? fit = EstimationModel.Assess(Operating.Model, data, Operating.Stock.LastCatchYear, start, cancellation).Fit;
            if (fit is not null) refits.Add(new ParametricRefit(BootstrapFit.Of(fit), fit.Numbers, fit.F, fit.Further));
        }

        return new ParametricOutcome([.. refits]);
    }
}

internal sealed record ParametricRefit(BootstrapFit Fit, AgeYearTable Numbers, AgeYearTable F, FurtherStates Further);

internal sealed record ParametricOutcome(ParametricRefit[] Refits) : Outcome;
