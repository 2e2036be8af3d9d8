namespace ChubMackerel.Assessment.Stocks;

/// <summary>A stock's life table for some calendar years. Weight, maturity and M are each averaged over them, and then used.</summary>
internal static class MeanLife
{
    public static LifeTable Of(Stock stock, Interval biologyYears, double[] f, CatchEquation equation)
    {
        Interval years = stock.Columns(biologyYears);
        return LifeTable.Annual(
            stock.NaturalMortality.MeanOver(years), f, stock.Weight.MeanOver(years), stock.Maturity.MeanOver(years), equation);
    }
}
