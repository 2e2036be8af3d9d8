using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Advice;

/// <summary>What each replicate of an origin takes to be true at its start. Each is a function of the seed and its number alone.</summary>
internal sealed class StartDraws
{
    private readonly AssessedOrigin origin;
    private readonly long seed;
    private readonly RandomStream ofCurves, ofProcesses;
    private readonly Func<RandomStream, Estimates>? joint;
    private readonly Lazy<Estimates>[] refits;
    private readonly CurveDraws? curves;

    /// <param name="withHistory">Whether the years before current F must be the replicate's own too.</param>
    public StartDraws(AssessedOrigin origin, long seed, bool withHistory, CancellationToken cancellation)
    {
        this.origin = origin;
        this.seed = seed;
        ofCurves = new(seed, "curve", 0);
        ofProcesses = new(seed, "processes", 0);
        Stock stock = origin.Stock;
        refits = [.. origin.Refits.Select(refit => new Lazy<Estimates>(() => refit.Estimates(stock, origin.Refittable(), origin.Centre)))];
        int lastSpawners = stock.LastCatchYear - stock.Years.First - stock.Ages.First;
        int firstNeeded = Math.Max(0, Math.Min(stock.Columns(origin.Reference.Current.FYears).First, lastSpawners));
        joint = refits is not [] ? null
            : origin.Refittable().JointDraws(stock, origin.Uncertainty!, new(firstNeeded, withHistory), cancellation);
        curves = origin.Future.IsFull ? CurvesOf(origin) : null;
    }

    public Estimates Truth(int replicate) =>
        joint?.Invoke(new RandomStream(seed, "start", replicate)) ?? refits[(replicate - origin.FirstReplicate) % refits.Length].Value;

    /// <summary>Null where it is the one among the replicate's own parameters.</summary>
    public CurveFit? Curve(int replicate) => curves?.Next(ofCurves.Branch(replicate)) ?? origin.Fitted;

    /// <summary>For the errors in the processes of biology and selectivity.</summary>
    public RandomStream OfProcesses(int replicate) => ofProcesses.Branch(replicate);

    /// <summary>
    /// A model's own curve is drawn in the same way as a later one, which gives it autocorrelation whether or not it had any.
    /// </summary>
    private static CurveDraws CurvesOf(AssessedOrigin origin)
    {
        var history = origin.History();
        Interval years = origin.Fitted is null ? history.Years : origin.Reference.CurveYears;
        Series recruits = origin.Uncertainty![SeriesKind.Recruitment];
        double hidden = origin.Stock.Columns(years).Values().Select(year => Math.Pow(recruits.Se[year] / recruits.Estimate[year], 2))
            .Where(variance => origin.Refittable().HasRandomEffects && double.IsFinite(variance)).DefaultIfEmpty().Average();
        CurveShape shape = origin.CurveOf(origin.Centre, origin.Fitted).Shape;
        return new CurveDraws(shape, history.Within(years, history.Ssb), history.Within(years, history.Recruits), hidden);
    }
}
