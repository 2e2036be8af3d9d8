using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace ChubMackerel.Assessment.Stocks;

/// <summary>The data of an assessment, in the user's units and without names.</summary>
/// <param name="Ages">From the age of recruitment to the plus group.</param>
/// <param name="Fleets">Those that fish, and then any sums of them.</param>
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
    private static readonly ConditionalWeakTable<Fleet[], Fleet> Totals = [];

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

    /// <summary>
    /// The years whose plus group is younger than the last age, as only a VPA's can be. The ages above it have no fish and no catch of
    /// their own then, and have the F and the biology of the group that holds them. Sums over ages and life tables are right as they stand.
    /// </summary>
    public YoungerPlusGroup[] YoungerPlusGroups { get; init; } = [];

    public Tagging? Tags { get; init; }

    public BiologyGap[] BiologyGaps { get; init; } = [];

    /// <summary>The catch in numbers as the models take it: positive, or NaN where it is 0 or was not reported.</summary>
    /// <remarks>Only a stock of one fleet can be given one.</remarks>
    [JsonIgnore]
    public AgeYearTable Catch
    {
        get => AllFleets.Positive;
        init => Fleets = [Fleets.Single() with { Reported = value }];
    }

    /// <summary>What the fleets report together. A blank adds nothing, and a sum stands in for its members.</summary>
    public Fleet AllFleets => Fleets is [var only] ? only : Totals.GetValue(Fleets, TotalOf);

    /// <summary>Without the sums.</summary>
    public int FleetCount => Fleets.Length == 1 ? 1 : Fleets.Count(fleet => !fleet.IsSum);

    public AgeYearTable WeightInCatch => CatchWeight ?? Weight;

    public bool SpawnsLate =>
        FBeforeSpawning is not null || MBeforeSpawning is not null || Array.Exists(Fleets, fleet => fleet.FBeforeSpawning is not null);

    public bool HasLandings => Array.Exists(Fleets, fleet => fleet.LandedShare is not null);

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

    /// <summary>That of the last year with catch.</summary>
    public int LatestPlusGroupRow => PlusGroupRow(LastCatchYear - Years.First);

    /// <summary>The oldest age of a year, both counted from 0.</summary>
    public int PlusGroupRow(int year) => YoungerPlusGroup.AgeIn(YoungerPlusGroups, Years.First + year, otherwise: Ages.Last) - Ages.First;

    /// <summary>Whether one of some calendar years has an older plus group than the one before it among them.</summary>
    public bool PlusGroupRisesIn(Interval years) =>
        Columns(years).Values().Skip(1).Any(year => PlusGroupRow(year) > PlusGroupRow(year - 1));

    /// <summary>A table with NaN at the ages that a year does not have.</summary>
    public AgeYearTable WithoutAbsentAges(AgeYearTable table) => YoungerPlusGroups is [] ? table
        : AgeYearTable.From(table.Ages, table.Years, (age, year) => age <= PlusGroupRow(year) ? table[age, year] : double.NaN);

    /// <summary>The ages of mean F in a year, both counted from 0. Null for all ages.</summary>
    public Interval? MeanFRowsIn(int year) =>
        YoungerPlusGroups is not [] ? new Interval(0, PlusGroupRow(year)) : MeanFAges is null ? null : MeanFRows;

    public AgeYearTable WeightInCatchOf(int fleet) => Fleets[fleet].Weight ?? WeightInCatch;

    public AgeYearTable? FBeforeSpawningOf(int fleet) => Fleets[fleet].FBeforeSpawning ?? FBeforeSpawning;

    /// <summary>The catch in weight that is reported in a year, counted from 0, at each age. NaN where there is none.</summary>
    public IEnumerable<double> ReportedWeight(int year) => Enumerable.Range(0, Ages.Count).Select(age => double.IsNaN(Catch[age, year])
        ? double.NaN
        : Counted(Fleets, age, year).Sum(f => Fleets[f].Reported[age, year] * WeightInCatchOf(f)[age, year]));

    /// <summary>Whether the fishery was closed in a year, counted from 0.</summary>
    public bool IsClosed(int year) => ClosedYears.Contains(Years.First + year);

    /// <summary>Calendar years as the tables count them, from 0.</summary>
    public Interval Columns(Interval years) => new(years.First - Years.First, years.Last - Years.First);

    /// <summary>The stock with only those catches, by age and year counted from 0, that pass a test.</summary>
    public Stock WithCatchWhere(Func<int, int, bool> keeps) => WithFleetCatchWhere((_, age, year) => keeps(age, year));

    /// <summary>The same by fleet, age and year.</summary>
    public Stock WithFleetCatchWhere(Func<int, int, int, bool> keeps) => this with
    {
        Fleets =
        [
            .. Fleets.Select((fleet, f) => fleet with
            {
                Reported = AgeYearTable.From(Ages.Count, Years.Count, (a, y) => keeps(f, a, y) ? fleet.Reported[a, y] : double.NaN),
                StatedYears = Kept(fleet.StatedYears, year => Enumerable.Range(0, Ages.Count).Any(age => keeps(f, age, year))),
            }),
        ],
    };

    public Stock WithFleet(int f, Fleet fleet) => this with { Fleets = [.. Fleets[..f], fleet, .. Fleets[(f + 1)..]] };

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

    public Stock WithTagsWhere(Func<Recapture, bool> keeps) => Tags is null ? this : this with { Tags = Tags.Where(keeps) };

    public Stock WithIndex(int k, AbundanceIndex index) => this with { Indices = [.. Indices[..k], index, .. Indices[(k + 1)..]] };

    public Stock FirstYears(int count) => Spliced(Years with { Last = Years.First + count - 1 }, this, (own, _) => own[..count]);

    /// <summary>
    /// The stock over other years: every series by year is made anew from its own and from that of a stock of the same shape.
    /// </summary>
    /// <param name="ofErrors">The same for what is known of errors, where that differs.</param>
    public Stock Spliced(
        Interval years, Stock other, Func<double[], double[], double[]> series, Func<double[], double[], double[]>? ofErrors = null)
    {
        return this with
        {
            Years = years,
            Fleets =
            [
                .. Fleets.Zip(other.Fleets, (fleet, its) => fleet with
                {
                    Reported = Table(fleet.Reported, its.Reported)!,
                    Weight = Table(fleet.Weight, its.Weight),
                    FBeforeSpawning = Table(fleet.FBeforeSpawning, its.FBeforeSpawning),
                    LandedShare = Table(fleet.LandedShare, its.LandedShare),
                    LandedWeight = Table(fleet.LandedWeight, its.LandedWeight),
                    ShareOfF = Table(fleet.ShareOfF, its.ShareOfF),
                    Known = fleet.Known?.Zip(its.Known!, (known, more) => known.Spliced(more, ofErrors ?? series)).ToArray(),
                }),
            ],
            Tags = Tags?.Where(row => years.Contains(row.ReleaseYear)),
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
                    Known = index.Known?.Spliced(its.Known!, ofErrors ?? series),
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
    public double MeanF(int year, AgeYearTable f) => (MeanFRowsIn(year) ?? MeanFRows).Values().Average(age => f[age, year]);

    /// <summary>X, what an index measures in a year, for given numbers and F (equations 9 to 15 of the report).</summary>
    public double Abundance(AbundanceIndex index, int year, AgeYearTable numbers, AgeYearTable f)
    {
        IEnumerable<int> ages = Enumerable.Range(0, Ages.Count);
        if (index.IsOfFishery) return OfFishery(index.Measures, year, numbers, f);
        if (index.Measures != IndexMeasure.Vulnerable) return ages.Sum(age => IndexMultiplier(index, age, year) * Alive(age));
        double largest = ages.Take(PlusGroupRow(year) + 1).Max(age => f[age, year] * CatchShare(index, age, year));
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

    /// <inheritdoc cref="AllFleets"/>
    public static Fleet TotalOf(Fleet[] fleets) => new(AgeYearTable.From(
        fleets[0].Reported.Ages,
        fleets[0].Reported.Years,
        (age, year) => Counted(fleets, age, year).Select(f => fleets[f].Reported[age, year]).DefaultIfEmpty(double.NaN).Sum()));

    /// <summary>The fleets and sums that report a cell, with no fleet counted twice.</summary>
    private static IEnumerable<int> Counted(Fleet[] fleets, int age, int year)
    {
        var covered = new HashSet<int>();
        foreach (int f in Enumerable.Range(0, fleets.Length).OrderByDescending(f => fleets[f].SumOf.Length))
        {
            if (double.IsNaN(fleets[f].Reported[age, year]) || covered.Contains(f) || covered.Overlaps(fleets[f].SumOf)) continue;
            covered.UnionWith(fleets[f].SumOf);
            yield return f;
        }
    }

    private double OfFishery(IndexMeasure measures, int year, AgeYearTable numbers, AgeYearTable f)
    {
        return measures switch
        {
            IndexMeasure.MeanF => MeanF(year, f),
            IndexMeasure.Fishable => Sum(a => f[a, year] * Midway(a) * WeightInCatch[a, year]) / Sum(a => f[a, year]),
            IndexMeasure.TotalLandings => Sum(a => Caught(a) * this.LandedPerFish(a, year)),
            _ => Sum(a => Caught(a) * WeightInCatch[a, year]),
        };

        double Sum(Func<int, double> atAge) => Enumerable.Range(0, Ages.Count).Sum(atAge);

        double Midway(int age) => numbers[age, year] * Math.Exp(-(f[age, year] + NaturalMortality[age, year]) / 2);

        double Caught(int age) => Baranov.Catch(numbers[age, year], f[age, year], NaturalMortality[age, year]);
    }

    /// <summary>exp(−pf·F − pm·M).</summary>
    private double SurvivalToSpawning(int age, int year, double f) =>
        Math.Exp(-(FBeforeSpawning?[age, year] ?? 0) * f - (MBeforeSpawning?[age, year] ?? 0) * NaturalMortality[age, year]);

    private Interval? Kept(Interval? stated, Func<int, bool> keeps) =>
        Interval.Around(stated?.Values().Where(year => Years.Contains(year) && keeps(year - Years.First)) ?? []);
}
