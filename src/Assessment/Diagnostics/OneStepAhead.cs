using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>Residuals that are independent and standard normal if the model is right. NaN where there is none.</summary>
/// <param name="Indices">For each index, by year.</param>
internal sealed record OneStepResult(AgeYearTable Catch, double[][] Indices, ResidualTests CatchTests, ResidualTests[] IndexTests)
{
    /// <summary>Of each fleet and sum, if there are several. The catch as a whole then has none, and its tests are of these.</summary>
    public AgeYearTable[] Fleets { get; init; } = [];

    /// <summary>How many observations should have a residual, and the calendar year of each that has none.</summary>
    public (int Expected, int[] Years) Lost(Stock stock)
    {
        (int Year, double Residual)[] expected =
        [
            .. from fleet in stock.Fleets.Zip(Fleets is [] ? [Catch] : Fleets, (data, residuals) => (data.Positive, Residuals: residuals))
               from age in Enumerable.Range(0, Catch.Ages)
               from year in Enumerable.Range(0, Catch.Years).Skip(OneStepAhead.YearsSkipped)
               where fleet.Positive[age, year] > 0
               select (year, fleet.Residuals[age, year]),
            .. stock.Indices.SelectMany((index, k) => index.ObservedYears().Select(year => (year, Indices[k][year]))),
        ];
        return (expected.Length, [.. expected.Where(cell => double.IsNaN(cell.Residual)).Select(cell => stock.Years.First + cell.Year)]);
    }
}

/// <summary>The residuals of some years, counted from 0, of the catch or of one index.</summary>
/// <param name="Index">Null for the catch.</param>
internal sealed record OneStepUnit(Stock Stock, FittableModel Model, Estimates Estimates, int? Index, Interval Years)
    : WorkUnit(WorkKind.OneStepAhead)
{
    public override int Fits => 0;

    public override Outcome Run(CancellationToken cancellation) =>
        new OneStepOutcome(Index is { } k ? OneStepAhead.OfIndex(this, k, cancellation) : OneStepAhead.OfCatch(this, cancellation));
}

/// <param name="Residuals">Year by year, and within a year of catch fleet by fleet, from young to old.</param>
internal sealed record OneStepOutcome(double[] Residuals) : Outcome;

/// <summary>
/// Each observation against its prediction from those before it, the parameters held. The catches come first, year by year, fleet by fleet
/// and from young to old, and then each index in turn. Modelled biology comes before them all, and tags after.
/// </summary>
internal static class OneStepAhead
{
    /// <summary>
    /// The first year's states have no density, so the catches of the first years are barely predicted at all, and get no residual.
    /// </summary>
    public const int YearsSkipped = 5;

    /// <summary>Each unit of the catch reads all the years before its own, so a long series has longer blocks, and no more.</summary>
    private const int FewestCatchYearsInBlock = 16, MostBlocks = 8;

    /// <summary>The step in a log observation by which the nll's slope is measured.</summary>
    private const double Step = 1e-4;

    /// <summary>
    /// A smaller SD is raised to this. The states are only loosely held by part of the data, and an SD near 0 then leaves their mode in a
    /// valley too narrow to follow. Beside any real error, this one changes no prediction.
    /// </summary>
    private const double SmallestSd = 0.005;

    public static OneStepResult Of(StockModel fitted, Fit fit, OutcomeRequests requests)
    {
        Stock stock = fitted.Stock.WithTagsWhere(_ => false);
        Estimates estimates = fit.Estimates();
        estimates = estimates with
        {
            Parameters = [.. estimates.Parameters.Select(p => p.Parameter.IsSd ? p with { Value = Math.Max(p.Value, SmallestSd) } : p)],
        };
        int ages = stock.Ages.Count, years = stock.Years.Count, rows = ages * stock.Fleets.Length;
        double[] later =
        [
            .. Enumerable.Range(0, years).Skip(YearsSkipped).Chunk(Math.Max(FewestCatchYearsInBlock, years / MostBlocks + 1))
                .SelectMany(block => Ask(null, new(block[0], block[^1]), rows)),
        ];
        AgeYearTable[] catches =
        [
            .. stock.Fleets.Select((_, f) => AgeYearTable.From(
                ages, years, (age, year) => year < YearsSkipped ? double.NaN : later[(year - YearsSkipped) * rows + f * ages + age])),
        ];
        double[][] indices = [.. stock.Indices.Select((_, k) => Ask(k, new(0, years - 1), 1))];
        return new OneStepResult(
            catches is [var only] ? only : catches[0].Map(_ => double.NaN),
            indices,
            ResidualTests.Of([.. catches.SelectMany(fleet => fleet.Rows())]),
            [.. indices.Select(series => ResidualTests.Of([series]))])
        {
            Fleets = catches is [_] ? [] : catches,
        };

        double[] Ask(int? index, Interval block, int perYear) =>
            requests.Ask<OneStepOutcome>(new OneStepUnit(stock, fitted.Model, estimates, index, block))?.Residuals
            ?? [.. Enumerable.Repeat(double.NaN, block.Count * perYear)];
    }

