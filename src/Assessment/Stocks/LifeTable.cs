namespace ChubMackerel.Assessment.Stocks;

/// <summary>One year in the life of a stock, as per-recruit calculations and projections see it.</summary>
/// <remarks>
/// Arrays have a cell for each age of the first morph, then of the next. A morph is one sex of one settlement. The annual models have
/// one morph and one season.
/// </remarks>
/// <param name="Weight">Of a fish at the start of the year.</param>
/// <param name="Fecundity">What a fish adds to SSB.</param>
internal sealed record LifeTable(
    int Ages,
    Season[] Seasons,
    double[] Weight,
    double[] Fecundity,
    Settlement[] Settlements,
    CatchEquation Equation,
    int SpawningSeason = 0)
{
    /// <summary>Null where the stock spawns as its spawning season begins.</summary>
    public SpawningDelay? Delay { get; init; }

    /// <summary>Without one, fish die as they leave the last age.</summary>
    public bool HasPlusGroup { get; init; } = true;

    /// <summary>The cells whose F is averaged into mean F; all of them unless given.</summary>
    public Interval? MeanFCells { get; init; }

    /// <summary>In a stock of two sexes, how many of the first cells are female.</summary>
    public int? FemaleCells { get; init; }

    /// <summary>In an annual stock of several fleets, the parts of its fishing.</summary>
    public FleetPart[] Fleets { get; init; } = [];

    public int Cells => Weight.Length;

    public double LargestF => Seasons.Max(season => season.F.Max());

    /// <summary>The stock is measured, spawns and takes in its recruits at the start of the year.</summary>
    public static LifeTable Annual(double[] m, double[] f, double[] weight, double[] maturity, CatchEquation equation) =>
        new(m.Length, [new(1, m, f, weight)], weight, [.. weight.Zip(maturity, (w, g) => w * g)], [new(0, 0, 1)], equation);

    /// <summary>An annual table with other weights and maturity. Those of the catch keep their ratio to the stock's.</summary>
    public LifeTable WithBiology(double[] weight, double[] maturity) => this with
    {
        Weight = weight,
        Fecundity = [.. weight.Zip(maturity, (w, g) => w * g)],
        Seasons = [Seasons[0] with { CatchWeight = InProportion(Seasons[0].CatchWeight, weight) }],
        Fleets = Array.ConvertAll(Fleets, fleet => fleet with { CatchWeight = InProportion(fleet.CatchWeight, weight) }),
    };

    /// <summary>An annual table with another F at age.</summary>
    public LifeTable FishedAt(double[] f) => this with { Seasons = [Seasons.Single() with { F = f }] };

    /// <summary>The same for each fleet's. The weight in the catch, and the share of F before spawning, are their means by F.</summary>
    public LifeTable FishedBy(double[][] f)
    {
        FleetPart[] fleets = [.. Fleets.Zip(f, (fleet, own) => fleet with { F = own })];
        double[] total = [.. Weight.Select((_, age) => f.Sum(own => own[age]))];
        return this with
        {
            Fleets = fleets,
            Seasons = [Seasons.Single() with { F = total, CatchWeight = Mean(fleet => fleet.CatchWeight) }],
            Delay = Delay is null ? null : Delay with { OfF = Mean(fleet => fleet.FBeforeSpawning) },
        };

        double[] Mean(Func<FleetPart, double[]> of) =>
            [.. total.Select((sum, a) => fleets.Sum(fleet => (sum > 0 ? fleet.F[a] / sum : 1.0 / fleets.Length) * of(fleet)[a]))];
    }

    private double[] InProportion(double[] inCatch, double[] weight) =>
        [.. inCatch.Select((w, age) => Weight[age] > 0 ? w * weight[age] / Weight[age] : w)];
}

/// <summary>One fleet's current F, weight in the catch and share of F before spawning, at each age.</summary>
internal sealed record FleetPart(double[] F, double[] CatchWeight, double[] FBeforeSpawning);

/// <summary>How many years of the spawning season's F and of its M act before spawning, in each cell.</summary>
internal sealed record SpawningDelay(double[] OfF, double[] OfM)
{
    public static SpawningDelay Of(double years, int cells) =>
        new([.. Enumerable.Repeat(years, cells)], [.. Enumerable.Repeat(years, cells)]);
}

/// <param name="Duration">In years. M and F are rates per year.</param>
/// <param name="F">Current F, of which every other F is a multiple.</param>
/// <param name="CatchWeight">Of a fish in the catch.</param>
internal sealed record Season(double Duration, double[] M, double[] F, double[] CatchWeight);

/// <summary>Where and when a share of a year's recruits joins the stock, at the start of a season.</summary>
internal sealed record Settlement(int Cell, int Season, double Share, bool NextYear = false);
