using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>One replicate's surveys and catch sampling: the only way from the true stock to its manager.</summary>
/// <param name="biologyYears">Future years repeat the mean M, CVs and fleet shares of these.</param>
internal sealed class Monitoring(
    OperatingModel operating, EstimationModel estimator, Interval biologyYears, Implementation implementation, RandomStream? random)
{
    /// <summary>An index goes on if it has a value in this many last years with catch.</summary>
    public const int RecentYears = 3;

    /// <summary>A closed fishery reports the catch of this F, or of current F if that is less: no model can take a year of zeros.</summary>
    private const double Trace = 0.001;

    private readonly Stock trueYear = TypicalYear(operating.Stock, biologyYears), assumedYear = TypicalYear(estimator.Stock, biologyYears);
    private Stock records = estimator.Stock.FirstYears(estimator.Stock.LastCatchYear - estimator.Stock.Years.First + 1);

    public static bool GoesOn(Stock stock, int index) =>
        stock.Indices[index].ObservedYears().Any(year => year > stock.LastCatchYear - stock.Years.First - RecentYears);

    /// <summary>The real data and what has been recorded since, cut off after a year.</summary>
    /// <param name="withNextIndices">
    /// Whether the next year's indices are added, but for those that need its catch. Its biology is then the mean of the last years'.
    /// </param>
    public Stock Through(int year, bool withNextIndices = false)
    {
        int count = year - records.Years.First + 1;
        Stock known = records.FirstYears(count).WithTagsWhere(row => row.RecaptureYear <= year);
        if (!withNextIndices) return known;
        Stock next = known.Spliced(
            known.Years with { Last = year + 1 },
            known,
            (past, _) => [.. past, past[^RecentYears..].Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()]);
        IEnumerable<BiologyGap> unmeasured =
            from model in (estimator.Model as SamSettings)?.Biology ?? []
            from age in Enumerable.Range(0, known.Ages.Count)
            select new BiologyGap(model.Table, age, year + 1);
        return (next with { Indices = records.FirstYears(count + 1).Indices, BiologyGaps = [.. known.BiologyGaps.Union(unmeasured)] })
            .WithCatchWhere((_, y) => y < count)
            .WithIndicesWhere((k, y) => y < count || known.Indices[k] is { IsOfFishery: false, Measures: not IndexMeasure.Vulnerable });
    }

    /// <summary>Adds the year that a population has just fished. Biology is measured without error, unless it is modelled.</summary>
    public void Record(Population population, int lane, Fishing fishing)
    {
        var year = new Interval(records.Years.Last + 1, records.Years.Last + 1);
        int ages = records.Ages.Count;
        FleetMix? fleets = population.Fleets;
        AgeYearTable n = Column(age => population.StartingNumbers(age)[lane]);
        AgeYearTable[] fleetF =
        [
            .. Enumerable.Range(0, fleets?.Count ?? 0).Select(fleet => Column(age =>
                Fished((fishing.OfFleets?[fleet] ?? fishing.Multiple)[lane], fleets!.CurrentF(age)[lane]) * fleets.Share(
                    fleet, age)[lane])),
        ];
        AgeYearTable f =
            fleets is null ? Column(age => Fished(fishing.Multiple[lane], population.CurrentFAt(age)[lane])) : AgeYearTable.Sum(fleetF);
        Estimates state = operating.Truth with { Numbers = n, F = f, Further = new(fleetF, Biology: []) };
        Stock design = (Measured(trueYear) with { NaturalMortality = Column(age => population.NaturalMortalityAt(age)[lane]) })
            .WithIndicesWhere((k, _) => population.Catch[lane] > 0 || trueYear.Indices[k].Measures != IndexMeasure.Vulnerable);
        Stock seen = estimator.Seeing(
            Measured(assumedYear), Distorted(operating.Observe(design, state, random?.Branch(year.First) ?? RandomStream.Median)));
        records = records.Spliced(records.Years with { Last = year.Last }, seen, (past, added) => [.. past, .. added]);

        Stock Measured(Stock typical) => typical with
        {
            Years = year,
            Fleets =
            [
                .. typical.Fleets.Select((fleet, number) => fleet.Weight is null || fleet.IsSum || typical.FleetCount == 1
                    ? fleet
                    : fleet with { Weight = Column(age => population.Fleets!.CatchWeight(number, age)[lane]) }),
            ],
            Weight = Column(age => population.WeightAt(age)[lane]),
            Maturity = Column(age => population.WeightAt(age)[lane] is > 0 and var weight
                ? Math.Min(1, population.FecundityAt(age)[lane] / weight)
                : typical.Maturity[age, 0]),
            CatchWeight = typical.CatchWeight is null ? null : Column(age => population.CatchWeightAt(age)[lane]),
        };

        AgeYearTable Column(Func<int, double> valueAt) => AgeYearTable.From(ages, 1, (age, _) => valueAt(age));
    }

    /// <summary>One year in which every series is its mean over some years, or else its last value.</summary>
    /// <remarks>
    /// Lapsed indices, fleets and sums have none, errors are known only if they were in those years, and no fish are tagged.
    /// </remarks>
    public static Stock TypicalYear(Stock stock, Interval years)
    {
        Interval columns = stock.Columns(years);
        int recent = stock.LastCatchYear - stock.Years.First - RecentYears + 1;
        Stock typical = stock.Spliced(
            new(stock.Years.Last, stock.Years.Last),
            stock,
            (series, _) => Mean(series, otherwise: series.LastOrDefault(double.IsFinite, double.NaN)),
            ofErrors: (series, _) => Mean(series, otherwise: double.NaN));
        return typical.WithIndicesWhere((k, _) => GoesOn(stock, k))
            .WithFleetCatchWhere((f, _, _) => stock.Fleets[f].Reported.Rows().Any(row => row.Skip(recent).Any(double.IsFinite)))
            .WithTagsWhere(_ => false);

        double[] Mean(double[] series, double otherwise) =>
            [series[columns.First..(columns.Last + 1)].Where(double.IsFinite).DefaultIfEmpty(otherwise).Average()];
    }

    private static double Fished(double multiple, double currentF) =>
        Math.Max(multiple * currentF, multiple < 0.01 ? Math.Min(Trace, currentF) : 0);

    /// <summary>A year's observations with the catch misreported, and with the drift in catchability.</summary>
    private Stock Distorted(Stock observed) => observed with
    {
        Fleets = [.. observed.Fleets.Select(
            fleet => fleet with { Reported = fleet.Reported.Map(caught => implementation.ReportedShare * caught) })],
        Indices =
        [
            .. observed.Indices.Select((index, k) => index with
            {
                Values = [index.Values[0] * (index.IsTotal ? implementation.ReportedShare : 1) * Math.Exp(
                    implementation.LogDrift(k, observed.Years.First - operating.Stock.LastCatchYear))],
            }),
        ],
    };
}
