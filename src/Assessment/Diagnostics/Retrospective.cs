using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <param name="LastYear">Its last year with any observation.</param>
/// <param name="DroppedIndices">Those left with too few points.</param>
/// <param name="Forecast">Each of <see cref="Retrospective.Quantities"/>, a year after the last catch.</param>
/// <param name="Hindcasts">For each index, the prediction of its first dropped year; null where there is none.</param>
internal sealed record Peel(int LastCatchYear, int LastYear, int[] DroppedIndices, Refit Refit, double[] Forecast, Hindcast?[] Hindcasts)
{
    /// <summary>At age, in its <see cref="Retrospective.YearOfRho"/>; likewise the next.</summary>
    public double[] Numbers { get; init; } = [];

    public double[] F { get; init; } = [];
}

/// <param name="LastSeen">The index's last value in the peel, which is the naive forecast.</param>
internal sealed record Hindcast(int Year, double Observed, double Predicted, double LastSeen);

/// <summary>An index's mean absolute scaled error, and the number of peels behind it.</summary>
internal sealed record Skill(double Mase, int Points);

/// <param name="MohnRho">For each of <see cref="Retrospective.Quantities"/>, over the peels that converged; likewise the next.</param>
internal sealed record RetrospectiveResult(Peel[] Peels, double[] MohnRho, double[] ForecastRho, Skill[] Skills)
{
    /// <summary>Mohn's rho at each age; likewise the next.</summary>
    public double[] RhoOfNumbers { get; init; } = [];

    public double[] RhoOfF { get; init; } = [];

    public int PeelsUsed => Peels.Count(peel => peel.Refit.Converged);
}

/// <summary>Refits without the last years, to see whether new data tend to revise the estimates one way.</summary>
internal static class Retrospective
{
    public const int FewestIndexPoints = 3;

    public static readonly IReadOnlyList<SeriesKind> Quantities =
        [SeriesKind.Ssb, SeriesKind.Biomass, SeriesKind.Recruitment, SeriesKind.MeanF];

    /// <summary>A peel must keep enough years with catch to be a model.</summary>
    public static int MostPeels(Stock stock)
    {
        int[] caught = [.. Enumerable.Range(0, stock.Years.Count).Where(year => stock.Catch.InYear(year).Any(double.IsFinite))];
        return caught.Length < Limits.FewestYears ? 0 : caught[^1] - caught[Limits.FewestYears - 1];
    }

    /// <summary>
    /// The stock without the last k years of its catch and of each index, each counted from its own end or all from the
    /// stock's. An index left with too few points loses them all. The stock ends at its last year with any observation.
    /// </summary>
    public static Stock PeelOf(Stock stock, int k, bool wholeYears = false) =>
        Cut(stock, k, index => LastKept(stock, index, k, wholeYears), FewestIndexPoints);

    /// <summary>
    /// The data as they stood k years earlier. An index that runs past the catch does so by as much then. One that had ended by then
    /// loses nothing, although a peel would shorten it.
    /// </summary>
    public static Stock AsKnownEarlier(Stock stock, int k, RhoConvention convention)
    {
        int latest = stock.LastCatchYear - stock.Years.First;
        int fewestPoints = convention == RhoConvention.Ices ? 0 : FewestIndexPoints;
        return Cut(stock, k, index => Math.Max(stock.SurveySpan(index)?.Last ?? 0, latest) - k, fewestPoints);
    }

    /// <summary>The stock without the last k years of each fleet, counted from the last that its file has a row for.</summary>
    public static Stock IcesPeelOf(Stock stock, int k)
    {
        int[] catchEnds = [.. stock.Fleets.Select((_, f) => (stock.FleetSpan(f)?.Last ?? 0) - k)];
        int? releaseEnd = stock.Tags?.Rows.Max(row => (int?)row.ReleaseYear) - k;
        int[] indexEnds = [.. stock.Indices.Select((_, i) => LastKept(stock, i, k, wholeYears: false))];
        Stock peel = stock.WithFleetCatchWhere((f, _, year) => year <= catchEnds[f])
            .WithIndicesWhere((index, year) => year <= indexEnds[index]).WithTagsWhere(row => row.ReleaseYear <= releaseEnd);
        return peel.FirstYears(peel.Indices.Select((_, i) => peel.SurveySpan(i)?.Last ?? 0).Concat(catchEnds).Max() + 1);
    }

