using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The grids and tunings of a closed loop's procedures.</summary>
internal static class SearchParts
{
    /// <summary>The shades of a heat map.</summary>
    private const int Shades = 8;

    public static Table Tunings(ScenarioView scenario)
    {
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new(
            "Tuning",
            "Values are searched on one set of random numbers, and confirmed on another. A short cut stands in for any assessment in the "
                + "search, "
                + "so values that the real one shows to be off are corrected and confirmed again. The target is met if the last risk is "
                + "at most two "
                + "Monte Carlo errors above it.",
            ["Procedure", "Over", "Step", "Values", "Risk max (%)", "Error (%)", "Target (%)", unit.Label("Mean catch"), "Met"],
            [.. scenario.ClosedLoop.Procedures.Where(run => run.Value.Tuning is not null)
                .SelectMany(run => Rows(run.Key, run.Value.Tuning!))]);

        IEnumerable<Entry[]> Rows(string name, Tuning tuning) =>
        [
            Row(name, tuning, tuning.ByShortCut ? "search, by short cut" : "search", tuning.Chosen, tuning.Searched, ""),
            .. tuning.Confirmations.Select((one, i) => Row(
                name, tuning, $"confirmation {i + 1}", one.Values, one.Performance,
                i + 1 < tuning.Confirmations.Length ? "" : Entry.YesOrNo(tuning.Met))),
        ];

        Entry[] Row(string name, Tuning tuning, string step, Named<string> values, Performance<double> of, Entry verdict) =>
        [
            name, Describe(tuning.Criterion), step, string.Join(", ", values.Select(value => $"{value.Key} = {value.Value}")),
            Entry.Fixed(100 * of.RiskMax, 1), Entry.Fixed(100 * of.RiskMaxSe, 1), Entry.Fixed(100 * tuning.Criterion.RiskLimit, 1),
            of.MeanCatch * unit.Factor, verdict,
        ];
    }

    public static Table ShortCuts(ScenarioView scenario) => new(
        "Errors of the short cut",
        "On the log scale, as a pilot of the full loop measured them: in SSB over the rule's trigger, and in the catch at a given share "
            + "of the full F.",
        ["Procedure", "Decisions", "SSB: bias", "SSB: SD", "SSB: autocorrelation", "Catch: bias", "Catch: SD", "Catch: autocorrelation",
            "Correlation"],
        [
            .. from run in scenario.ClosedLoop.Procedures
               let errors = run.Value.ShortCut
               where errors is not null
               let values = new[] { errors.Ssb, errors.Catch }.SelectMany(one => new[] { one.Mean, one.Sd, one.Autocorrelation })
               select (Entry[])[run.Key, Entry.Fixed(errors.Decisions, 0),
                   .. values.Append(errors.Correlation).Select(value => Entry.Fixed(value, 2))],
        ]);

    public static Figure HeatMaps(ScenarioView scenario)
    {
        (string Name, RuleGrid Grid)[] grids = GridsOf(scenario);
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new(
            "Grids of procedures",
            "Shades run from the least value, dark, to the greatest, light, as each title gives them. The line encloses the safe cells, "
                + "and the "
                + "point is the one of them with the highest catch. Any third axis is held at that cell's value. " + Bases(grids),
            new Chart(
                [
                    .. grids.SelectMany(one => new[]
                    {
                        HeatMap($"{one.Name}: {unit.Label("catch")}", one.Grid, one.Grid.Pooled.MeanCatch.Times(unit.Factor)),
                        HeatMap($"{one.Name}: risk max (%)", one.Grid, one.Grid.Pooled.RiskMax.Times(100)),
                    }),
                ],
                Columns: 2)
            { RowHeight = 380 });
    }

