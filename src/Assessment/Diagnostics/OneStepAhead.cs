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

    public override Outcome Run(CancellationToken cancellation) => new OneStepOutcome(Index is { } k
        ? OneStepAhead.OfIndex(this, k, cancellation)
        : [.. Years.Values().SelectMany(year => OneStepAhead.OfCatch(this, year, cancellation))]);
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

    private const int CatchYearsInBlock = 4;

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
            .. Enumerable.Range(0, years).Skip(YearsSkipped).Chunk(CatchYearsInBlock)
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

    /// <summary>The model ends at the year in question, because a long unobserved tail makes the states ill-conditioned.</summary>
    public static double[] OfCatch(OneStepUnit unit, int year, CancellationToken cancellation)
    {
        Stock stock = unit.Stock.FirstYears(year + 1).WithIndicesWhere((_, _) => false);
        using IHeldLikelihood likelihood = unit.Model.HoldAt(stock, unit.Estimates.FirstYears(year + 1), cancellation)!;
        int ages = stock.Ages.Count;
        return InTurn(likelihood, ages * stock.Fleets.Length, row => stock.Fleets[row / ages].Positive[row % ages, year], UpTo);

        Stock UpTo(int next, double factor) => stock with
        {
            Fleets = [.. stock.Fleets.Select((fleet, f) => fleet with
            {
                Reported = AgeYearTable.From(ages, year + 1, (a, y) =>
                    fleet.Positive[a, y] * (y < year || f * ages + a < next ? 1 : f * ages + a == next ? factor : double.NaN)),
            })],
        };
    }

    public static double[] OfIndex(OneStepUnit unit, int k, CancellationToken cancellation)
    {
        Stock stock = unit.Stock.WithIndicesWhere((other, _) => other <= k);
        AbundanceIndex index = stock.Indices[k];
        using IHeldLikelihood likelihood = unit.Model.HoldAt(stock, unit.Estimates, cancellation)!;
        return InTurn(likelihood, stock.Years.Count, year => index.Values[year], (next, factor) =>
            stock.WithIndex(
                k,
                index with { Values = [.. index.Values.Select((value, y) => value * (y < next ? 1 : y == next ? factor : double.NaN))] }));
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

    /// <param name="upTo">
    /// The stock with the observations before one of them, and that one multiplied by a factor; NaN leaves it out.
    /// </param>
    private static double[] InTurn(IHeldLikelihood likelihood, int count, Func<int, double> observation, Func<int, double, Stock> upTo)
    {
        double before = likelihood.Nll(upTo(0, double.NaN));
        return [.. Enumerable.Range(0, count).Select(i =>
        {
            if (double.IsNaN(observation(i))) return double.NaN;
            double above = likelihood.Nll(upTo(i, Math.Exp(Step))), below = likelihood.Nll(upTo(i, Math.Exp(-Step)));
            double rise = (above + below) / 2 - before;
            before = (above + below) / 2;
            return Residual(rise, (above - below) / (2 * Step));
        })];
    }
}