    /// <summary>The year in which a peel is compared with the full fit.</summary>
    public static int YearOfRho(this Peel peel, RhoConvention convention) =>
        convention == RhoConvention.Ices ? peel.LastYear : peel.LastCatchYear;

    public static RetrospectiveResult Of(StockModel fitted, DiagnosticSettings settings, Fit fit, OutcomeRequests requests)
    {
        Peel[] peels = [.. Enumerable.Range(1, settings.Retrospective).Select(k => FitPeel(fitted, settings, fit, k, requests))];
        int first = fitted.Stock.Years.First;
        return new RetrospectiveResult(
            peels,
            Each((peel, q) => peel.Refit.Series[(int)Quantities[q]].Estimate[Compared(peel) - first], Compared),
            Each((peel, q) => peel.Forecast[q], peel => peel.LastCatchYear + 1),
            [.. fitted.Stock.Indices.Select((_, k) => SkillOf([.. peels.Select(peel => peel.Hindcasts[k]).OfType<Hindcast>()]))])
        {
            RhoOfNumbers = AtAge(peels, peel => peel.Numbers, fit.Numbers),
            RhoOfF = AtAge(peels.Where(peel => !IsClosed(peel, Compared(peel))), peel => peel.F, fit.F),
        };

        int Compared(Peel peel) => peel.YearOfRho(settings.RhoConvention);

        // F is 0 in a closed year, and so has no relative error.
        bool IsClosed(Peel peel, int year) => fitted.Stock.ClosedYears.Intersect([year, peel.LastCatchYear]).Any();

        // An age that is not fished, or that a year lacks, has none either.
        double[] AtAge(IEnumerable<Peel> used, Func<Peel, double[]> valuesOf, AgeYearTable full) =>
        [
            .. fitted.Stock.WithoutAbsentAges(full).Rows().Select((row, age) => Rho(used.Where(peel => peel.Refit.Converged)
                .Select(peel => (Peel: valuesOf(peel)[age], Full: row[Compared(peel) - first])).Where(pair => pair.Full > 0))),
        ];

        double[] Each(Func<Peel, int, double> valueOf, Func<Peel, int> yearOf) =>
        [
            .. Quantities.Select((kind, q) => Rho(peels.Where(peel => peel.Refit.Converged)
                .Where(peel => kind != SeriesKind.MeanF || !IsClosed(peel, yearOf(peel)))
                .Select(peel => (valueOf(peel, q), fit[kind].Estimate[yearOf(peel) - first])))),
        ];
    }

    /// <summary>Mohn's rho is the mean of peel / full − 1.</summary>
    public static double Rho(IEnumerable<(double Peel, double Full)> pairs) =>
        pairs.Select(pair => pair.Peel / pair.Full - 1).DefaultIfEmpty(double.NaN).Average();

    /// <summary>MASE = Σ |log observed − log predicted| / Σ |log observed − log last seen|. Below 1, the model beats "no change".</summary>
    public static Skill SkillOf(Hindcast[] hindcasts)
    {
        double model = hindcasts.Sum(h => Math.Abs(Math.Log(h.Observed / h.Predicted)));
        double naive = hindcasts.Sum(h => Math.Abs(Math.Log(h.Observed / h.LastSeen)));
        return new Skill(model / naive, hindcasts.Length);
    }

    public static FitUnit UnitOf(StockModel fitted, DiagnosticSettings settings, Fit full, int k)
    {
        Stock stock = settings.RhoConvention == RhoConvention.Ices
            ? IcesPeelOf(fitted.Stock, k)
            : PeelOf(fitted.Stock, k, fitted.Model.PeelsWholeYears);
        if (!settings.RefitPowers)
        {
            stock = stock with
            {
                Indices =
                    [.. stock.Indices.Select((index, i) => index with { Power = full[new Parameter(ParameterKind.Power, i)].Estimate })],
            };
        }

        return new FitUnit(WorkKind.Peel, stock, fitted.Model.Within(stock), FitStart.Near(full));
    }

