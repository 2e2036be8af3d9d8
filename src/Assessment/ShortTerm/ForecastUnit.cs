using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.ShortTerm;

/// <summary>What a short-term forecast follows. Discards are the catch less the landings, summary by summary.</summary>
internal enum Forecasted
{
    MeanF,
    Recruitment,
    Ssb,
    Biomass,
    Catch,
    Landings,
    LandingsMeanF,
    Discards,
    DiscardsMeanF,
}

/// <summary>By year: the median, and the 2.5% and 97.5% quantiles.</summary>
internal sealed record Band(double[] Median, double[] Low, double[] High)
{
    public static Band Of(double[][] years) =>
        new([.. years.Select(q => q[1])], [.. years.Select(q => q[0])], [.. years.Select(q => q[2])]);

    public Band Less(Band other) => new(Less(Median, other.Median), Less(Low, other.Low), Less(High, other.High));

    private static double[] Less(double[] whole, double[] part) => [.. whole.Zip(part, (a, b) => a - b)];
}

/// <param name="Bands">For each <see cref="Forecasted"/> quantity; none if there is a failure.</param>
/// <param name="FleetCatches">Of each fleet, if there are several.</param>
internal sealed record ForecastOutcome(Band[] Bands, Band[] FleetCatches, string? Failure) : Outcome;

/// <summary>
/// One option of a short-term forecast, whole: a median needs all the replicates. Every option meets the same random numbers.
/// </summary>
internal sealed record ForecastUnit(Stock Stock, SamSettings Model, Fit Fit, long Seed, ForecastBasis Basis, Target[] Targets)
    : WorkUnit(WorkKind.Projection)
{
    public override int Fits => 0;

    public static ForecastOutcome[] Ask(StockModel fitted, Fit fit, ForecastSettings settings, OutcomeRequests requests) =>
    [
        .. settings.Options.Select(targets =>
            requests.Ask<ForecastOutcome>(
                new ForecastUnit(fitted.Stock, (SamSettings)fitted.Model, fit, fitted.Seed, settings.Basis, targets))
            ?? new([], [], requests.LastLost)),
    ];

    public override Outcome Run(CancellationToken cancellation)
    {
        var nature = new ForecastNature(this, cancellation);
        ForecastState[] states = nature.Start();
        var years = new List<double[][]>();
        foreach ((int year, Target target) in Basis.Years.Values().Zip(Targets))
        {
            cancellation.ThrowIfCancellationRequested();
            if (year > Basis.Years.First)
            {
                states = [.. states.Select((state, r) => state.Next(nature.Chance(r, year, state), nature.Selectivity))];
            }
            if (TargetSolver.Multiples(target, states, r => nature.Chance(r, year + 1, states[r]), nature.Selectivity) is not { } multiples)
            {
                return new ForecastOutcome([], [], $"Its {target.Kind.Key()} of {year} cannot be met by {TargetSolver.Range}.");
            }

            states = [.. states.Zip(multiples, (state, k) => state.Times(k))];
            double[][] values = [.. states.Select(state => state.Values())];
            years.Add([.. values[0].Select((_, q) => Quantiles.Of(values.Select(own => own[q]), 0.025, 0.5, 0.975))]);
        }

        Band[] bands = [.. years[0].Select((_, q) => Band.Of([.. years.Select(year => year[q])]))];
        const int own = (int)Forecasted.Discards;
        return new ForecastOutcome(
            [.. bands[..own], Less(Forecasted.Catch, Forecasted.Landings), Less(Forecasted.MeanF, Forecasted.LandingsMeanF)],
            Stock.FleetCount > 1 ? bands[own..] : [],
            Failure: null);

        Band Less(Forecasted whole, Forecasted part) => bands[(int)whole].Less(bands[(int)part]);
    }
}
