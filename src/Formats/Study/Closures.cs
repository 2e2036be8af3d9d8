using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads <c>data.closed_years</c>: the years in which nothing was caught, as against those whose catch is unknown.</summary>
internal static class Closures
{
    /// <summary>A closed year may have this share of an age's largest catch, as the tables that a simulation exports do.</summary>
    private const double Negligible = 100 * SamSimulator.Trace;

    public static int[] Years(TomlValue data, int lastCatchYear) => data.IfEnabled(DataKeys.ClosedYears) is not { } given
        ? []
        : [.. (given.IsList ? given.List : [given]).SelectMany(item => DataYears.Read(item, lastCatchYear).Values()).Distinct().Order()];

    /// <summary>The stock with its closed years marked, once its data are seen to agree with them.</summary>
    public static Stock Marked(Stock stock, CatchTable catches, TomlValue data, IReadOnlyList<string> indexNames, List<string> notices)
    {
        if (data.IfEnabled(DataKeys.ClosedYears) is not { } key) return stock;
        int[] closed = catches.ClosedYears, others = [.. Years(data, stock.LastCatchYear).Except(closed)];
        if (others.Length > 0) notices.Add($"data.closed_years has {CellText.Years(others)}, outside the model's {stock.Years}.");
        if (closed.Length == 0) return stock;
        if (stock.FleetCount > 1)
        {
            throw key.Error(
                $"{key.Key} cannot go with several fleets.", "Remove it, and write 0 at every age of that year in each fleet's table.");
        }

        foreach (int year in closed)
        {
            IEnumerable<int> ages = Enumerable.Range(0, stock.Ages.Count);
            foreach (int age in ages.Where(age => catches.At(age, year) > Negligible * stock.Catch.AtAge(age).Max()))
            {
                throw key.Error(
                    $"{key.Key} has {year}, but {catches.Table.Path} has a catch at age {stock.Ages.First + age} in that year.",
                    "Correct the one that is wrong. For a year of little fishing, use the SAM's model.f_break_years instead.");
            }

            foreach ((_, string name) in stock.Indices.Zip(indexNames)
                .Where(index => index.First.Measures >= IndexMeasure.Vulnerable && index.First.IsObserved(year - stock.Years.First)))
            {
                throw key.Error(
                    $"{key.Key} has {year}, but index {name} has a value then, and without fishing no fish are vulnerable.",
                    "Leave that value blank, or let the index measure \"biomass\".");
            }
        }

        bool isRecent = closed[^1] > stock.LastCatchYear - AdviceReader.DefaultWindow;
        notices.Add(
            $"The fishery was closed in {CellText.Years(closed)}, so F is 0 then."
            + (isRecent ? " That counts in current F, unless current.f_years leaves it out." : ""));
        return stock with { ClosedYears = closed };
    }

    /// <summary>
    /// The SAM's log F has no value for 0. So in a closed year each F state is freed from its random walk, and is held next to 0 by a
    /// trace of catch at one of its ages. A free state with one observation integrates to 1, so the trace tells the model nothing else.
    /// </summary>
    public static (Stock Stock, SamSettings Settings) InSam(Stock stock, SamSettings sam, TomlValue data)
    {
        int[] closed = stock.ClosedYears;
        if (closed.Length == 0) return (stock, sam);
        if (sam.LinkedCatchAges.Length > 0)
        {
            throw data[DataKeys.ClosedYears]!.Error(
                "data.closed_years cannot go with a variance link on the catch.", "Remove one of the two.");
        }

        int[] states = sam.Fleet(0).StateOfAge(stock.Ages.Count);
        Dictionary<int, double> traces = Enumerable.Range(0, stock.Ages.Count).Where(age => stock.Catch.AtAge(age).Any(double.IsFinite))
            .DistinctBy(age => states[age])
            .ToDictionary(age => age, age => SamSimulator.Trace * stock.Catch.AtAge(age).Where(double.IsFinite).Average());
        stock = stock with
        {
            Catch = AgeYearTable.From(stock.Ages.Count, stock.Years.Count, (age, year) =>
                stock.IsClosed(year) ? traces.GetValueOrDefault(age, double.NaN) : stock.Fleets[0].Reported[age, year]),
        };
        IEnumerable<int> breaks = closed.Concat(closed.Select(year => year + 1))
            .Where(year => year > stock.Years.First && year <= stock.LastCatchYear);
        return (stock, sam with { FBreakYears = [.. sam.FBreakYears.Union(breaks).Order()] });
    }
}
