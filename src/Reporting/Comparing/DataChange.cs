using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>How a table differs between two scenarios, as it was read: by age and year, whatever the file's layout.</summary>
/// <param name="Changed">Cells that both have, with different values.</param>
/// <param name="Largest">The changed cell whose change is largest for its size.</param>
internal sealed record DataChange(string Table, int Changed, int OnlyInA, int OnlyInB, CellChange? Largest)
{
    public static IEnumerable<DataChange> Between(ScenarioResults a, ScenarioResults b)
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

    private static OrderedDictionary<string, Cells> TablesOf(ScenarioResults scenario)
    {
        StockData data = scenario.Basis!.Data;
        var tables = new OrderedDictionary<string, Cells>();
        AtAge("catch", data.Catch);
        AtAge("weight", data.Weight);
        AtAge("catch_weight", data.CatchWeight);
        AtAge("f_before_spawning", data.FBeforeSpawning);
        AtAge("m_before_spawning", data.MBeforeSpawning);
        AtAge("maturity", data.Maturity);
        AtAge("natural_mortality", data.NaturalMortality);
        foreach ((string name, FleetData fleet) in data.Fleets ?? [])
        {
            AtAge($"catch[{name}]", fleet.Catch);
            AtAge($"catch_weight[{name}]", fleet.Weight);
        }

        foreach ((string name, IndexData index) in data.Index)
        {
            ByYear($"index[{name}]", index.Values);
            ByYear($"cv[{name}]", index.Cv);
            AtAge($"weight[{name}]", index.Weight);
            AtAge($"catch_share[{name}]", index.CatchShare);
        }

        return tables;

        void AtAge(string name, double[][]? table)
        {
            if (table is not null) tables[name] = new((int)scenario.Ages[0], (int)scenario.Years[0], table);
        }

        void ByYear(string name, double[]? row)
        {
            if (row is not null) tables[name] = new(FirstAge: null, (int)scenario.Years[0], [row]);
        }
    }

    /// <param name="FirstAge">Null for a single row that has no age.</param>
    private sealed record Cells(int? FirstAge, int FirstYear, double[][] Rows)
    {
        public int Count => All().Count();

        public double At(int? age, int year) => Rows.ElementAtOrDefault(age - FirstAge ?? 0).At(year - FirstYear);

        public IEnumerable<CellChange> All() => Rows
            .SelectMany((row, a) => row.Select((value, y) => new CellChange(FirstAge + a, FirstYear + y, value, double.NaN)))
            .Where(cell => !double.IsNaN(cell.A));
    }
}

internal sealed record CellChange(int? Age, int Year, double A, double B);
