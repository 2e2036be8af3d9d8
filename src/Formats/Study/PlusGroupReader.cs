using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Finds the years in which a VPA's plus group, the oldest age that is not blank, is younger than the table's last.</summary>
internal static class PlusGroupReader
{
    /// <summary>Fewer blanks in a row could be missing values, unless the weights are blank there too.</summary>
    private const int FewestYears = 3;

    public static YoungerPlusGroup[] Read(CatchTable table, TomlValue data, InputFiles files, List<string> notices)
    {
        (Interval ages, Interval years) = (table.Ages, table.Years);
        if (table.IsFolded || years.Count > Limits.Years) return [];
        var plusGroups = new List<(int Year, int Row)>();
        foreach (int year in years.Values())
        {
            int before = plusGroups is [.., var last] ? last.Row : ages.Count - 1;
            int row = table.HasCatch(year) ? Enumerable.Range(0, ages.Count).Last(age => !double.IsNaN(table.At(age, year))) : before;
            if (row + 1 < Limits.FewestAges) row = before;
            if (plusGroups is not [] && Math.Abs(row - before) > 1)
            {
                throw new InputException(
                    table.Table.PlaceOf(Math.Min(row, before) + 1, row < before ? year : year - 1),
                    $"the {table.Subject} table ends at age {ages.First + before} in {year - 1} and at age {ages.First + row} in {year}, "
                        + "but a VPA's plus group can change by only one age in a year.",
                    "Give the values that are missing, with 0 for none, or fold the oldest ages into one.");
            }

            plusGroups.Add((year, row));
        }

        YoungerPlusGroup[] younger =
        [
            .. from alike in plusGroups.Where(one => one.Row < ages.Count - 1).GroupBy(one => one.Row, one => one.Year)
               from run in Interval.Runs(alike)
               orderby run.First
               select new YoungerPlusGroup(run, ages.First + alike.Key),
        ];
        foreach (YoungerPlusGroup group in younger.Where(group => group.Years.Count < FewestYears && HasOlderWeight(group)))
        {
            throw new InputException(
                table.Table.PlaceOf(group.Age - ages.First + 1, group.Years.First),
                $"the {table.Subject} at age {group.Age + 1} in {group.Years} is missing, but a VPA needs every value.",
                $"Give it, with 0 for none. If the plus group was {group.Age}+ then, leave the older ages blank in data.weight too.");
        }

        if (younger is [_, ..])
        {
            notices.Add(
                $"The {table.Subject} table is blank at its oldest ages, so the plus group is taken to be "
                + $"{Words.List([.. younger.Select(group => $"{group.Age}+ in {group.Years}")])}. Mean F is over the ages that a year "
                + "has. Where a mean over years needs an age that a year lacks, it takes that year's plus group.");
        }

        return younger;

        bool HasOlderWeight(YoungerPlusGroup group)
        {
            YearTable weight = files.Table(data.Required(DataKeys.Weight, "\"weight.csv\""));
            return weight.Years.Contains(group.Years.First) && weight.Rows.ElementAtOrDefault(group.Age - ages.First + 1) is { } row
                && !double.IsNaN(row.Values[group.Years.First - weight.Years.First]);
        }
    }
}
