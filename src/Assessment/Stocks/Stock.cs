using System.Text.Json.Serialization;

namespace ChubMackerel.Assessment.Stocks;

/// <summary>The data of an assessment, in the user's units and without names.</summary>
/// <param name="Ages">From the age of recruitment to the plus group.</param>
/// <param name="Fleets">The models fit one.</param>
/// <param name="Weight">Weight of a fish, in the stock, and in the catch unless that has its own.</param>
/// <param name="Maturity">The share of fish that are mature.</param>
/// <param name="NaturalMortality">M, per year.</param>
internal sealed record Stock(
    Interval Ages,
    Interval Years,
    Fleet[] Fleets,
    AgeYearTable Weight,
    AgeYearTable Maturity,
    AgeYearTable NaturalMortality,
    AbundanceIndex[] Indices)
{
    /// <summary>Null where it is the stock's.</summary>
    public AgeYearTable? CatchWeight { get; init; }

    /// <summary>The share of the year's F that acts before spawning; null for none. Likewise the next, for M.</summary>
    public AgeYearTable? FBeforeSpawning { get; init; }

    public AgeYearTable? MBeforeSpawning { get; init; }

    /// <summary>Without one, fish die as they leave the last age.</summary>
    public bool HasPlusGroup { get; init; } = true;

    /// <summary>The range of Fbar; null for all ages.</summary>
    public Interval? MeanFAges { get; init; }

    /// <summary>The calendar years in which the fishery was closed.</summary>
    public int[] ClosedYears { get; init; } = [];

    /// <summary>The catch in numbers as the models take it: positive, or NaN where it is 0 or was not reported.</summary>
    [JsonIgnore]
    public AgeYearTable Catch
    {
        get => Fleets[0].Positive;
        init => Fleets = [new Fleet(value, Fleets[0].StatedYears)];
    }

    public AgeYearTable WeightInCatch => CatchWeight ?? Weight;

    public bool SpawnsLate => FBeforeSpawning is not null || MBeforeSpawning is not null;

    /// <summary>The ages of mean F, counted from 0.</summary>
    public Interval MeanFRows => new((MeanFAges ?? Ages).First - Ages.First, (MeanFAges ?? Ages).Last - Ages.First);

    /// <summary>The last year with any catch observed. Later years have indices only. An import has no data, and no such years.</summary>
    public int LastCatchYear
    {
        get
        {
            AgeYearTable catches = Catch;
            for (int year = Years.Count - 1; year >= 0; year--)
            {
                for (int age = 0; age < catches.Ages; age++)
                {
                    if (double.IsFinite(catches[age, year])) return Years.First + year;
                }
            }

            return Years.Last;
        }
    }

    /// <summary>Whether the fishery was closed in a year, counted from 0.</summary>
    public bool IsClosed(int year) => ClosedYears.Contains(Years.First + year);

    /// <summary>Calendar years as the tables count them, from 0.</summary>
    public Interval Columns(Interval years) => new(years.First - Years.First, years.Last - Years.First);

    /// <summary>The stock with only those catches, by age and year counted from 0, that pass a test.</summary>
    public Stock WithCatchWhere(Func<int, int, bool> keeps) => this with
    {
        Fleets =
        [
            .. Fleets.Select(fleet => new Fleet(
                AgeYearTable.From(Ages.Count, Years.Count, (age, year) => keeps(age, year) ? fleet.Reported[age, year] : double.NaN),
                Kept(fleet.StatedYears, year => Enumerable.Range(0, Ages.Count).Any(age => keeps(age, year))))),
        ],
    };

    /// <summary>
    /// The stock with only those index values, by index and year, that pass a test. An index left with none keeps its place.
    /// </summary>
    public Stock WithIndicesWhere(Func<int, int, bool> keeps) => this with
    {
        Indices =
        [
            .. Indices.Select((index, k) => index with
            {
                Values = [.. index.Values.Select((value, year) => keeps(k, year) ? value : double.NaN)],
                StatedYears = Kept(index.StatedYears, year => keeps(k, year)),
            }),
        ],
    };

    public Stock WithIndex(int k, AbundanceIndex index) => this with { Indices = [.. Indices[..k], index, .. Indices[(k + 1)..]] };

    public Stock FirstYears(int count) => Spliced(Years with { Last = Years.First + count - 1 }, this, (own, _) => own[..count]);

    /// <summary>
    /// The stock over other years: every series by year is made anew from its own and from that of a stock of the same shape.
    /// </summary>
    public Stock Spliced(Interval years, Stock other, Func<double[], double[], double[]> series)
    {
        return this with
        {
            Years = years,
            Fleets = [.. Fleets.Zip(other.Fleets, (fleet, its) => new Fleet(Table(fleet.Reported, its.Reported)!, fleet.StatedYears))],
            Weight = Table(Weight, other.Weight)!,
            Maturity = Table(Maturity, other.Maturity)!,
            NaturalMortality = Table(NaturalMortality, other.NaturalMortality)!,
            CatchWeight = Table(CatchWeight, other.CatchWeight),
            FBeforeSpawning = Table(FBeforeSpawning, other.FBeforeSpawning),
            MBeforeSpawning = Table(MBeforeSpawning, other.MBeforeSpawning),
            Indices =
            [
                .. Indices.Zip(other.Indices, (index, its) => index with
                {
                    Values = series(index.Values, its.Values),
                    Cv = index.Cv is null ? null : series(index.Cv, its.Cv!),
                    Weight = Table(index.Weight, its.Weight),
                    CatchShare = Table(index.CatchShare, its.CatchShare),
                }),
            ],
        };

        AgeYearTable? Table(AgeYearTable? own, AgeYearTable? its) =>
            own is null ? null : new(own.Ages, years.Count, [.. own.Rows().Zip(its!.Rows(), series).SelectMany(row => row)]);
    }

    /// <summary>SSB = Σ g·w·N·exp(−pf·F − pm·M) for given numbers and F at age. The report's equation 5 has pf = pm = 0.</summary>
    public double Ssb(int year, Func<int, double> numbers, Func<int, double> f) => Enumerable.Range(0, Ages.Count)
        .Sum(age => Maturity[age, year] * Weight[age, year] * numbers(age) * (SpawnsLate ? SurvivalToSpawning(age, year, f(age)) : 1));

    public double Ssb(int year, AgeYearTable numbers, AgeYearTable f) => Ssb(year, age => numbers[age, year], age => f[age, year]);

    /// <summary>Fbar, the plain mean of F over its range of ages.</summary>
    public double MeanF(int year, AgeYearTable f) => MeanFRows.Values().Average(age => f[age, year]);

    /// <summary>X, what an index measures in a year, for given numbers and F (equations 9 to 15 of the report).</summary>
    public double Abundance(AbundanceIndex index, int year, AgeYearTable numbers, AgeYearTable f)
    {
        IEnumerable<int> ages = Enumerable.Range(0, Ages.Count);
        if (index.Measures != IndexMeasure.Vulnerable) return ages.Sum(age => IndexMultiplier(index, age, year) * Alive(age));
        double largest = ages.Max(age => f[age, year] * CatchShare(index, age, year));
        return ages.Sum(age => IndexMultiplier(index, age, year) * f[age, year] * Alive(age)) / largest;

        double Alive(int age) => numbers[age, year] * (
            index.Measures == IndexMeasure.Ssb ? SpawnsLate ? SurvivalToSpawning(age, year, f[age, year]) : 1
            : index.Timing > 0 ? Math.Exp(-index.Timing * (f[age, year] + NaturalMortality[age, year]))
            : 1);
    }

    /// <summary>χ of the report's equation 9: what one fish adds to an index, leaving out a vulnerable index's F.</summary>
    public double IndexMultiplier(AbundanceIndex index, int age, int year)
    {
        if (!index.Ages.Contains(Ages.First + age)) return 0;
        double weight = (index.Weight ?? Weight)[age, year];
        return index.Measures switch
        {
            IndexMeasure.Numbers => 1,
            IndexMeasure.Biomass => weight,
            IndexMeasure.Ssb => weight * Maturity[age, year],
            _ => weight * CatchShare(index, age, year),
        };
    }

    /// <summary>The share of the catch that an index's fleet takes: 1 unless given, and 0 outside the index's ages.</summary>
    public double CatchShare(AbundanceIndex index, int age, int year) =>
        index.Ages.Contains(Ages.First + age) ? index.CatchShare?[age, year] ?? 1 : 0;

    /// <summary>exp(−pf·F − pm·M).</summary>
    private double SurvivalToSpawning(int age, int year, double f) =>
        Math.Exp(-(FBeforeSpawning?[age, year] ?? 0) * f - (MBeforeSpawning?[age, year] ?? 0) * NaturalMortality[age, year]);

    private Interval? Kept(Interval? stated, Func<int, bool> keeps) =>
        Interval.Around(stated?.Values().Where(year => Years.Contains(year) && keeps(year - Years.First)) ?? []);
}
