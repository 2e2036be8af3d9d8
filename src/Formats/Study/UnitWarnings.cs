using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>Notices about data that can be fitted, but look as if they were in another unit than was meant.</summary>
internal static class UnitWarnings
{
    /// <summary>Grams. A sprat's heaviest age is above the first, and a bluefin's below the second.</summary>
    private const double LightStock = 5, HeavyStock = 700_000;

    /// <summary>Grams. Fish are not assessed from an age at which they weigh less than the first, or more than the second.</summary>
    private const double LightRecruit = 0.5, HeavyRecruit = 50_000;

    /// <summary>A change of unit is a factor of 1,000, of which a real change may hide some.</summary>
    private const double Jump = 300;

    /// <summary>A share of a series' largest value that no real observation comes near.</summary>
    private const double Speck = 1e-12;

    public static IEnumerable<string> In(Scenario scenario)
    {
        Stock stock = scenario.Stock;
        if (scenario.Units is { Weight: var unit } && Means(stock.Weight) is [var youngest, ..] weights)
        {
            (double grams, double heaviest) = (Math.Pow(10, Units.OfWeight[unit]), weights.Max());
            bool isLight = heaviest * grams < LightStock || youngest * grams < LightRecruit;
            bool isHeavy = heaviest * grams > HeavyStock || youngest * grams > HeavyRecruit;
            if (isLight || isHeavy)
            {
                yield return $"The weights are declared in {unit}, so a fish weighs {Words.Round(youngest)} to {Words.Round(heaviest)} "
                    + $"{unit}. If they are in {(unit != "kg" ? "kg" : isLight ? "t" : "g")}, "
                    + "correct data.units: biomass and catch are otherwise labelled wrongly by a factor of 1,000.";
            }
        }

        foreach ((string what, AgeYearTable table) in new[] { ("weight", stock.Weight), ("catch", stock.Catch) })
        {
            int[] years =
            [
                .. from y in Enumerable.Range(1, stock.Years.Count - 1)
                   where Jumps(table, y) && !(what == "catch" && (stock.IsClosed(y) || stock.IsClosed(y - 1)))
                   select stock.Years.First + y,
            ];
            if (years.Length > 0)
            {
                yield return $"The {what} at every age changes more than {Jump}-fold in {Words.List(years)}. Check that its unit does not.";
            }
        }

        (string, int)[] specks =
        [
            .. stock.Catch.Rows().SelectMany((row, age) => Specks(row, stock.Years, () => $"the catch at age {stock.Ages.First + age}")),
            .. stock.Indices.SelectMany((index, k) => Specks(index.Values, stock.Years, () => $"index {scenario.IndexNames[k]}")),
        ];
        if (specks.Length > 0)
        {
            yield return $"Some values are over {1 / Speck:0e0} times smaller than the largest of their series, and are fitted as they "
                + $"stand: {CellText.Cells(specks)}. If one stands for 0 or for a missing value, write that instead.";
        }
    }

    private static IEnumerable<(string Series, int Year)> Specks(double[] values, Interval years, Func<string> name)
    {
        double least = Speck * values.Max();
        for (int y = 0; y < values.Length; y++)
        {
            if (values[y] < least) yield return (name(), years.First + y);
        }
    }

    private static double[] Means(AgeYearTable table) =>
        [.. table.Rows().Select(row => row.Where(x => x > 0).DefaultIfEmpty().Average()).Where(mean => mean > 0)];

    private static bool Jumps(AgeYearTable table, int year)
    {
        int compared = 0;
        for (int age = 0; age < table.Ages; age++)
        {
            double ratio = table[age, year] / table[age, year - 1];
            if (ratio is >= 1 / Jump and <= Jump) return false;
            if (ratio > 0 && double.IsFinite(ratio)) compared++;
        }

        return compared > 1;
    }
}
