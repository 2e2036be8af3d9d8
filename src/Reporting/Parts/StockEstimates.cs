using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>What a fit estimates: the stock, its mortality and the parameters.</summary>
internal static class StockEstimates
{
    /// <summary>Beyond this, the correlation's cells are too small for their numbers.</summary>
    private const int MostNumbered = 32;

    /// <summary>When SSB is taken, and over which ages F is averaged.</summary>
    public static string SsbAndMeanF(ScenarioView scenario)
    {
        if (scenario.Results.Basis?.Data is not { } data) return "The study defines SSB and mean F.";
        bool spawnsLate = data.FBeforeSpawning is not null || data.MBeforeSpawning is not null || scenario.IsImported;
        string all = scenario.PlusGroupChanges ? "the ages that each year has" : "all ages";
        return $"SSB is at {(spawnsLate ? "spawning" : "the start of the year")}, and mean F is the plain mean over "
            + $"{(data.MeanFAges is { } ages ? $"ages {ages.Span()}" : all)}.";
    }

    public static string Intervals(ScenarioView scenario)
    {
        double[] se = scenario.Se(Quantity.Ssb);
        string intervals = !scenario.Converged ? "The fit did not converge: these are the values at which it stopped, without intervals."
            : !se.Any(double.IsFinite) ? "The standard errors are undefined, so there are no intervals."
            : "Shading is the 95% interval" + (se.All(double.IsFinite) ? "." : ", where its standard error is defined.");
        if (scenario.Diagnostics.Bootstrap is { } bootstrap)
        {
            intervals += $" Dotted lines are the 95% interval of {bootstrap.Converged:N0} bootstrap replicates.";
        }

        return intervals + (scenario.Last < scenario.Years.Length - 1 ? " Years after the dashed line have indices but no catch." : "");
    }

    public static Panel Panel(ScenarioView scenario, Quantity quantity) => new Panel(quantity.Name, Scale.Years, scenario.Axis(quantity))
        .Band(scenario.Years, scenario.Lower(quantity), scenario.Upper(quantity), Palette.Blue)
        .Limits(scenario.Years, scenario.Scaled(quantity, scenario.Diagnostics.Bootstrap?.Series[quantity].Lower), Palette.Ink)
        .Limits(scenario.Years, scenario.Scaled(quantity, scenario.Diagnostics.Bootstrap?.Series[quantity].Upper), Palette.Ink)
        .Line(scenario.Years, scenario.Series(quantity), Palette.Blue)
        .Upright(scenario.Last < scenario.Years.Length - 1 ? scenario.LastCatchYear : double.NaN);

    public static Figure Series(ScenarioView scenario)
    {
        Panel[] panels = [.. Quantity.All.Select(quantity => Panel(scenario, quantity))];
        double[] landed = scenario.Scaled(Quantity.Catch, scenario.Results.Basis?.Data.CatchInWeight);
        if (!scenario.IsImported) panels[Array.IndexOf(Quantity.All, Quantity.Catch)].Points(scenario.Years, landed, Palette.Ink, 1.6);
        return new(
            "Stock estimates",
            $"{Definitions(scenario)} Points are the observed catch, where every age has one. {Intervals(scenario)}",
            new Chart(panels));
    }

    public static Figure FAtAge(ScenarioView scenario) => new(
        "Fishing mortality at age",
        scenario.IsImported ? "The year's F, as a mean over sexes and settlements."
        : scenario.PlusGroupChanges
            ? "A line stops where its age is within a younger plus group, whose F is shown at that group's first age."
        : !scenario.HasData || scenario.IsFinishedVpa || scenario.Setting("model.alpha") is not (null or "1")
            || scenario.Setting("model.terminal_rule") == "given-selectivity"
            ? "Of ages that have the same F, the line of the oldest covers the others."
        : scenario.Results.Basis!.Definitions.SharesF
            ? "Of ages that share an F, the line of the oldest covers the others."
            : "The plus group has the F of the age below, and its line covers that age's.",
        new Chart(
            [Inputs.Lines(scenario, new("F at age", Scale.Years, Scale.FromZero("per year")), scenario.Fit.F)],
            Inputs.AgeLegend(scenario, Symbol.Line))
        { RowHeight = 260 });

