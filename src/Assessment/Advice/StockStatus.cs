using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Advice;

internal enum StatusQuantity
{
    Ssb,
    Biomass,
    Recruitment,
    MeanF,
    Exploitation,
    Spr0,

    /// <summary>Of all ages together.</summary>
    Numbers,
}

/// <summary>A column of the 2024 report's Table 6.</summary>
/// <param name="Latest">In the last year with catch.</param>
/// <param name="Current">The mean over the years of current F.</param>
/// <param name="Historical">The lowest, the quartiles and the highest, over all years with catch.</param>
/// <param name="Recent">The same, over the years of current biology.</param>
internal sealed record StatusRow(double Latest, double Current, double[] Historical, double[] Recent);

/// <summary>A performance measure of the 2024 report's Table ANNEX 2. The year is null for one that belongs to none.</summary>
internal sealed record StatusMeasure(string Name, int? Year, double Value);

/// <summary>Where the stock stands, against its own history and against MSY.</summary>
/// <param name="Rows">One for each <see cref="StatusQuantity"/>.</param>
/// <param name="SsbOverMsy">The Kobe trajectory, with the next, for each year up to the last catch.</param>
/// <param name="FOverMsy">The factor by which the year's F at age exceeds the F of that pattern that gives the SPR at MSY.</param>
internal sealed record StockStatus(StatusRow[] Rows, double LatestCatch, StatusMeasure[] Measures, double[] SsbOverMsy, double[] FOverMsy)
{
    private const int LatestYears = 5;

    public StatusRow this[StatusQuantity quantity] => Rows[(int)quantity];

    /// <summary>Of a year's fishing. It is 0 where there was none.</summary>
    public static double FOverFMsy(LifeTable fished, Equilibrium msy) =>
        fished.LargestF == 0 && msy.F > 0 ? 0 : 1 / new Equilibria(fished, null).FAtSpr(msy.PerRecruit.Spr);

    /// <param name="equation">The model's, by which it predicts the catch.</param>
    public static StockStatus Of(
        Stock stock,
        Fit fit,
        Estimates estimates,
        CatchEquation equation,
        ReferenceSettings settings,
        ReferenceSet points,
        ReferenceSet[] byYear)
    {
        double[] ssb = Values(SeriesKind.Ssb);
        double[] biomass = Values(SeriesKind.Biomass);
        double[] recruits = Values(SeriesKind.Recruitment);
        double[] exploitation = Values(SeriesKind.Exploitation);
        Equilibrium msy = points.Msy;
        int latest = byYear.Length - 1;
        StatusMeasure[] measures =
        [
            Latest("biomass", biomass[^1]),
            Latest("ssb", ssb[^1]),
            .. Lately("recruitment", year => recruits[year]),
            .. Lately("catch_weighted_f", CatchWeightedF),
            .. Lately("exploitation", year => exploitation[year]),
            new("current_percent_spr", null, points.CurrentPercentSpr),
            new("last_3_ssb_over_median", null, ssb.TakeLast(3).Average() / Quantiles.Of(ssb, 0.5)[0]),
            new("ssb_msy_over_ssb0", null, msy.Ssb / points.Unfished.Ssb),
            new("percent_spr_msy", null, points.PercentSprMsy),
            new("exploitation_msy", null, msy.Yield / msy.Biomass),
            Latest("biomass_over_biomass_msy", biomass[^1] / msy.Biomass),
            Latest("ssb_over_ssb_msy", ssb[^1] / msy.Ssb),
            new("ssb_msy_over_highest_ssb", null, msy.Ssb / ssb.Max()),
            new("current_f_over_fmsy", null, 1 / msy.F),
        ];
        LifeTable life = MeanLife.Of(stock, settings.Current.BiologyYears, [], settings.Equation);
        return new StockStatus(
            [
                Row(ssb), Row(biomass), Row(recruits), Row(Values(SeriesKind.MeanF)), Row(exploitation),
                Row([.. byYear.Select(year => year.Spr0)]), Row([.. byYear.Select((_, year) => estimates.Numbers.InYear(year).Sum())]),
            ],
            Values(SeriesKind.Catch)[^1],
            measures,
            [.. ssb.Select(value => value / msy.Ssb)],
            [.. ssb.Select((_, year) => FOverFMsy(estimates.Fishing(life, new(year, year)), msy))]);

        double[] Values(SeriesKind kind) => (settings.BiasCorrected ? fit[kind].BiasCorrected : fit[kind].Estimate)[..byYear.Length];

        StatusMeasure Latest(string name, double value) => new(name, stock.Years.First + latest, value);

        IEnumerable<StatusMeasure> Lately(string name, Func<int, double> valueIn) =>
            Enumerable.Range(0, latest + 1).TakeLast(LatestYears)
                .Select(year => new StatusMeasure(name, stock.Years.First + year, valueIn(year)));

        // F at age, weighted by the predicted catch in weight.
        double CatchWeightedF(int year)
        {
            double[] caught = [.. estimates.CatchInWeight(stock, equation, year)];
            return estimates.F.InYear(year).Zip(caught, (f, weight) => f * weight).Sum() / caught.Sum();
        }

        StatusRow Row(double[] values) => new(
            values[^1], In(settings.Current.FYears, values)
                .Average(), Quartiles(values), Quartiles(In(settings.Current.BiologyYears, values)));

        IEnumerable<double> In(Interval years, double[] values) => values.Where((_, year) => years.Contains(stock.Years.First + year));

        static double[] Quartiles(IEnumerable<double> values) => Quantiles.Of(values, 0, 0.25, 0.5, 0.75, 1);
    }
}
