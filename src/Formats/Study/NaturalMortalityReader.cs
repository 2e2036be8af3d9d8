using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads <c>data.natural_mortality</c>: a number, a list by age, a table's path, or an estimator with its inputs.</summary>
internal sealed class NaturalMortalityReader(StockReader stocks, InputFiles files, List<string> notices)
{
    public AgeYearTable Read(TomlValue data)
    {
        TomlValue given = data.Required(DataKeys.NaturalMortality, "0.4");
        CellRule rule = CellRule.NaturalMortality;
        if (given.IsText && !double.TryParse(given.Text, out _)) return stocks.ReadBiology(given, rule, BiologyTable.NaturalMortality);
        if (stocks.Biology.IsModelled(BiologyTable.NaturalMortality))
        {
            throw given.Error("M can be modelled only from a table of it by age and year.", "Give a table's path, or do not model it.");
        }

        if (!given.IsTable) return stocks.ReadList(given, m => rule.Allows(m.Number) ? m.Number : throw m.MustBe(rule.Range, rule.Cure));
        double[] byAge = new EstimatorReader(given, files, notices).Read(stocks.Catches.Ages);
        return AgeYearTable.From(byAge.Length, stocks.Catches.Years.Count, (age, _) => byAge[age]);
    }
}
