using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>Refits of a model to pseudo-data with observation error about its own fit.</summary>
internal static class ParametricBootstrap
{
    private const int Block = 25;

    /// <summary>Those that converged.</summary>
    public static ParametricRefit[] Refits(Stock stock, ModelSettings model, Fit fit, int replicates, long seed, Questions questions)
    {
        var operating = new OperatingModel(stock, model, fit.Estimates(), null);
        return [.. Enumerable.Range(0, replicates).Chunk(Block).SelectMany(block =>
            questions.Ask<ParametricOutcome>(new ParametricUnit(operating, seed, new(block[0], block[^1])))?.Refits ?? [])];
    }

    /// <summary>
    /// Each refit's states and parameters, but with the fit's own SDs. The fitted states are smoother than a real stock, so the
    /// refits' process SDs are too low, and would understate the risk.
    /// </summary>
    public static Origin StartingFrom(AssessedOrigin origin, ParametricRefit[] refits) => new GivenOrigin(
    [
        .. refits.Select(refit => (origin with
        {
            Centre = new Estimates(
                [.. origin.Centre.Parameters.Zip(refit.Fit.Parameters, (p, value) => p.Parameter.IsSd ? p : p with { Value = value })],
                refit.Numbers,
                refit.F),
        }).Central()),
    ]);
}

internal sealed record ParametricUnit(OperatingModel Operating, long Seed, Interval Replicates) : WorkUnit(WorkKind.Bootstrap)
{
    public override int Fits => Replicates.Count;

    public override Outcome Run(CancellationToken cancellation) => new ParametricOutcome(
    [
        .. from replicate in Replicates.Values()
           let data = Operating.Simulate(ProcessError.None, new RandomStream(Seed, "parametric-bootstrap", replicate)).Stock
           let fit = Estimator.Converged(Operating.Model, data, new FitStart(AlsoFrom: Operating.Truth.Parameters), cancellation)
           where fit is not null
           select new ParametricRefit(BootstrapFit.Of(fit), fit.Numbers, fit.F),
    ]);
}

internal sealed record ParametricRefit(BootstrapFit Fit, AgeYearTable Numbers, AgeYearTable F);

internal sealed record ParametricOutcome(ParametricRefit[] Refits) : Outcome;
