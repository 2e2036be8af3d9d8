using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Observations beside their predictions, and the ordinary residuals.</summary>
internal static class DataFit
{
    public const string IndexAxis = "index units";

    private static readonly string Smoother = "Residuals are log observed − log predicted. The curve is a LOESS (quadratic, span 0.75) "
        + $"with its 95% interval, drawn where there are at least {Loess.FewestPoints} points.";

    private static readonly Key[] Legend = [new("Observed", Palette.Ink, Symbol.Point, 2.5), new("Predicted", Palette.Blue)];

    public static Figure? Catch(ScenarioView scenario)
    {
        if (!FitsCatch(scenario)) return null;
        Stock stock = scenario.Stock;
        Estimates fit = scenario.Estimates;
        Unit unit = Inputs.CatchUnit(scenario);
        var sam = (SamSettings)scenario.Scenario.Model;
        double[][] predicted = new SamSimulator(stock, sam, fit.ValueOf).PredictedCatch(fit);
        string scaled = sam.ScaledCatches.Length > 0 ? ", and divided by catch_scale where there is one" : "";
        return new("Fit to the catch at age", $"Catch in numbers, predicted by Baranov's equation{scaled}.", ByAge(scenario, Legend, age =>
            new Panel(scenario.AgeName(age), Scale.Years, Scale.FromZero(unit.Name))
                .Line(
                    scenario.Years, [.. Enumerable.Range(0, scenario.Last + 1).Select(y => unit.Factor * predicted[age][y])], Palette.Blue)
                .Points(scenario.Years, [.. stock.Catch.AtAge(age).Select(n => n * unit.Factor)], Palette.Ink, 1.8)));
    }

    public static Figure? CatchResiduals(ScenarioView scenario) => !FitsCatch(scenario) ? null : new(
        "Residuals of the catch at age",
        Smoother,
        ByAge(scenario, null, age => Smoothed(scenario.AgeName(age), scenario.Years, scenario.Residuals.Catch.AtAge(age))));

    public static Figure Indices(ScenarioView scenario) => new(
        "Fit to the indices",
        "An index is predicted as q × (the abundance that it measures) ^ power.",
        ByIndex(scenario, Legend, (k, name) => new Panel(name, Scale.Years, Scale.FromZero(IndexAxis))
            .Line(scenario.Years, Predicted(scenario, k), Palette.Blue)
            .Points(scenario.Years, scenario.Stock.Indices[k].Values, Palette.Ink)));

    public static Figure IndexResiduals(ScenarioView scenario) => new(
        "Residuals of the indices",
        Smoother,
        ByIndex(scenario, null, (k, name) => Smoothed(name, scenario.Years, scenario.Residuals.Indices[k])));

    public static Figure IndexAgainstAbundance(ScenarioView scenario) => new(
        "Indices against abundance",
        "Each observation against the estimate of what it measures. The curve is q × abundance ^ power: a power below 1 is "
        + "hyperstability, and above 1 hyperdepletion.",
        ByIndex(scenario, Legend, (k, name) =>
        {
            AbundanceIndex index = scenario.Stock.Indices[k];
            Estimates fit = scenario.Estimates;
            double q = fit.ValueOf(new(ParameterKind.Q, k));
            double power = fit.ValueOf(new(ParameterKind.Power, k));
            double[] x =
            [
                .. index.Values.Select((_, y) => index.IsObserved(y) ? scenario.Stock.Abundance(index, y, fit.Numbers, fit.F) : double.NaN),
            ];
            double largest = x.Where(double.IsFinite).DefaultIfEmpty(1).Max();
            double[] grid = [.. Enumerable.Range(0, 41).Select(i => largest * i * i / 1600)];
            Unit unit = scenario.UnitOf(index.Measures == IndexMeasure.Numbers ? Dimension.Numbers : Dimension.Biomass);
            string measured = index.Measures switch
            {
                IndexMeasure.Numbers => $"N at age {index.Ages}",
                IndexMeasure.Ssb => "SSB",
                IndexMeasure.Vulnerable => "Vulnerable biomass",
                _ => "Biomass",
            };
            Scale abundance = Scale.FromZero(unit.Label(measured));
            return new Panel(name, abundance, Scale.FromZero(IndexAxis)) { Note = $"power {Say.Fixed(power, 2)}" }
                .Line([.. grid.Select(at => at * unit.Factor)], [.. grid.Select(at => q * Math.Pow(at, power))], Palette.Blue)
                .Points([.. x.Select(at => at * unit.Factor)], index.Values, Palette.Ink);
        }));

    /// <summary>From an index's first observation to its last.</summary>
    public static double[] Predicted(ScenarioView scenario, int k)
    {
        double[] observed = scenario.Stock.Indices[k].Values;
        var span = new Interval(Array.FindIndex(observed, double.IsFinite), Array.FindLastIndex(observed, double.IsFinite));
        Stock stock = scenario.Stock;
        Estimates fit = scenario.Estimates;
        return [.. observed.Select((_, y) => span.Contains(y) ? Math.Exp(fit.LogPredictedIndex(stock, k, y)) : double.NaN)];
    }

    public static Chart ByIndex(ScenarioView scenario, Key[]? legend, Func<int, string, Panel> panelOf) =>
        new([.. scenario.Scenario.IndexNames.Select((name, k) => panelOf(k, name))], legend);

    private static bool FitsCatch(ScenarioView scenario) =>
        scenario.Scenario.Model is SamSettings && scenario.Residuals.Catch.Values.Any(double.IsFinite);

    private static Chart ByAge(ScenarioView scenario, Key[]? legend, Func<int, Panel> panelOf) =>
        new([.. Enumerable.Range(0, scenario.Ages.Length).Select(panelOf)], legend) { RowHeight = 175 };

    private static Panel Smoothed(string title, double[] years, double[] residuals)
    {
        Panel panel = new Panel(title, Scale.Years, "log residual").Level(0);
        if (Loess.Fit(years, residuals) is { } loess)
        {
            (double[] lower, double[] upper) = loess.Interval();
            panel.Band(loess.X, lower, upper, Palette.Blue).Line(loess.X, loess.Curve, Palette.Blue);
        }

        return panel.Points(years, residuals, Palette.Ink, 1.8);
    }
}
