namespace ChubMackerel.Assessment.Stocks;

/// <summary>A table of biology that a model can take as noisy observations of a process.</summary>
internal enum BiologyTable
{
    Weight,
    CatchWeight,
    Maturity,
    NaturalMortality,
}

/// <summary>A cell of a modelled table that has no observation. The table holds a neighbour's value there, for a start.</summary>
/// <param name="Age">Counted from 0.</param>
/// <param name="Year">A calendar year.</param>
internal readonly record struct BiologyGap(BiologyTable Table, int Age, int Year);

/// <summary>The true values behind a table of biology.</summary>
internal sealed record TrueTable(BiologyTable Table, AgeYearTable Values);

/// <summary>The states that some models have besides numbers and total F.</summary>
/// <param name="FleetF">Of each fleet, if there are several.</param>
internal sealed record FurtherStates(AgeYearTable[] FleetF, TrueTable[] Biology)
{
    public static FurtherStates None { get; } = new([], []);

    public bool IsEmpty => FleetF.Length + Biology.Length == 0;

    public FurtherStates Map(Func<AgeYearTable, AgeYearTable> change) =>
        IsEmpty ? this : new([.. FleetF.Select(change)], [.. Biology.Select(one => one with { Values = change(one.Values) })]);
}

/// <summary>A stock as a model's states show it, which is how all that follows a fit sees it.</summary>
internal static class EstimatedStock
{
    /// <summary>
    /// Modelled biology takes the place of its tables. The weight in the catch and the share of F before spawning become the fleets'
    /// means, weighted by their F, so that catch in weight and SSB follow from total F exactly.
    /// </summary>
    public static Stock AsEstimated(this Stock data, FurtherStates states)
    {
        if (states.IsEmpty) return data;
        Stock stock = states.Biology.Aggregate(data, (so, one) => so.With(one.Table, Padded(one.Values, so.TableOf(one.Table))));
        if (states.FleetF is not [var first, ..] fleetF) return stock;

        AgeYearTable total = AgeYearTable.Sum(fleetF);
        AgeYearTable[] shares = [.. fleetF.Select(f => Table((age, year) => Share(f, age, Math.Min(year, first.Years - 1))))];
        return stock with
        {
            Fleets = [.. stock.Fleets.Select((fleet, f) => fleet.IsSum ? fleet : fleet with
            {
                ShareOfF = shares[f],
                Weight = stock.WeightInCatchOf(f),
                FBeforeSpawning = stock.SpawnsLate ? stock.FBeforeSpawningOf(f) ?? Table((_, _) => 0) : null,
            })],
            CatchWeight = Mean(stock.WeightInCatchOf),
            FBeforeSpawning = stock.SpawnsLate ? Mean(stock.FBeforeSpawningOf) : null,
            Indices = [.. stock.Indices.Select(index => index.Fleet is { } own ? index with { CatchShare = shares[own] } : index)],
        };

        double Share(AgeYearTable f, int age, int year) => total[age, year] > 0 ? f[age, year] / total[age, year] : 1.0 / fleetF.Length;

        AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(stock.Ages.Count, stock.Years.Count, valueAt);

        AgeYearTable Mean(Func<int, AgeYearTable?> of) => Table((age, year) =>
        {
            double sum = 0;
            for (int f = 0; f < shares.Length; f++) sum += shares[f][age, year] * (of(f)?[age, year] ?? 0);
            return sum;
        });
    }

    public static AgeYearTable TableOf(this Stock stock, BiologyTable table) => table switch
    {
        BiologyTable.Weight => stock.Weight,
        BiologyTable.CatchWeight => stock.WeightInCatch,
        BiologyTable.Maturity => stock.Maturity,
        _ => stock.NaturalMortality,
    };

    public static Stock With(this Stock stock, BiologyTable table, AgeYearTable values) => table switch
    {
        BiologyTable.Weight => stock with { Weight = values },
        BiologyTable.CatchWeight => stock with { CatchWeight = values },
        BiologyTable.Maturity => stock with { Maturity = values },
        _ => stock with { NaturalMortality = values },
    };

    /// <summary>The weight that is landed for each fish caught, over all fleets.</summary>
    public static double LandedPerFish(this Stock stock, int age, int year) =>
        Enumerable.Range(0, stock.FleetCount).Sum(f => (stock.Fleets[f].ShareOfF?[age, year] ?? 1) * stock.LandedPerFishOf(f, age, year));

    public static double LandedPerFishOf(this Stock stock, int f, int age, int year) =>
        (stock.Fleets[f].LandedShare?[age, year] ?? 1) * (stock.Fleets[f].LandedWeight ?? stock.WeightInCatchOf(f))[age, year];

    /// <summary>The years that the states do not reach keep their data.</summary>
    private static AgeYearTable Padded(AgeYearTable states, AgeYearTable data) => states.Years == data.Years
        ? states
        : AgeYearTable.From(data.Ages, data.Years, (age, year) => (year < states.Years ? states : data)[age, year]);
}
