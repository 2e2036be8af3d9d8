using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads <c>model.biology</c>, and the tables that it names, which may have gaps.</summary>
internal sealed class BiologyReader(BiologyTable[] modelled, List<string> notices)
{
    private readonly List<BiologyGap> gaps = [];

    public BiologyGap[] Gaps => [.. gaps];

    public static BiologyTable[] Modelled(TomlValue model) => [.. Entries(model).Select(entry => entry.Table)];

    public static BiologyModel[] Models(TomlValue model, Interval ages) => [.. Entries(model).Select(entry =>
    {
        TomlValue keys = entry.Value.IsTable ? entry.Value : TomlValue.EmptyTable(entry.Value.Key, entry.Value.Place);
        return entry.Table == BiologyTable.Maturity && keys[ModelKeys.BiologySds] is { } stray
            ? throw stray.Error("maturity has one precision for all ages, and no SD.", $"Remove {stray.Key}.")
            : new BiologyModel(
                entry.Table,
                keys.FlagOf(ModelKeys.BiologyPlusGroup),
                keys[ModelKeys.BiologyMeans] is { } means
                    ? AgeRanges.ReadGroups(means, ages) : [.. ages.Values().Select(age => new Interval(age, age))],
                keys[ModelKeys.BiologySds] is { } sds ? AgeRanges.ReadGroups(sds, ages) : [ages]);
    })];

    public bool IsModelled(BiologyTable table) => modelled.Contains(table);

    /// <summary>The table with each gap noted, and filled from the nearest year as a start for the search.</summary>
    /// <param name="placeOf">By age, counted from 0, and calendar year.</param>
    public AgeYearTable Filled(BiologyTable table, AgeYearTable values, Interval ages, Interval years, Func<int, int, Place> placeOf)
    {
        string name = table.Key().Replace('_', ' ');
        int[][] known = [.. values.Rows().Select(row => Enumerable.Range(0, row.Length).Where(year => !double.IsNaN(row[year])).ToArray())];
        AgeYearTable filled = AgeYearTable.From(ages.Count, years.Count, Cell);
        (int, int)[] own = [.. gaps.Where(gap => gap.Table == table).Select(gap => (ages.First + gap.Age, gap.Year))];
        if (own is not []) notices.Add($"The modelled {name} has no observation at {CellText.Cells(own)}. Its process gives those values.");
        return filled;

        double Cell(int age, int year)
        {
            if (known[age] is [] || (values[age, year] == 0 && table != BiologyTable.Maturity))
            {
                throw new InputException(
                    placeOf(age, years.First + year),
                    $"the {name} at age {ages.First + age} is "
                        + $"{(known[age] is [] ? "missing in every year" : $"0 in {years.First + year}")}, so it cannot be modelled.",
                    "Give values above 0, with none where it was not measured, or do not model that table.");
            }

            if (!double.IsNaN(values[age, year])) return values[age, year];
            gaps.Add(new(table, age, years.First + year));
            return values[age, known[age].MinBy(other => Math.Abs(other - year))];
        }
    }

    private static IEnumerable<(BiologyTable Table, TomlValue Value)> Entries(TomlValue model)
    {
        Dictionary<string, BiologyTable> tables = Enum.GetValues<BiologyTable>().ToDictionary(table => table.Key());
        return from entry in model.IfEnabled(ModelKeys.Biology)?.Table ?? []
               let table = tables.TryGetValue(entry.Key, out BiologyTable found) ? found : throw entry.Value.Error(
                   $"there is no table \"{Words.Shorten(entry.Key)}\" to model.", Words.Suggest(entry.Key, tables.Keys))
               where entry.Value.IsTable || entry.Value.Flag
               orderby table
               select (table, entry.Value);
    }
}
