using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>Reads <c>data.natural_mortality</c>: a number, a list by age, a table's path, or an estimator with its inputs.</summary>
internal sealed class NaturalMortalityReader(
    Interval ages, Interval years, Func<TomlValue, AgeYearTable> readTable, InputFiles files, List<string> notices)
{
    public AgeYearTable Read(TomlValue data)
    {
        TomlValue given = data.Required("natural_mortality", "0.4");
        if (given.IsText && !double.TryParse(given.Text, out _)) return readTable(given);
        double[] byAge = given.IsTable ? new EstimatorReader(given, files, notices).Read(ages) : ReadNumbers(given);
        return AgeYearTable.From(ages.Count, years.Count, (age, _) => byAge[age]);
    }

    private double[] ReadNumbers(TomlValue given)
    {
        if (given.IsList && given.List.Length != ages.Count)
        {
            throw given.Error(
                $"{given.Key} has {Words.Count(given.List.Length, "value")}, but there are {ages.Count} ages, {ages}.",
                "Give one for each age, or a single number.");
        }

        CellRule rule = CellRule.NaturalMortality;
        return [.. (given.IsList ? given.List : Enumerable.Repeat(given, ages.Count))
            .Select(m => rule.Allows(m.Number) ? m.Number : throw m.MustBe(rule.Range, rule.Cure))];
    }
}