    /// <summary>
    /// The model ends at the year in question, because a long unobserved tail makes the states ill-conditioned. Modelled biology runs on
    /// beyond the end, so each year then needs a model of its own.
    /// </summary>
    public static double[] OfCatch(OneStepUnit unit, CancellationToken cancellation) =>
    [
        .. unit.Years.Values().Chunk(unit.Estimates.Further.Biology is [] ? unit.Years.Count : 1).SelectMany(years =>
        {
            Stock stock = unit.Stock.FirstYears(years[^1] + 1).WithIndicesWhere((_, _) => false);
            using IHeldLikelihood likelihood = unit.Model.HoldAt(stock, unit.Estimates.FirstYears(stock.Years.Count), cancellation)!;
            int ages = stock.Ages.Count, rows = ages * stock.Fleets.Length;
            double[][] nll = likelihood.InTurn(years, Versions(rows, UpTo), endsAtEach: true);
            return from year in years.Index()
                   from row in Residuals(nll[year.Index]).Index()
                   select stock.Fleets[row.Index / ages].Positive[row.Index % ages, year.Item] > 0 ? row.Item : double.NaN;

            Stock UpTo(int next, double factor) => stock with
            {
                Fleets = [.. stock.Fleets.Select((fleet, f) => fleet with
                {
                    Reported = AgeYearTable.From(ages, stock.Years.Count, (a, y) =>
                        fleet.Positive[a, y] * (f * ages + a < next ? 1 : f * ages + a == next ? factor : double.NaN)),
                })],
            };
        }),
    ];

    public static double[] OfIndex(OneStepUnit unit, int k, CancellationToken cancellation)
    {
        Stock stock = unit.Stock.WithIndicesWhere((other, _) => other <= k);
        AbundanceIndex index = stock.Indices[k];
        int[] years = [.. index.ObservedYears()];
        double[] residuals = [.. index.Values.Select(_ => double.NaN)];
        if (years is []) return residuals;

        using IHeldLikelihood likelihood = unit.Model.HoldAt(stock, unit.Estimates, cancellation)!;
        Stock[] versions =
            Versions(1, (_, factor) => stock.WithIndex(k, index with { Values = [.. index.Values.Select(x => x * factor)] }));
        foreach ((int year, double[] nll) in years.Zip(likelihood.InTurn(years, versions, endsAtEach: false)))
        {
            residuals[year] = Residuals(nll).Single();
        }

        return residuals;
    }

    /// <summary>
    /// With Δ the rise in nll when an observation joins and g the nll's slope in it, the residual is sign(g)·√W(g²·exp(2Δ)/2π), W being
    /// Lambert's function. For a normal prediction with SD s, Δ = z²/2 + log(s·√2π) and g = z/s, so that this is z.
    /// </summary>
    public static double Residual(double rise, double slope)
    {
        if (!double.IsFinite(rise + slope)) return double.NaN;
        if (slope == 0) return 0;

        // Newton's method on exp(x) + x = target, where x = log W. It is convex, so the steps close in from above.
        double target = 2 * rise + 2 * Math.Log(Math.Abs(slope)) - Math.Log(2 * Math.PI), x = target > 1 ? Math.Log(target) : target;
        for (int i = 0; i < 30; i++) x -= (Math.Exp(x) + x - target) / (Math.Exp(x) + 1);
        return Math.CopySign(Math.Exp(x / 2), slope);
    }

    /// <summary>
    /// Without any of a year's observations; with each joining those before it, a step above and below its value; and with all.
    /// </summary>
    /// <param name="upTo">The stock with the rows before one, and that one multiplied by a factor; NaN leaves it out.</param>
    private static Stock[] Versions(int rows, Func<int, double, Stock> upTo) =>
    [
        upTo(0, double.NaN),
        .. Enumerable.Range(0, rows).SelectMany(row => new[] { upTo(row, Math.Exp(Step)), upTo(row, Math.Exp(-Step)) }),
        upTo(rows - 1, 1),
    ];

    /// <summary>From the nll of each of the <see cref="Versions"/> but the last.</summary>
    private static IEnumerable<double> Residuals(double[] nll)
    {
        double before = nll[0];
        for (int i = 1; i < nll.Length; i += 2)
        {
            (double above, double below) = (nll[i], nll[i + 1]);
            yield return Residual((above + below) / 2 - before, (above - below) / (2 * Step));
            before = (above + below) / 2;
        }
    }
}
