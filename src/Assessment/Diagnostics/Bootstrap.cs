using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;
using ChubMackerel.Numerics.Summaries;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>A block of refits to indices made of the fitted values and resampled residuals. λ stays as it is.</summary>
internal sealed record BootstrapUnit(Stock Stock, FittableModel Model, Estimates Estimates, long Seed, Interval Replicates)
    : BlockUnit(WorkKind.Bootstrap)
{
    public override int Fits => Replicates.Count;

    public override Outcome Run(Action beginsFit, CancellationToken cancellation)
    {
        var fits = new List<BootstrapFit>();
        foreach (int replicate in Replicates.Values())
        {
            beginsFit();
            Fit? fit = Model.FitTo(Resampled(replicate), new FitStart(AlsoFrom: Estimates.Parameters), cancellation);
            if (fit is { Convergence.Converged: true }) fits.Add(BootstrapFit.Of(fit));
        }

        return new BootstrapOutcome([.. fits]);
    }

    /// <summary>
    /// Each index draws from its own residuals, standardised where it has CVs. They are widened by √(n/(n − p)) for the p parameters
    /// of the index's own regression.
    /// </summary>
    public Stock Resampled(int replicate)
    {
        var random = new RandomStream(Seed, "bootstrap", replicate);
        return Stock with { Indices = [.. Stock.Indices.Zip(Estimates.IndexResiduals(Stock), Resample)] };

        AbundanceIndex Resample(AbundanceIndex index, double[] residuals)
        {
            int[] years = index.ObservedYears();
            double[] values = [.. index.Values];
            double widening = Math.Sqrt(years.Length / Math.Max(1.0, years.Length - (index.Power is null ? 2 : 1)));
            foreach (int year in years)
            {
                int drawn = years[random.NextIndex(years.Length)];
                values[year] *= Math.Exp(widening * residuals[drawn] * Sd(year) / Sd(drawn) - residuals[year]);
            }

            return index with { Values = values };

            double Sd(int year) =>
                Math.Sqrt(
                    Math.Pow(Estimates.ValueOf(new(ParameterKind.IndexSd, index.SdGroup)), 2)
                        + Math.Log(1 + Math.Pow(index.Cv?[year] ?? 0, 2)));
        }
    }
}

/// <param name="Parameters">In the fit's order.</param>
/// <param name="Series">For each <see cref="SeriesKind"/>, by year.</param>
internal sealed record BootstrapFit(double[] Parameters, double[][] Series)
{
    public static BootstrapFit Of(Fit fit) => new([.. fit.Parameters.Select(p => p.Estimate)], [.. fit.Series.Select(s => s.Estimate)]);
}

/// <param name="Fits">Those that converged.</param>
internal sealed record BootstrapOutcome(BootstrapFit[] Fits) : Outcome;

/// <summary>Some quantities' SD, median and 95% percentile interval over the replicates.</summary>
internal sealed record Percentiles(double[] Se, double[] Lower, double[] Median, double[] Upper)
{
    public static Percentiles Of(int count, Func<int, IEnumerable<double>> valuesOf)
    {
        double[][] rows =
        [
            .. Enumerable.Range(0, count).Select(i => valuesOf(i).ToArray()).Select(
                values => (double[])[values.StandardDeviation(), .. Quantiles.Of(values, 0.025, 0.5, 0.975)]),
        ];
        return new Percentiles(Column(0), Column(1), Column(2), Column(3));

        double[] Column(int i) => [.. rows.Select(row => row[i])];
    }
}

/// <summary>Uncertainty by a bootstrap, over the replicates that converged.</summary>
/// <param name="Series">For each <see cref="SeriesKind"/>.</param>
internal sealed record Bootstrap(int Replicates, int Converged, Percentiles Parameters, Percentiles[] Series)
{
    /// <summary>The share by which the refits' median SSB may differ from the fit's.</summary>
    public const double MostShift = 0.1;

    private const int Block = 25;

    public static BootstrapFit[] Refits(StockModel fitted, Fit fit, int replicates, OutcomeRequests requests)
    {
        var unit = new BootstrapUnit(fitted.Stock, fitted.Model, fit.Estimates(), fitted.Seed, Replicates: default);
        return
        [
            .. Interval.Blocks(replicates, Block)
                .SelectMany(block => requests.Ask<BootstrapOutcome>(unit with { Replicates = block })?.Fits ?? []),
        ];
    }

    public static Bootstrap Of(StockModel fitted, Fit fit, int replicates, OutcomeRequests requests)
    {
        BootstrapFit[] fits = Refits(fitted, fit, replicates, requests);
        return Of(fit, replicates, requests.IsWaiting ? [] : fits);
    }

    public static Bootstrap Of(Fit fit, int replicates, BootstrapFit[] fits) => new(
        replicates,
        fits.Length,
        Percentiles.Of(fit.Parameters.Length, p => fits.Select(refit => refit.Parameters[p])),
        [.. fit.Series.Select((_, kind) => Percentiles.Of(fit.Numbers.Years, year => fits.Select(refit => refit.Series[kind][year])))]);

    /// <summary>The refits' median SSB in the last year with catch over the fit's, less 1.</summary>
    public double SsbShift(Stock stock, Fit fit) =>
        Series[(int)SeriesKind.Ssb].Median[stock.LastCatchYear - stock.Years.First] / fit.TerminalSsb(stock) - 1;

    /// <param name="name">Which bootstrap it is, in words.</param>
    public Warning? OffCentre(string kind, string name, Stock stock, Fit fit)
    {
        double shift = SsbShift(stock, fit);
        return !(Math.Abs(shift) > MostShift) ? null : new Warning(
            kind,
            null,
            $"The {name}'s median SSB in {stock.LastCatchYear} is {1 + shift:F2} times the fit's, so its intervals are off centre.",
            "Quote the fit's own intervals. A projection from the refits centres them on the fit.");
    }
}
