namespace ChubMackerel.Assessment.Stocks;

/// <summary>A stock's life table for some calendar years. Its biological rates are each averaged over them, and then used.</summary>
internal static class MeanLife
{
    public static LifeTable Of(Stock stock, Interval biologyYears, double[] f, CatchEquation equation)
    {
        Interval years = stock.Columns(biologyYears);
        LifeTable life = LifeTable.Annual(
            stock.NaturalMortality.MeanOver(years), f, stock.Weight.MeanOver(years), stock.Maturity.MeanOver(years), equation);
        return life with
        {
            Seasons = [life.Seasons[0] with { CatchWeight = stock.WeightInCatch.MeanOver(years) }],
            Delay = stock.SpawnsLate ? new(Mean(stock.FBeforeSpawning), Mean(stock.MBeforeSpawning)) : null,
            Fleets = stock.FleetCount == 1 ? [] :
            [
                .. Enumerable.Range(0, stock.FleetCount)
                    .Select(fleet =>
                        new FleetPart(F: [], stock.WeightInCatchOf(fleet).MeanOver(years), Mean(stock.FBeforeSpawningOf(fleet)))),
            ],
            HasPlusGroup = stock.HasPlusGroup,
            MeanFCells = stock.MeanFRowsIn(stock.LastCatchYear - stock.Years.First),
        };

        double[] Mean(AgeYearTable? shares) => shares?.MeanOver(years) ?? new double[stock.Ages.Count];
    }
}
