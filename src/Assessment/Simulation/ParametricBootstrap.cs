using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Numerics.Randomness;
using ChubMackerel.Numerics.Summaries;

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
    /// Each refit's states and parameters, moved so that their medians are the fit's: the refits' own bias is no uncertainty. The SDs
    /// stay those of the fit. Its states are smoother than a real stock, so the refits' process SDs would understate the risk.
    /// </summary>
    public static Origin StartingFrom(AssessedOrigin origin, ParametricRefit[] refits)
    {
        Estimates fit = origin.Centre;
        (double[] nFactors, double[] fFactors) = (Factors(fit.Numbers, refit => refit.Numbers), Factors(fit.F, refit => refit.F));
        double[] shifts =
            [.. fit.Parameters.Select((p, i) => p.Parameter.Link(p.Value) - p.Parameter.Link(Median(r => r.Fit.Parameters[i])))];
        return new GivenOrigin([.. refits.Select(refit => (origin with
        {
            Centre = new Estimates(
                [.. fit.Parameters.Select((p, i) => p.Parameter.IsSd || !double.IsFinite(shifts[i]) ? p : Moved(p, refit, i))],
                Scaled(refit.Numbers, nFactors),
                Scaled(refit.F, fFactors)),
        }).Central())]);

        double Median(Func<ParametricRefit, double> valueOf) => Quantiles.Of(refits.Select(valueOf), 0.5)[0];

        double[] Factors(AgeYearTable fitted, Func<ParametricRefit, AgeYearTable> tableOf) =>
            [.. fitted.Values.Select((value, i) => Median(refit => tableOf(refit).Values[i]) is > 0 and var median ? value / median : 1)];

        ParameterValue Moved(ParameterValue p, ParametricRefit refit, int i) =>
            p with { Value = p.Parameter.Clamp(p.Parameter.InverseLink(p.Parameter.Link(refit.Fit.Parameters[i]) + shifts[i])) };

        static AgeYearTable Scaled(AgeYearTable table, double[] by) => table with { Values = [.. table.Values.Zip(by, (x, k) => x * k)] };
    }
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