    public static Figure Selectivity(ScenarioView scenario)
    {
        double[][] f = scenario.Fit.F;
        double[] sums = [.. scenario.Years.Select((_, y) => f.Select(atAge => atAge[y]).Where(double.IsFinite).Sum())];
        return new(
            "Selectivity at age",
            "F at age, scaled so that it sums to 1 in each year.",
            new Chart(
                [
                    Inputs.Stacked(
                        scenario,
                        new("Selectivity", Scale.Years, Scale.FromZero("share of the sum of F")),
                        (age, y) => f[age][y] / sums[y]),
                ],
                Inputs.AgeLegend(scenario, Symbol.Box))
            { RowHeight = 240 });
    }

    public static Table SeriesTable(ScenarioView scenario)
    {
        double[][] columns = [.. Quantity.All.SelectMany(quantity => new[] { scenario.Series(quantity), scenario.Se(quantity) })];
        return new(
            "Stock estimates by year",
            $"{Definitions(scenario)} Each SE is the delta method's standard error of the column before it; "
            + "a dash marks one that is undefined.",
            ["Year", .. Quantity.All.SelectMany(quantity => new[] { scenario.Label(quantity), $"{quantity.Name} SE" })],
            [.. scenario.Years.Select((year, y) => (Entry[])[Entry.Year(year), .. columns.Select(column => (Entry)column[y])])]);
    }

    public static Table Parameters(ScenarioView scenario) => new Table(
        "Parameters",
        "Estimates on the natural scale and in the data's units, with 95% intervals that are symmetric on the link scale. The gradient "
        + "is on the search scale. A parameter has no standard error if it is fixed, tied to another, at a boundary, without effect or "
        + "not identified, or if the fit did not converge.",
        ["Parameter", "Status", "Estimate", "SE", "Lower", "Upper", "Gradient", "Bootstrap lower", "Bootstrap upper"],
        [.. scenario.Fit.Parameters.Select(p => new Entry[]
        {
            p.Key,
            new(
                p.Value.Status.Replace('-', ' '),
                Tone: p.Value.Status is "estimated" or "fixed" or "tied" ? null : Entry.Warn),
            p.Value.Estimate, p.Value.Se, p.Value.Lower, p.Value.Upper, p.Value.Gradient,
            scenario.Diagnostics.Bootstrap?.Parameters.Find(p.Key)?.Lower,
            scenario.Diagnostics.Bootstrap?.Parameters.Find(p.Key)?.Upper,
        })]).WithoutEmptyColumns(from: 7);

    public static Figure? Correlations(ScenarioView scenario)
    {
        (string[] names, double[][] matrix) = scenario.Fit.Correlation;
        if (names.Length < 2) return null;
        Scale across = new("") { Names = names[..^1] }, down = new("") { Names = names[1..] };
        var panel = new Panel("Correlation × 100", across, down);
        for (int i = 1; i < names.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (!double.IsFinite(matrix[i][j])) continue;
                panel.Box(j - 0.48, j + 0.48, i - 1.47, i - 0.53, Palette.Signed(Math.Round(matrix[i][j], 1)));
                if (names.Length <= MostNumbered) panel.Label(j, i - 1, Say.Fixed(100 * matrix[i][j], 0), isCentred: true, size: 9.5);
            }
        }

        return new(
            "Correlations of the parameters",
            "Among the parameters that have a standard error, on their link scales.",
            new Chart(
                [panel],
                [.. Enumerable.Range(-2, 5).Select(half => new Key(Say.Fixed(half / 2.0, 1), Palette.Signed(half / 2.0), Symbol.Box))])
            { RowHeight = Math.Min(850, 17 * names.Length + across.NamesWidth() + 50) });
    }

    /// <summary>Those of the leading scenario, and which others differ from it.</summary>
    public static string Definitions(StudyView study) => Definitions(study.Lead)
        + string.Concat(study.Sound.GroupBy(SsbAndMeanF).Where(group => group.Key != SsbAndMeanF(study.Lead))
            .Select(group => $" In {Say.List([.. group.Select(scenario => scenario.Name)])}, {group.Key}"));

    private static string Definitions(ScenarioView scenario) =>
        $"Biomass and recruitment are at the start of the year. {SsbAndMeanF(scenario)} Catch is the model's, in weight"
        + (scenario.Results.Basis is { Definitions.ScalesCatch: true } ? ", with what catch_scale adds to the reports" : "")
        + ", and the exploitation rate is that over total biomass.";
}
