using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Advice;

/// <summary>A peel's forecast of one year's SSB, beside the full fit's later estimate of it.</summary>
/// <param name="Crps">The continuous ranked probability score of log SSB. Lower is better.</param>
internal sealed record PastForecast(int Year, double Catch, double P05, double Median, double P95, double Later, double Crps, Miss Miss)
{
    /// <summary>Whether the 90% band holds the later estimate.</summary>
    public bool Holds => Later >= P05 && Later <= P95;
}

/// <summary>The parts of log(later estimate / median forecast), which add up to it.</summary>
/// <param name="Rest">Selectivity, natural mortality, process error in survival, and error in the catch.</param>
internal sealed record Miss(double StartingNumbers, double Recruitment, double Biology, double Rest);

/// <param name="Forecasts">One year ahead, two, and so on. There are none if there is a failure.</param>
internal sealed record BacktestPeel(int LastCatchYear, double LatestSsb, PastForecast[] Forecasts, string? Failure, Warning[] Diagnosis);

/// <summary>How some forecasts did.</summary>
/// <param name="Coverage">The share of their 90% bands that held.</param>
/// <param name="Bias">The median of forecast / later estimate, less 1. One forecast of a collapse would swamp a mean of logarithms.</param>
/// <param name="Miss">The median size of each part, whatever its sign.</param>
internal sealed record ForecastSkill(int Forecasts, double Coverage, double Bias, double Crps, Miss Miss)
{
    public static ForecastSkill Of(PastForecast[] all)
    {
        return new(
            all.Length,
            Coverage: Mean(one => one.Holds ? 1 : 0),
            Bias: all.Select(one => one.Median / one.Later).Median() - 1,
            Crps: Mean(one => one.Crps),
            new Miss(Size(of => of.StartingNumbers), Size(of => of.Recruitment), Size(of => of.Biology), Size(of => of.Rest)));

        double Mean(Func<PastForecast, double> valueOf) => all.Select(valueOf).DefaultIfEmpty(double.NaN).Average();

        double Size(Func<Miss, double> part) => all.Select(one => Math.Abs(part(one.Miss))).Median();
    }
}

/// <summary>The forecasts that the study would have made in earlier years, had it known the catches to come.</summary>
internal sealed record Backtest(BacktestPeel[] Peels)
{
    public const int MostYearsAhead = 5;

    /// <summary>Overlapping forecasts are few in effect, so a band that is right may hold well under 90% of them.</summary>
    public const double LeastCoverage = 0.75;

    private const int MostReplicates = 1000;

    public ForecastSkill Overall() => ForecastSkill.Of([.. Peels.SelectMany(peel => peel.Forecasts)]);

    /// <summary>From one year ahead.</summary>
    public ForecastSkill[] ByYearsAhead() =>
        [
            .. Peels.SelectMany(peel => peel.Forecasts.Index())
                .GroupBy(one => one.Index, one => one.Item, (_, all) => ForecastSkill.Of([.. all])),
        ];

    /// <param name="whole">With all the data.</param>
    /// <param name="later">Its fit.</param>
    public static BacktestPeel PeelOf(EarlierFit earlier, StockModel whole, Fit later, RefitSource refitsOf, OutcomeRequests requests)
    {
        int last = earlier.Then.Stock.LastCatchYear;
        var failed = new BacktestPeel(last, LatestSsb: double.NaN, Forecasts: [], earlier.Attempt.Failure, earlier.Attempt.Diagnosis);
        if (earlier.Attempt.Fit is not { } fit) return failed;

        ProjectionSettings projection = earlier.Settings.Projection! with { LargestCatch = null };
        AdviceSettings settings = earlier.Settings with { StochasticMsyReplicates = 0, Projection = projection };
        var adviser = new Adviser(earlier.Then, settings, fit, refitsOf, requests);
        if (adviser.Advise() is null || adviser.Origin is not { } origin)
        {
            return failed with { Failure = "Its projection could not start." };
        }

        var years = new Interval(last + 1, new[] { last + MostYearsAhead, projection.LastYear, whole.Stock.LastCatchYear }.Min());
        var unit = new BacktestUnit(
            origin,
            projection.Replicates > 0 ? whole.Seed : null,
            Math.Clamp(projection.Replicates, 1, MostReplicates),
            [.. years.Values().Select(year => CatchTaken(whole, later.Estimates(), year))],
            later.Estimates().Showing(whole.Stock),
            later.Estimates());
        return requests.Ask<BacktestOutcome>(unit) is not { Forecasts: var forecasts } ? failed with { Failure = Projection.LostWork }
            : !forecasts.All(one => double.IsFinite(one.Crps)) ? failed with { Failure = "Its projection has no finite SSB." }
            : failed with { LatestSsb = fit.TerminalSsb(earlier.Then.Stock), Forecasts = forecasts };
    }

    /// <summary>In weight, as reported. The full fit gives that of an age which has no report, or whose report it scales.</summary>
    private static double CatchTaken(StockModel whole, Estimates later, int year)
    {
        Stock stock = later.Showing(whole.Stock);
        int y = year - stock.Years.First;
        ScaledCatch[] scaled = (whole.Model as SamSettings)?.ScaledCatches ?? [];
        return stock.IsClosed(y) ? 0 : Enumerable.Range(0, stock.FleetCount).SelectMany(_ => stock.Ages.Values(), Caught).Sum();

        double Caught(int fleet, int age)
        {
            int a = age - stock.Ages.First;
            bool isScaled = scaled.Any(block => block.Years.Contains(year) && block.Ages.Contains(age));
            double fitted = later.Numbers[a, y] * whole.Model.Equation.ShareCaught(later.F[a, y], stock.NaturalMortality[a, y])
                * (stock.Fleets[fleet].ShareOfF?[a, y] ?? 1);
            return (stock.Fleets[fleet].Reported[a, y] is >= 0 and var reported && !isScaled ? reported : fitted) * stock.WeightInCatchOf(
                fleet)[a, y];
        }
    }
}
