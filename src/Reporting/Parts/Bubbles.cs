using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Process errors, and residuals by age and year.</summary>
internal static class Bubbles
{
    private const double LargestRadius = 9;

    private const string Area = "A bubble's area is in proportion to the size; filled ones are positive and open ones negative.";

    private const string OneStep = "Each observation is compared with its prediction from those before it. If the model is right, "
        + "these residuals are independent and standard normal.";

    public static Figure? ProcessErrors(ScenarioView scenario) => Draw(
        scenario,
        "Process errors",
        "Log N less its expected value from the year before (for recruits, from the recruitment model), and the yearly step in log F.",
        AgeScale(scenario),
        ("Log N", scenario.Predicted.ProcessN),
        ("Log F", scenario.Predicted.ProcessF));

    public static Figure? OneStepCatch(ScenarioView scenario) => Draw(
        scenario,
        "One-step-ahead residuals of the catch",
        $"{OneStep} The first five years have none.",
        AgeScale(scenario),
        scenario.Diagnostics.OneStepAhead?.CatchByFleet is { } fleets
            ? [.. fleets.Select(fleet => (fleet.Key, fleet.Value))]
            : [("Catch at age", scenario.Diagnostics.OneStepAhead?.Catch ?? [])]);

    public static Figure? FleetResiduals(ScenarioView scenario) => scenario.Predicted.CatchByFleet is not { } fleets ? null : Draw(
        scenario,
        "Residuals of the catch at age by fleet",
        "Log observed − log predicted.",
        AgeScale(scenario),
        [
            .. fleets.Select(fleet => (fleet.Key, scenario.Data.Fleets![fleet.Key].Catch
                .Zip(fleet.Value, (seen, expected) => seen.Zip(expected, (n, own) => Math.Log(n / own)).ToArray()).ToArray())),
        ]);

    public static Figure? FleetSteps(ScenarioView scenario) => scenario.Diagnostics.Residuals?.Fleets is not { } fleets ? null : Draw(
        scenario,
        "Steps in log F by fleet",
        "The change from the year before.",
        AgeScale(scenario),
        [.. fleets.Where(fleet => fleet.Value.ProcessF is not null).Select(fleet => (fleet.Key, fleet.Value.ProcessF!))]);

    public static Figure? OneStepIndices(ScenarioView scenario) => scenario.Diagnostics.OneStepAhead is not { } all ? null : Draw(
        scenario,
        "One-step-ahead residuals of the indices",
        OneStep,
        new("") { Names = [.. all.Index.Keys] },
        ("Indices", [.. all.Index.Values]));

    public static Figure? Quantiles(ScenarioView scenario)
    {
        return scenario.Diagnostics.OneStepAhead is not { } all ? null : new(
            "Normal QQ plots of the one-step-ahead residuals",
            "Points near the line are standard normal. The p is of Anderson and Darling's test of normality, which needs eight residuals.",
            new Chart(
            [
                .. (all.CatchByFleet?.Values.SelectMany(fleet => fleet).ToArray() ?? all.Catch) is [_, ..] rows
                        ? [Plot("Catch", rows, all.Tests.Catch)]
                        : Array.Empty<Panel>(),
                Plot("All indices", [.. all.Index.Values], tests: null),
                .. all.Index.Select(index => Plot(index.Key, [index.Value], all.Tests.Index[index.Key])),
            ]));

        static Panel Plot(string title, double[][] rows, ResidualTests? tests)
        {
            double[] sorted = [.. rows.SelectMany(row => row).Where(double.IsFinite).Order()];
            double p = tests?.NormalityP ?? double.NaN;
            return new Panel(title, "normal quantile", "residual") { Note = p < 0.001 ? "p < 0.001" : p <= 1 ? $"p = {p:F3}" : "" }
                .Line([-3, 3], [-3, 3], Palette.Vermilion)
                .Points([.. sorted.Select((_, i) => Normal.InvCDF(0, 1, (i + 0.5) / sorted.Length))], sorted, Palette.Ink, 1.8);
        }
    }

    private static Scale AgeScale(ScenarioView scenario) =>
        new("") { Names = [.. scenario.Ages.Select((_, age) => scenario.AgeName(age))] };

    /// <summary>The panels share one scale of size.</summary>
    private static Figure? Draw(
        ScenarioView scenario, string title, string caption, Scale rows, params (string Title, double[][] Rows)[] tables)
    {
        double largest =
            tables.SelectMany(table => table.Rows).SelectMany(row => row).Where(double.IsFinite).DefaultIfEmpty().Max(Math.Abs);
        if (largest == 0) return null;
        double round = Math.Pow(10, Math.Floor(Math.Log10(largest))), big = round * Math.Floor(largest / round);
        double small = big > round ? round : round / 2;
        return new(title, $"{caption} {Area}", new Chart(
            [.. tables.Select(table => Plot(table.Title, table.Rows))],
            [KeyOf(-big), KeyOf(-small), KeyOf(small), KeyOf(big)],
            Columns: 1)
        { RowHeight = Math.Min(520, 65 + 20 * rows.Names!.Length) });

        double Radius(double value) => LargestRadius * Math.Sqrt(value / largest);

        Key KeyOf(double value) => value > 0
            ? new($"{value:0.#########}", Palette.Blue.Faded(0.7), Symbol.Point, Radius(value))
            : new($"−{-value:0.#########}", Palette.Vermilion, Symbol.Ring, Radius(-value));

        Panel Plot(string name, double[][] values)
        {
            var panel = new Panel(name, Scale.Years, rows);
            foreach ((int i, double[] row) in values.Index())
            {
                double[] level = Array.ConvertAll(row, _ => (double)i);
                panel.Marks(scenario.Years, level, y => Radius(row[y]), Palette.Blue.Faded(0.7), default)
                    .Marks(scenario.Years, level, y => Radius(-row[y]), default, Palette.Vermilion);
            }

            return panel;
        }
    }
}
