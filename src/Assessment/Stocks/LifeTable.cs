namespace ChubMackerel.Assessment.Stocks;

/// <summary>One year in the life of a stock, as per-recruit calculations and projections see it.</summary>
/// <remarks>
/// Arrays have a cell for each age of the first morph, then of the next. A morph is one sex of one settlement. The annual models have
/// one morph and one season.
/// </remarks>
/// <param name="Weight">Of a fish at the start of the year.</param>
/// <param name="Fecundity">What a fish adds to SSB.</param>
/// <param name="SpawningTime">In years from the start of the spawning season.</param>
internal sealed record LifeTable(
    int Ages,
    Season[] Seasons,
    double[] Weight,
    double[] Fecundity,
    Settlement[] Settlements,
    CatchEquation Equation,
    int SpawningSeason = 0,
    double SpawningTime = 0)
{
    public int Cells => Weight.Length;

    public double LargestF => Seasons.Max(season => season.F.Max());

    /// <summary>The stock is measured, spawns and takes in its recruits at the start of the year.</summary>
    public static LifeTable Annual(double[] m, double[] f, double[] weight, double[] maturity, CatchEquation equation) =>
        new(m.Length, [new(1, m, f, weight)], weight, [.. weight.Zip(maturity, (w, g) => w * g)], [new(0, 0, 1)], equation);

    /// <summary>Weight, maturity and M are each averaged over some years, and then used.</summary>
    public static LifeTable Annual(Stock stock, Interval biologyYears, double[] f, CatchEquation equation)
    {
        Interval years = stock.Columns(biologyYears);
        return Annual(stock.NaturalMortality.MeanOver(years), f, stock.Weight.MeanOver(years), stock.Maturity.MeanOver(years), equation);
    }

    /// <summary>An annual table with another F at age.</summary>
    public LifeTable FishedAt(double[] f) => this with { Seasons = [Seasons.Single() with { F = f }] };
}

/// <param name="Duration">In years. M and F are rates per year.</param>
/// <param name="F">Current F, of which every other F is a multiple.</param>
/// <param name="CatchWeight">Of a fish in the catch.</param>
internal sealed record Season(double Duration, double[] M, double[] F, double[] CatchWeight);

/// <summary>Where and when a share of a year's recruits joins the stock, at the start of a season.</summary>
internal sealed record Settlement(int Cell, int Season, double Share, bool NextYear = false);
