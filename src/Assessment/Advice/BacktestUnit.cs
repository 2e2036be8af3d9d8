using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Advice;

/// <summary>Projects a peel with the catches that were then taken, and scores it. The later data take no part in the forecast.</summary>
/// <param name="Seed">Null for the one path without random error.</param>
/// <param name="Catches">From the first projected year.</param>
/// <param name="Whole">All the data, to which <paramref name="Later"/> was fitted.</param>
internal sealed record BacktestUnit(AssessedOrigin Origin, long? Seed, int Replicates, double[] Catches, Stock Whole, Estimates Later)
    : WorkUnit(WorkKind.Projection)
{
    /// <summary>A hockey stick that gives one recruit at any SSB.</summary>
    private static readonly RecruitmentCurve OneRecruit = new(CurveShape.HockeyStick, Alpha: 1e200, Beta: 1e-200);

    public override int Fits => 0;

    private int FirstYear => Origin.Stock.LastCatchYear + 1;

    /// <summary>CRPS = E|X − y| − ½·E|X − X′|, of the values' own distribution.</summary>
    public static double Crps(IEnumerable<double> values, double y)
    {
        double[] sorted = [.. values.Order()];
        double n = sorted.Length;
        return sorted.Average(x => Math.Abs(x - y)) - sorted.Select((x, i) => (2 * i + 1 - n) * x).Sum() / (n * n);
    }

    public override Outcome Run(CancellationToken cancellation)
    {
        double[][] ssb = Ssb(Origin.Open(Seed ?? 0, named: [], cancellation), Replicates, Seed, cancellation);
        double[][][] steps = [.. StepsToHindsight().Select(outlook => Ssb(_ => outlook, replicates: 1, seed: null, cancellation))];
        return new BacktestOutcome([.. ssb.Select(Score)]);

        PastForecast Score(double[] replicates, int y)
        {
            double later = Whole.Ssb(FirstYear + y - Whole.Years.First, Later.Numbers, Later.F);
            double[] band = Quantiles.Of(replicates, Spread.Probabilities);
            double[] parts = [.. steps.Zip(steps[1..], (before, after) => Math.Log(after[y][0] / before[y][0]))];
            return new PastForecast(
                FirstYear + y,
                Catches[y],
                P05: band[0],
                Median: band[1],
                P95: band[2],
                later,
                Crps(replicates.Select(value => Math.Log(value)), Math.Log(later)),
                new Miss(parts[0], parts[1], parts[2], Rest: Math.Log(later / band[1]) - parts.Sum()));
        }
    }

    /// <summary>
    /// The peel's outlook, and the same as it gains the later fit's starting numbers, its recruits, and the real biology.
    /// </summary>
    private Outlook[] StepsToHindsight()
    {
        int[] years = [.. Enumerable.Range(FirstYear - Whole.Years.First, Catches.Length)];
        Outlook own = Origin.Central();
        Outlook revised =
            (Origin with { Centre = Later.FirstYears(Origin.Stock.Years.Count) with { Parameters = Origin.Centre.Parameters } }).Central();
        Outlook started = own with { Survivors = revised.Survivors, Known = revised.Known, PastSsb = revised.PastSsb };
        Outlook recruited = started with
        {
            Curve = OneRecruit,
            Errors = new(RecruitmentSd: 0, Autocorrelation: 0, LastDeviation: 0, own.Errors.SurvivalSd)
            {
                Added = [.. years.Select(year => Math.Log(Later.Numbers[0, year]))],
            },
        };
        var real = new FutureBiology([.. years.Select(year => BiologyYear.Of(Whole, year))], Density: null) { IsInOrder = true };
        return [own, started, recruited, recruited with { Biology = real }];
    }

    /// <summary>By year and replicate.</summary>
    private double[][] Ssb(Func<int, Outlook> outlookOf, int replicates, long? seed, CancellationToken cancellation)
    {
        var policy = new Policy([.. Catches.Select((weight, y) => new PolicyStep(FirstYear + y, IsCatch: true, new Amount(weight)))]);
        Outlook shape = outlookOf(0);
        var futures = new Futures(Catches.Length, shape.Life.Cells, seed);
        var population = new Population(shape, futures);
        double[][] ssb = [.. Catches.Select(_ => new double[Packs.RoundUp(replicates)])];
        for (int first = 0; first < replicates; first += Packs.Lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            Outlook[] outlooks = [.. Enumerable.Range(first, Packs.Lanes).Select(outlookOf)];
            futures.Draw(first, outlooks);
            population.Load(outlooks);
            var harvest = new Harvest(policy, population);
            for (int y = 0; y < Catches.Length; y++, population.EndYear())
            {
                population.BeginYear();
                harvest.Fish(FirstYear + y);
                population.Ssb.CopyTo(ssb[y], first);
            }
        }

        return [.. ssb.Select(year => year[..replicates])];
    }
}

internal sealed record BacktestOutcome(PastForecast[] Forecasts) : Outcome;
