using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>One replicate's surveys and catch sampling: the only way from the true stock to its manager.</summary>
/// <param name="biologyYears">Future years repeat the mean M, CVs and fleet shares of these.</param>
internal sealed class Monitoring(OperatingModel operating, EstimationModel estimator, Interval biologyYears, RandomStream? random)
{
    /// <summary>An index goes on if it has a value in this many last years with catch.</summary>
    public const int RecentYears = 3;

    /// <summary>A closed fishery reports the catch of this F, or of current F if that is less: no model can take a year of zeros.</summary>
    private const double Trace = 0.001;

    private readonly Stock trueYear = TypicalYear(operating.Stock, biologyYears), assumedYear = TypicalYear(estimator.Stock, biologyYears);
    private Stock records = estimator.Stock.FirstYears(estimator.Stock.LastCatchYear - estimator.Stock.Years.First + 1);

    /// <summary>The real data and what has been recorded since, cut off after a year.</summary>
    public Stock Through(int year) => records.FirstYears(year - records.Years.First + 1).WithTagsWhere(row => row.RecaptureYear <= year);

    /// <summary>Adds the year that a population has just fished. Biology is measured without error, unless it is modelled.</summary>
    public void Record(Population population, int lane, double multiple)
    {
        var year = new Interval(records.Years.Last + 1, records.Years.Last + 1);
        int ages = records.Ages.Count;
        double[] currentF = [.. Enumerable.Range(0, ages).Select(age => population.CurrentFAt(age, lane))];
        AgeYearTable n = Column(age => population.StartingNumbers(age, lane));
        AgeYearTable f = Column(age => Math.Max(multiple * currentF[age], multiple < 0.01 ? Math.Min(Trace, currentF[age]) : 0));
        AgeYearTable[] fleetF =
        [
            .. Enumerable.Range(0, population.Fleets?.Count ?? 0).Select(fleet =>
                Column(age => f[age, 0] > 0 ? f[age, 0] * population.Fleets!.CurrentF(fleet, age)[lane] / currentF[age] : 0)),
        ];
        Estimates state = operating.Truth with { Numbers = n, F = f, Further = new(fleetF, Biology: []) };
        Stock design = (Measured(trueYear) with { NaturalMortality = Column(age => population.NaturalMortalityAt(age, lane)) })
            .WithIndicesWhere((k, _) => multiple > 0 || trueYear.Indices[k].Measures != IndexMeasure.Vulnerable);
        Stock seen =
            estimator.Seeing(Measured(assumedYear), operating.Observe(design, state, random?.Branch(year.First) ?? RandomStream.Median));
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
            Weight = Column(age => population.WeightAt(age, lane)),
            Maturity = Column(age => population.WeightAt(age, lane) is > 0 and var weight
                ? Math.Min(1, population.FecundityAt(age, lane) / weight)
                : typical.Maturity[age, 0]),
            CatchWeight = typical.CatchWeight is null ? null : Column(age => population.CatchWeightAt(age, lane)),
        };

        AgeYearTable Column(Func<int, double> valueAt) => AgeYearTable.From(ages, 1, (age, _) => valueAt(age));
    }

    /// <summary>One year in which every series is its mean over some years, or else its last value.</summary>
    /// <remarks>Lapsed indices, fleets and sums have none, errors are known only if they were in those years, and no fish are tagged.</remarks>
    private static Stock TypicalYear(Stock stock, Interval years)
    {
        Interval columns = stock.Columns(years);
        int recent = stock.LastCatchYear - stock.Years.First - RecentYears + 1;
        Stock typical = stock.Spliced(
            new(stock.Years.Last, stock.Years.Last),
            stock,
            (series, _) => Mean(series, otherwise: series.LastOrDefault(double.IsFinite, double.NaN)),
            ofErrors: (series, _) => Mean(series, otherwise: double.NaN));
        return typical.WithIndicesWhere((k, _) => stock.Indices[k].ObservedYears().Any(year => year >= recent))
            .WithFleetCatchWhere((f, _, _) => stock.Fleets[f].Reported.Rows().Any(row => row.Skip(recent).Any(double.IsFinite)))
            .WithTagsWhere(_ => false);

        double[] Mean(double[] series, double otherwise) =>
            [series[columns.First..(columns.Last + 1)].Where(double.IsFinite).DefaultIfEmpty(otherwise).Average()];
    }
}