    /// <param name="lastKept">The last year of each index, counted from 0.</param>
    private static Stock Cut(Stock stock, int k, Func<int, int> lastKept, int fewestPoints)
    {
        int catchEnd = stock.LastCatchYear - stock.Years.First - k;
        int[] indexEnds = [.. stock.Indices.Select(EndOf)];
        Stock peel = stock.WithCatchWhere((_, year) => year <= catchEnd).WithIndicesWhere((index, year) => year <= indexEnds[index]);

        // Tags that are found after the last catch are so by as much in the peel.
        int? recaptureEnd = stock.Tags?.Rows.Select(row => row.RecaptureYear).Append(stock.LastCatchYear).Max() - k;
        peel = peel.WithTagsWhere(row => row.RecaptureYear <= recaptureEnd);
        int lastObserved = peel.Indices.SelectMany(index => index.ObservedYears()).Append(peel.LastCatchYear - stock.Years.First).Max();
        return peel.FirstYears(lastObserved + 1);

        int EndOf(AbundanceIndex index, int i)
        {
            int end = lastKept(i);
            return index.ObservedYears().Count(year => year <= end) >= fewestPoints ? end : -1;
        }
    }

    private static int LastKept(Stock stock, int index, int k, bool wholeYears) =>
        (wholeYears ? stock.Years.Count - 1 : stock.SurveySpan(index)?.Last ?? 0) - k;

    private static Peel FitPeel(StockModel fitted, DiagnosticSettings settings, Fit full, int k, OutcomeRequests requests)
    {
        FitUnit unit = UnitOf(fitted, settings, full, k);
        Stock whole = fitted.Stock;
        Stock stock = unit.Stock;
        Attempt attempt = requests.ConvergedFit(unit, fitted);
        int[] dropped = [.. Enumerable.Range(0, stock.Indices.Length).Where(i => stock.Indices[i].ObservedYears().Length == 0)];
        var peel = new Peel(stock.LastCatchYear, stock.Years.Last, dropped, Refit.Of(attempt), [], new Hindcast?[stock.Indices.Length]);
        if (attempt.Fit is not { } fit) return peel;

        // The forecast uses the real weights and maturity of the years that were dropped.
        Estimates ahead = fitted.Model.Forecast(whole, fit.Estimates());
        Stock shown = ahead.Showing(whole);
        int compared = peel.YearOfRho(settings.RhoConvention) - whole.Years.First;
        return peel with
        {
            Numbers = [.. fit.Numbers.InYear(compared)],
            F = [.. fit.F.InYear(compared)],
            Forecast = [.. Quantities.Select(kind => ValueOf(kind, shown, ahead, stock.LastCatchYear + 1 - whole.Years.First))],
            Hindcasts = [.. whole.Indices.Select((index, i) =>
            {
                int year = LastKept(whole, i, k, fitted.Model.PeelsWholeYears) + 1;
                return dropped.Contains(i) || !index.IsObserved(year) ? null : new Hindcast(
                    whole.Years.First + year,
                    index.Values[year],
                    Math.Exp(ahead.LogPredictedIndex(shown, i, year)),
                    index.Values[stock.Indices[i].ObservedYears()[^1]]);
            })],
        };
    }

    private static double ValueOf(SeriesKind kind, Stock stock, Estimates estimates, int year) => kind switch
    {
        SeriesKind.Ssb => stock.Ssb(year, estimates.Numbers, estimates.F),
        SeriesKind.Biomass => estimates.Numbers.InYear(year).Zip(stock.Weight.InYear(year), (n, w) => n * w).Sum(),
        SeriesKind.Recruitment => estimates.Numbers[0, year],
        _ => stock.MeanF(year, estimates.F),
    };
}
