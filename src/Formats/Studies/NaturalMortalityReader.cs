using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>Reads <c>data.natural_mortality</c>.</summary>
internal sealed class NaturalMortalityReader(Interval ages, Interval years, Func<TomlValue, AgeYearTable> readTable)
{
    public AgeYearTable Read(TomlValue data)
    {
        CellRule rule = CellRule.NaturalMortality;
        TomlValue given = data.Required("natural_mortality", "0.4");
        if (given.IsText && !double.TryParse(given.Text, out _)) return readTable(given);
        if (given.IsList && given.List.Length != ages.Count)
        {
            throw given.Error(
                $"{given.Key} has {Words.Count(given.List.Length, "value")}, but there are {ages.Count} ages, {ages}.",
                "Give one for each age, or a single number.");
        }

        double[] byAge = [.. (given.IsList ? given.List : Enumerable.Repeat(given, ages.Count))
            .Select(m => rule.Allows(m.Number) ? m.Number : throw m.MustBe(rule.Range, rule.Cure))];
        return AgeYearTable.From(ages.Count, years.Count, (age, _) => byAge[age]);
    }
}
