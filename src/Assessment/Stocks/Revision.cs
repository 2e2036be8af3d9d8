namespace ChubMackerel.Assessment.Stocks;

/// <summary>Gives a stock one kind of input from another version of its data, in the years that both have.</summary>
/// <param name="own">Its years are kept, and so are its values where the other has none.</param>
/// <param name="hasNewYears">Whether one is the later, so that what follows the other's last observation is new and not a revision.</param>
internal sealed class Revision(Stock own, Stock other, bool hasNewYears)
{
    private readonly int shift = own.Years.First - other.Years.First;

    /// <summary>Whether their ages, plus groups and fleets are the same.</summary>
    public static bool IsPossible(Stock a, Stock b) => a.Ages == b.Ages && a.Fleets.Length == b.Fleets.Length
        && a.YoungerPlusGroups.SequenceEqual(b.YoungerPlusGroups)
        && a.Fleets.Zip(b.Fleets).All(pair => pair.First.SumOf.SequenceEqual(pair.Second.SumOf));

    public Stock OfCatch(Stock stock)
    {
        int last = hasNewYears ? Math.Min(own.LastCatchYear, other.LastCatchYear) : own.Years.Last;
        return stock with
        {
            Fleets =
            [
                .. stock.Fleets.Zip(other.Fleets, (fleet, its) => fleet with
                {
                    Reported = Table(fleet.Reported, its.Reported, last)!,
                    LandedShare = Table(fleet.LandedShare, its.LandedShare),
                    Known = fleet.Known is null || its.Known is null
                        ? fleet.Known
                        : [.. fleet.Known.Zip(its.Known, (a, b) => Errors(a, b, last)!)],
                }),
            ],
        };
    }

    /// <summary>All weights, maturity and the time of spawning.</summary>
    public Stock OfBiology(Stock stock) => stock with
    {
        Weight = Table(stock.Weight, other.Weight)!,
        Maturity = Table(stock.Maturity, other.Maturity)!,
        CatchWeight = Table(stock.CatchWeight, other.CatchWeight),
        FBeforeSpawning = Table(stock.FBeforeSpawning, other.FBeforeSpawning),
        MBeforeSpawning = Table(stock.MBeforeSpawning, other.MBeforeSpawning),
        Fleets =
        [
            .. stock.Fleets.Zip(other.Fleets, (fleet, its) => fleet with
            {
                Weight = Table(fleet.Weight, its.Weight),
                LandedWeight = Table(fleet.LandedWeight, its.LandedWeight),
                FBeforeSpawning = Table(fleet.FBeforeSpawning, its.FBeforeSpawning),
            }),
        ],
    };

    /// <summary>Years that the other lacks keep their ratio to the nearest that it has, so a constant M stays constant.</summary>
    public Stock OfMortality(Stock stock) => stock with
    {
        NaturalMortality = AgeYearTable.From(own.Ages.Count, own.Years.Count, (age, year) =>
        {
            int nearest = Nearest(year);
            double ratio = stock.NaturalMortality[age, year] / stock.NaturalMortality[age, nearest - shift];
            return other.NaturalMortality[age, nearest] * (ratio > 0 && double.IsFinite(ratio) ? ratio : 1);
        }),
    };

    /// <summary>
    /// An index is revised as a whole, and often changes its scale. So values that the other lacks are chained to it: they are multiplied
    /// by the geometric mean of its values over theirs, in the years that have both.
    /// </summary>
    public AbundanceIndex OfIndex(AbundanceIndex index, AbundanceIndex its)
    {
        int last = hasNewYears ? Math.Min(LastObserved(own, index), LastObserved(other, its)) : own.Years.Last;
        double[] ratios =
            [.. index.ObservedYears().Where(y => IsShared(y, last)).Select(y => Math.Log(its.Values[y + shift] / index.Values[y]))
                .Where(double.IsFinite)];
        double link = ratios is [] || index.IsTotal ? 1 : Math.Exp(ratios.Average());
        return index with
        {
            Values = Series([.. index.Values.Select(value => value * link)], its.Values, last),
            Cv = index.Cv is null || its.Cv is null ? index.Cv : Series(index.Cv, its.Cv, last),
            Weight = index.Weight is null || its.Weight is null ? index.Weight : Table(index.Weight, its.Weight, last),
            CatchShare = index.CatchShare is null || its.CatchShare is null
                ? index.CatchShare
                : Table(index.CatchShare, its.CatchShare, last),
            Known = Errors(index.Known, its.Known, last),
        };
    }

    /// <summary>The calendar year.</summary>
    public static int LastObserved(Stock stock, AbundanceIndex index) => stock.Years.First + index.ObservedYears().LastOrDefault();

    private bool IsShared(int year, int last) => own.Years.First + year <= last && other.Years.Contains(own.Years.First + year);

    /// <summary>The other's year that is nearest to one of its own, each counted from 0.</summary>
    private int Nearest(int year) => Math.Clamp(year + shift, 0, other.Years.Count - 1);

    private double[] Series(double[] values, double[] its, int last) =>
        [.. values.Select((value, y) => IsShared(y, last) ? its[y + shift] : value)];

    /// <summary>A table that only the other has is carried on from its nearest year.</summary>
    private AgeYearTable? Table(AgeYearTable? table, AgeYearTable? its, int last = int.MaxValue) => its is null ? null : AgeYearTable.From(
        its.Ages, own.Years.Count, (age, year) => table is null || IsShared(year, last) ? its[age, Nearest(year)] : table[age, year]);

    private KnownErrors? Errors(KnownErrors? known, KnownErrors? its, int last) =>
        known is not null && its is not null && ShapeOf(known) == ShapeOf(its) ? known.Spliced(its, (a, b) => Series(a, b, last)) : known;

    private static (bool, bool, int?) ShapeOf(KnownErrors known) => (known.Weights is null, known.AreVariances, known.Correlations?.Length);
}
