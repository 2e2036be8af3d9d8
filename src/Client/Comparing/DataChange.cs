using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Client.Comparing;

/// <summary>How a table differs between two scenarios, as it was read: by age and year, whatever the file's layout.</summary>
/// <param name="Changed">Cells that both have, with different values.</param>
/// <param name="Largest">The changed cell whose change is largest for its size.</param>
internal sealed record DataChange(string Table, int Changed, int OnlyInA, int OnlyInB, CellChange? Largest)
{
    public static IEnumerable<DataChange> Between(Scenario a, Scenario b)
    {
        OrderedDictionary<string, Cells> before = TablesOf(a);
        OrderedDictionary<string, Cells> after = TablesOf(b);
        return before.Keys.Union(after.Keys)
            .Select(table => Of(table, before.GetValueOrDefault(table), after.GetValueOrDefault(table)))
            .Where(change => change.Changed + change.OnlyInA + change.OnlyInB > 0);
    }

    private static DataChange Of(string table, Cells? a, Cells? b)
    {
        CellChange[] shared =
        [
            .. (a?.All() ?? []).Select(cell => cell with { B = b?.At(cell.Age, cell.Year) ?? double.NaN })
                .Where(cell => !double.IsNaN(cell.B)),
        ];
        CellChange[] changed = Array.FindAll(shared, cell => cell.A != cell.B);
        return new(
            table,
            changed.Length,
            (a?.Count ?? 0) - shared.Length,
            (b?.Count ?? 0) - shared.Length,
            changed.MaxBy(cell => Math.Abs(cell.B - cell.A) / Math.Max(Math.Abs(cell.A), Math.Abs(cell.B))));
    }

    private static OrderedDictionary<string, Cells> TablesOf(Scenario scenario)
    {
        Stock stock = scenario.Stock;
        var tables = new OrderedDictionary<string, Cells>();
        AtAge("catch", stock.Catch);
        AtAge("weight", stock.Weight);
        AtAge("catch_weight", stock.CatchWeight);
        AtAge("f_before_spawning", stock.FBeforeSpawning);
        AtAge("m_before_spawning", stock.MBeforeSpawning);
        AtAge("maturity", stock.Maturity);
        AtAge("natural_mortality", stock.NaturalMortality);
        foreach ((string name, AbundanceIndex index) in scenario.IndexNames.Zip(stock.Indices))
        {
            ByYear($"index[{name}]", index.Values);
            ByYear($"cv[{name}]", index.Cv);
            AtAge($"weight[{name}]", index.Weight);
            AtAge($"catch_share[{name}]", index.CatchShare);
        }

        return tables;

        void AtAge(string name, AgeYearTable? table) =>
            _ = table is not null && tables.TryAdd(name, new(stock.Ages.First, stock.Years, table));

        void ByYear(string name, double[]? row) =>
            _ = row is not null && tables.TryAdd(name, new(null, stock.Years, new(1, row.Length, row)));
    }

    /// <param name="FirstAge">Null for a single row that has no age.</param>
    private sealed record Cells(int? FirstAge, Interval Years, AgeYearTable Table)
    {
        public int Count => Table.Values.Count(value => !double.IsNaN(value));

        public double At(int? age, int year) => (age - FirstAge ?? 0) is >= 0 and var row && row < Table.Ages && Years.Contains(year)
            ? Table[row, year - Years.First]
            : double.NaN;

        public IEnumerable<CellChange> All() => Table.Values
            .Select((value, i) => new CellChange(FirstAge + i / Table.Years, Years.First + i % Table.Years, value, double.NaN))
            .Where(cell => !double.IsNaN(cell.A));
    }
}

internal sealed record CellChange(int? Age, int Year, double A, double B);
