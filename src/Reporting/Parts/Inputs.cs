using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>A scenario's settings and data.</summary>
internal static class Inputs
{
    public static Figure AtAge(ScenarioView scenario)
    {
        StockData stock = scenario.Data;
        Unit weight = scenario.UnitOf(Dimension.Weight);
        Unit numbers = CatchUnit(scenario);
        var mortality = new Panel("Natural mortality", Scale.Ages, Scale.FromZero("M (per year)"));
        double[][] m = stock.NaturalMortality;
        double[] mean = [.. m.Select(row => row.Average())];
        mortality.Band(scenario.Ages, [.. m.Select(row => row.Min())], [.. m.Select(row => row.Max())], Palette.Grey)
            .Line(scenario.Ages, mean, Palette.Grey);
        for (int age = 0; age < m.Length; age++) mortality.Points([scenario.Ages[age]], [mean[age]], Palette.Ordered(age, m.Length), 3.5);
        return new(
            "Data at age",
            "Catch in numbers, the weight of one fish, the share that is mature, and M. "
            + (scenario.PlusGroupChanges ? "The oldest age of each year is a plus group. "
                : stock.PlusGroup ? "The oldest age is a plus group. " : "")
            + (stock.CatchWeight is null ? "" : "The weight is that in the stock. ")
            + (m.Any(row => row.Min() < row.Max()) ? "M is the mean over years, with its range shaded." : "M is the same in every year."),
            new Chart(
                [
                    Stacked(
                        scenario,
                        new("Catch", Scale.Years, Scale.FromZero(numbers.Name)),
                        (age, y) => stock.Catch[age][y] * numbers.Factor),
                    Lines(scenario, new("Weight", Scale.Years, Scale.FromZero(weight.Name)), stock.Weight, weight.Factor),
                    Lines(scenario, new("Maturity", Scale.Years, Scale.FromZero("share mature")), stock.Maturity),
                    mortality,
                ],
                AgeLegend(scenario, Symbol.Box)));
    }

    public static Figure? Indices(ScenarioView scenario)
    {
        IndexData[] indices = [.. scenario.Data.Index.Values];
        IGrouping<string, IndexData>[] surveys = [.. indices.GroupBy(index => index.Survey)];
        if (indices is []) return null;
        if (surveys.Length == indices.Length)
        {
            Key[] keys = [.. surveys.Select((survey, k) => new Key(survey.Key, Palette.Category(k)))];
            Panel all = Plot("Abundance indices", indices, (_, k) => Palette.Category(k));
            return new("Abundance indices", "Each is divided by its own mean.", new Chart([all], keys) { RowHeight = 260 });
        }

        return new(
            "Abundance indices",
            "Each age of each survey is divided by its own mean. An index of several ages together is black.",
            new Chart([.. surveys.Select(survey => Plot(survey.Key, survey, OfAge))], AgeLegend(scenario, Symbol.Line)));

        Pen OfAge(IndexData index, int place) => index.Ages.Length > 1 && place == 0
            ? new Pen(Palette.Ink)
            : new Pen(Palette.Ordered(Array.IndexOf(scenario.Ages, index.Ages[0]), scenario.Ages.Length));

        Panel Plot(string title, IEnumerable<IndexData> series, Func<IndexData, int, Pen> penOf)
        {
            var panel = new Panel(title, Scale.Years, Scale.FromZero("index / its mean"));
            foreach ((int k, IndexData index) in series.Index())
            {
                double mean = index.Values.Where(double.IsFinite).DefaultIfEmpty().Average();
                double[] scaled = [.. index.Values.Select(value => value / mean)];
                panel.Line(scenario.Years, scaled, penOf(index, k)).Points(scenario.Years, scaled, penOf(index, k).Colour);
            }

            return panel;
        }
    }

    /// <summary>Catches at age are far fewer than recruits, and have a unit of their own.</summary>
    public static Unit CatchUnit(ScenarioView scenario) => (scenario.Measures with { Reference = scenario.Results.Units })
        .Scaled(Dimension.Numbers, scenario.Results.Units, scenario.Data.Catch.Max(row => row.Max()) / 10);

    public static Key[] AgeLegend(ScenarioView scenario, Symbol symbol) =>
        [.. scenario.Ages.Select((_, age) => new Key(scenario.AgeName(age), Palette.Ordered(age, scenario.Ages.Length), symbol))];

    public static Panel Lines(ScenarioView scenario, Panel panel, double[][] table, double factor = 1)
    {
        for (int age = 0; age < table.Length; age++)
        {
            panel.Line(scenario.Years, table[age].Times(factor), Palette.Ordered(age, table.Length));
        }

        return panel;
    }

    /// <summary>A bar for each year, with the youngest age at the bottom.</summary>
    public static Panel Stacked(ScenarioView scenario, Panel panel, Func<int, int, double> valueAt) => panel.Bars(
        scenario.Years,
        [.. scenario.Ages.Select((_, age) => scenario.Years.Select((_, y) => valueAt(age, y)).ToArray())],
        age => Palette.Ordered(age, scenario.Ages.Length));
}
