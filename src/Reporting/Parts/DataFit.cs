using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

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
        Unit unit = Inputs.CatchUnit(scenario);
        string scaled = scenario.Results.Basis!.Definitions.ScalesCatch ? ", and divided by catch_scale where there is one" : "";
        return new("Fit to the catch at age", $"Catch in numbers, predicted by Baranov's equation{scaled}.", ByAge(scenario, Legend, age =>
            new Panel(scenario.AgeName(age), Scale.Years, Scale.FromZero(unit.Name))
                .Line(scenario.Years, scenario.Predicted.Catch![age][..(scenario.Last + 1)].Times(unit.Factor), Palette.Blue)
                .Points(scenario.Years, Fitted(scenario.Data.Catch[age]).Times(unit.Factor), Palette.Ink, 1.8)));
    }

    public static Figure? CatchResiduals(ScenarioView scenario) => !FitsCatch(scenario) ? null : new(
        "Residuals of the catch at age",
        Smoother,
        ByAge(
            scenario,
            legend: null,
            age => Smoothed(scenario.AgeName(age), scenario, scenario.Data.Catch[age], scenario.Predicted.Catch![age])));

    public static Figure Indices(ScenarioView scenario) => new(
        "Fit to the indices",
        "An index is predicted as q × (the abundance that it measures) ^ power.",
        ByIndex(scenario, Legend, (name, index) => new Panel(name, Scale.Years, Scale.FromZero(IndexAxis))
            .Line(scenario.Years, scenario.Predicted.Index[name].Values, Palette.Blue)
            .Points(scenario.Years, index.Values, Palette.Ink)));

    public static Figure IndexResiduals(ScenarioView scenario) => new(
        "Residuals of the indices",
        Smoother,
        ByIndex(scenario, legend: null, (name, index) => Smoothed(name, scenario, index.Values, scenario.Predicted.Index[name].Values)));

    public static Figure IndexAgainstAbundance(ScenarioView scenario) => new(
        "Indices against abundance",
        "Each observation against the estimate of what it measures. The curve is q × abundance ^ power: a power below 1 is "
        + "hyperstability, and above 1 hyperdepletion.",
        ByIndex(scenario, Legend, (name, index) =>
        {
            IndexPrediction predicted = scenario.Predicted.Index[name];
            (string measured, Dimension dimension) = index.Measures switch
            {
                IndexMeasure.Numbers => ($"N at age {index.Ages.Span()}", Dimension.Numbers),
                IndexMeasure.Biomass => ("Biomass", Dimension.Biomass),
                IndexMeasure.Ssb => ("SSB", Dimension.Biomass),
                IndexMeasure.Vulnerable => ("Vulnerable biomass", Dimension.Biomass),
                IndexMeasure.Catch or IndexMeasure.TotalCatch => ("Catch", Dimension.Biomass),
                IndexMeasure.Fishable => ("Fishable biomass", Dimension.Biomass),
                IndexMeasure.TotalLandings => ("Landings", Dimension.Biomass),
                IndexMeasure.MeanF => ("Mean F", Dimension.Rate),
                _ => throw new InvalidDataException($"the report has no name for {index.Measures}."),
            };
            Unit unit = scenario.UnitOf(dimension);
            Scale abundance = Scale.FromZero(unit.Label(measured));
            return new Panel(name, abundance, Scale.FromZero(IndexAxis)) { Note = $"power {Say.Fixed(predicted.Power, 2)}" }
                .Line(predicted.Line.X.Times(unit.Factor), predicted.Line.Y, Palette.Blue)
                .Points(predicted.Abundance.Times(unit.Factor), index.Values, Palette.Ink);
        }));

    public static Figure? Biology(ScenarioView scenario)
    {
        return scenario.Fit.Biology is not { } tables ? null : new(
            "Modelled biology",
            "Points are the tables as they were given, and lines the estimates of their true values, which all else is reckoned from.",
            new Chart([.. tables.Select(table => Plot(table.Key, table.Value))], Inputs.AgeLegend(scenario, Symbol.Line)));

        Panel Plot(string key, double[][] estimates)
        {
            (StockData data, Unit weight) = (scenario.Data, scenario.UnitOf(Dimension.Weight));
            (string title, double[][] given, string unit, double factor) = key switch
            {
                "weight" => ("Weight", data.Weight, weight.Name, weight.Factor),
                "catch_weight" => ("Weight in the catch", data.CatchWeight!, weight.Name, weight.Factor),
                "maturity" => ("Maturity", data.Maturity, "share mature", 1),
                _ => ("Natural mortality", data.NaturalMortality, "M (per year)", 1),
            };
            return given.Index().Aggregate(
                Inputs.Lines(scenario, new(title, Scale.Years, Scale.FromZero(unit)), estimates, factor),
                (panel, age) => panel.Points(scenario.Years, age.Item.Times(factor), Palette.Ordered(age.Index, given.Length), 1.4));
        }
    }

    public static Figure? Tags(ScenarioView scenario) =>
        (scenario.Data.Tags, scenario.Diagnostics.Residuals?.Tags) is not ({ } tags, { } residuals) ? null : new(
        "Residuals of the tags",
        "The tags found of each release, less their expected number, over its SD. The model has no trend with the years at liberty.",
        new Chart(
            [
                .. new (string Axis, double[] Values)[]
                {
                    ("year of release", tags.ReleaseYear),
                    ("age at release", [.. tags.ReleaseYear.Zip(tags.YearClass, (year, born) => year - born)]),
                    ("years at liberty", [.. tags.RecaptureYear.Zip(tags.ReleaseYear, (found, released) => found - released)]),
                }.Select(x => new Panel($"By {x.Axis}", Scale.Years with { Title = x.Axis }, "residual").Level(0)
                    .Points(x.Values, residuals, Palette.Ink.Faded(0.4), 1.5)),
            ]));

    public static Chart ByIndex(ScenarioView scenario, Key[]? legend, Func<string, IndexData, Panel> panelOf) =>
        new([.. scenario.Data.Index.Select(index => panelOf(index.Key, index.Value))], legend);

    /// <summary>Several fleets are each fitted for themselves, and their total is not.</summary>
    private static bool FitsCatch(ScenarioView scenario) =>
        scenario.Predicted is { Catch: not null, CatchByFleet: null } && scenario.Data.Catch.Any(row => row.Any(n => n > 0));

    /// <summary>A zero has no logarithm, and is not fitted.</summary>
    private static double[] Fitted(double[] observed) => Array.ConvertAll(observed, value => value > 0 ? value : double.NaN);

    private static Chart ByAge(ScenarioView scenario, Key[]? legend, Func<int, Panel> panelOf) =>
        new([.. Enumerable.Range(0, scenario.Ages.Length).Select(panelOf)], legend) { RowHeight = 175 };

    private static Panel Smoothed(string title, ScenarioView scenario, double[] observed, double[] predicted)
    {
        double[] years = scenario.Years;
        double[] residuals = [.. Fitted(observed).Zip(predicted, (value, expected) => Math.Log(value / expected))];
        Panel panel = new Panel(title, Scale.Years, "log residual").Level(0);
        if (Loess.Fit(years, residuals) is { } loess)
        {
            (double[] lower, double[] upper) = loess.Interval();
            panel.Band(loess.X, lower, upper, Palette.Blue).Line(loess.X, loess.Curve, Palette.Blue);
        }

        return panel.Points(years, residuals, Palette.Ink, 1.8);
    }
}