    public static Figure Fronts(ScenarioView scenario)
    {
        (string Name, RuleGrid Grid)[] grids = GridsOf(scenario);
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new(
            "Catch against risk in each grid",
            "Each point is a cell. The line joins those that no other beats in catch without more risk, and the dashed one is the limit. "
                + Bases(grids),
            new Chart([.. grids.Select(one => Front(one.Name, one.Grid))]) { RowHeight = 280 });

        Panel Front(string name, RuleGrid grid)
        {
            (double[] risk, double[] caught) = (grid.Pooled.RiskMax.Times(100), grid.Pooled.MeanCatch.Times(unit.Factor));
            int[] front = [.. grid.Front.Select(cell => (int)cell - 1)], best = double.IsNaN(grid.Best) ? [] : [(int)grid.Best - 1];
            return new Panel(name, Scale.FromZero("risk max (%)"), Scale.FromZero(unit.Label("Mean catch")))
                .Upright(100 * grid.Criterion.RiskLimit)
                .Points(risk, caught, Palette.Grey, 1.6)
                .Line([.. front.Select(cell => risk[cell])], [.. front.Select(cell => caught[cell])], Palette.Blue)
                .Points([.. best.Select(cell => risk[cell])], [.. best.Select(cell => caught[cell])], Palette.Vermilion, 4);
        }
    }

    private static (string, RuleGrid)[] GridsOf(ScenarioView scenario) =>
        [.. scenario.ClosedLoop.Procedures.Where(run => run.Value.Grid is not null).Select(run => (run.Key, run.Value.Grid!))];

    private static string Describe(Criterion criterion) =>
        $"{Say.List(criterion.ReferenceSet)}; period {criterion.Period}, level {criterion.Level}";

    private static string Bases((string Name, RuleGrid Grid)[] grids) => string.Join(' ', grids.Select(one =>
        $"{one.Name}: {one.Grid.Replicates:N0} replicates{(one.Grid.ByShortCut ? " of a short cut" : "")} of "
            + $"{Describe(one.Grid.Criterion)}; safe is at most "
            + $"{100 * one.Grid.Criterion.RiskLimit:0.##}%, and "
            + $"{(double.IsNaN(one.Grid.Best) ? "no cell is" : $"the best cell is {one.Grid.ValuesOf((int)one.Grid.Best - 1)}")}."));

    /// <summary>The first axis runs across, and the second upward.</summary>
    private static Panel HeatMap(string title, RuleGrid grid, double[] values)
    {
        int[] held = grid.PlacesOf(double.IsNaN(grid.Best) ? 0 : (int)grid.Best - 1);
        Dictionary<(int X, int Y), int> cells = Enumerable.Range(0, values.Length).Select(cell => (Places: grid.PlacesOf(cell), Cell: cell))
            .Where(one => one.Places.Skip(2).SequenceEqual(held.Skip(2)))
            .ToDictionary(one => (one.Places[0], one.Places.ElementAtOrDefault(1)), one => one.Cell);
        double[] shown = [.. cells.Values.Select(cell => values[cell]).Where(double.IsFinite).DefaultIfEmpty()];
        (double least, double most) = (shown.Min(), shown.Max());
        var panel = new Panel(title, Axis(0), Axis(1)) { Note = $"{Say.Number(least)} to {Say.Number(most)}" };
        foreach (((int x, int y), int cell) in cells.Where(one => double.IsFinite(values[one.Value])))
        {
            int shade = most > least ? Math.Min(Shades - 1, (int)(Shades * (values[cell] - least) / (most - least))) : 0;
            panel.Box(x - 0.5, x + 0.5, y - 0.5, y + 0.5, Palette.Ordered(shade, Shades));
        }

        var edge = new Pen(Palette.Vermilion, Width: 2);
        foreach ((int x, int y) in cells.Keys.Where(IsSafe))
        {
            foreach (int side in new[] { -1, 1 })
            {
                if (!IsSafe((x + side, y))) panel.Line([x + side / 2.0, x + side / 2.0], [y - 0.5, y + 0.5], edge);
                if (!IsSafe((x, y + side))) panel.Line([x - 0.5, x + 0.5], [y + side / 2.0, y + side / 2.0], edge);
            }
        }

        return double.IsNaN(grid.Best) ? panel : panel.Marks([held[0]], [held.ElementAtOrDefault(1)], _ => 4, OxyColors.White, Palette.Ink);

        bool IsSafe((int, int) place) => cells.TryGetValue(place, out int cell) && grid.Pooled.RiskMax[cell] <= grid.Criterion.RiskLimit;

        // An axis of names has no room for a title, so each name has its key.
        Scale Axis(int a) => new(
            "")
        {
            Names = a < grid.Axes.Count ? [.. grid.Axes.GetAt(a).Value.Select(value => $"{grid.Axes.GetAt(a).Key} = {value}")] : [""],
        };
    }
}
