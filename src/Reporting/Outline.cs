using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Parts;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting;

/// <summary>What a report holds, in order. A part gives null if the results have nothing for it.</summary>
/// <remarks>A part that throws is replaced by a note, so that one fault costs one exhibit.</remarks>
internal sealed class Outline
{
    private static readonly Chapter<StudyView>[] Summary =
    [
        new("", [
            new("status", Overview.Status),
            new("ssb-and-f", Overview.SsbAndF),
            new("risk", ProjectionParts.Risk),
            new("risk-full", ProjectionParts.FullRisk),
            new("risk-notes", ProjectionParts.RiskNotes),
            new("warnings", Overview.Warnings)]),
    ];

    private static readonly Chapter<StudyView>[] Comparison =
    [
        new("Fits", [
            new("scenarios", ScenarioTables.Scenarios),
            new("convergence", ScenarioTables.Convergence),
            new("rho", ScenarioTables.Rho),
            new("all-scenarios", Overlays.AllScenarios)]),
        new("Estimates", [
            new("series", study => Overlays.Series(study, isLog: false)),
            new("series-log", study => Overlays.Series(study, isLog: true)),
            new("at-age", Overlays.AtAge),
            new("index-fit", Overlays.IndexFit)]),
        new("Advice", [
            new("pooled", study => ProjectionParts.Pooled(study.Pools.Pooled, "")),
            new("pooled-full", study => ProjectionParts.Pooled(study.Pools.FullPooled, ", with full uncertainty")),
            new("risk", OptionTables.RiskAcrossScenarios),
            new("reference-points", StatusTables.ReferencePoints),
            new("performance", StatusTables.Measures),
            new("kobe", KobeFigures.Kobe),
            new("stock-recruit", RecruitFigures.StockRecruit),
            new("by-year", ReferenceFigures.Trends)]),
        new("Management strategies", [
            new("pooled-measures", StrategyParts.PooledMeasures),
            new("pooled-trade-offs", StrategyParts.PooledTradeOffs),
            new("pooled-periods", PeriodTables.Pooled)])
        { Applies = study => study.Pools.PooledClosedLoop is not null },
        new("Operating models", [
            new("reference-set", study => PeriodTables.ByOperatingModel(study, isRobustness: false)),
            new("robustness", study => PeriodTables.ByOperatingModel(study, isRobustness: true))]),
    ];

    private static readonly Chapter<ScenarioView>[] Detail =
    [
        new("", [new("verdict", Overview.Verdict), new("settings", Inputs.Settings)]),
        new("Data", [
            new("data", Inputs.AtAge), new("fleet-catch", FleetParts.CatchInWeight), new("fleet-catch-at-age", FleetParts.CatchAtAge),
            new("indices", Inputs.Indices)])
        {
            Applies = scenario => scenario.HasData && !scenario.IsImported,
        },
        new("Estimates", [
            new("series", StockEstimates.Series),
            new("f-at-age", StockEstimates.FAtAge),
            new("selectivity", StockEstimates.Selectivity),
            new("fleet-series", FleetParts.Series), new("fleet-f-at-age", FleetParts.FAtAge),
            new("series-table", StockEstimates.SeriesTable),
            new("parameters", StockEstimates.Parameters),
            new("correlations", StockEstimates.Correlations)]) { Applies = scenario => scenario.HasFit },
        new("Fit to the data", [
            new("catch-fit", DataFit.Catch),
            new("catch-residuals", DataFit.CatchResiduals),
            new("fleet-catch-fit", FleetParts.CatchFit), new("fleet-residuals", Bubbles.FleetResiduals),
            new("index-fit", DataFit.Indices),
            new("index-residuals", DataFit.IndexResiduals),
            new("index-abundance", DataFit.IndexAgainstAbundance),
            new("biology-fit", DataFit.Biology), new("tag-residuals", DataFit.Tags),
            new("process-errors", Bubbles.ProcessErrors), new("fleet-steps", Bubbles.FleetSteps)]) { Applies = scenario =>
                scenario.Results.Basis?.Predicted is not null },
        new("Diagnostics", [
            new("checks", Refits.Checks),
            new("osa-catch", Bubbles.OneStepCatch),
            new("osa-indices", Bubbles.OneStepIndices),
            new("osa-qq", Bubbles.Quantiles),
            new("retrospective", scenario => Peels.Retrospective(scenario, isForecast: false)),
            new("retrospective-forecast", scenario => Peels.Retrospective(scenario, isForecast: true)),
            new("hindcast", Peels.Hindcast),
            new("leave-one-out", Refits.LeaveOneOut),
            new("jitter", Refits.Jitter),
            new("profiles", Refits.Profiles),
            new("lambda-search", Refits.LambdaSearch),
            new("stepwise", Refits.Stepwise)]),
        new("Reference points", [
            new("status", StatusTables.Status),
            new("reference-points", StatusTables.ReferencePoints),
            new("intervals", StatusTables.Intervals),
            new("kobe", KobeFigures.Kobe),
            new("stock-recruit", RecruitFigures.StockRecruit),
            new("curves", StatusTables.Curves),
            new("yield-curve", ReferenceFigures.YieldCurve),
            new("spr0", scenario => scenario.IsImported ? null : ReferenceFigures.Spr0(scenario)),
            new("by-year", ReferenceFigures.Trends),
            new("by-decade", StatusTables.Decades),
            new("advice-retrospective", StatusTables.AdviceRetrospective)]) { Applies = scenario => scenario.HasAdvice },
        new("Projections", [
            new("policies", ProjectionParts.Policies),
            new("catch-options", OptionTables.CatchOptions),
            new("probabilities", ProjectionParts.Probabilities),
            new("policy-comparison", ProjectionParts.Comparison),
            new("projection-ssb", scenario => ProjectionParts.Fans(scenario, Quantity.Ssb)),
            new("projection-catch", scenario => ProjectionParts.Fans(scenario, Quantity.Catch)),
            new("projection-fleets", FleetParts.ProjectedCatch),
            new("projection-recruitment", scenario => ProjectionParts.Fans(scenario, Quantity.Recruitment)),
            new("projection-f", scenario => ProjectionParts.Fans(scenario, Quantity.MeanF)),
            new("projection-sexes", ProjectionParts.Sexes),
            new("backtest", BacktestParts.Scores),
            new("backtest-fans", BacktestParts.Fans)]) { Applies = scenario => scenario.Results.Advice?.Projection is not null },
        new("Short-term forecast", [
            new("forecast-options", ForecastParts.Options), new("forecast-table", ForecastParts.CatchOptions),
            new("forecast", ForecastParts.Paths)])
        { Applies = scenario => scenario.Results.Forecast is not null },
        new("Simulation tests", [
            new("accuracy", SimulationParts.Accuracy),
            new("simulation-errors", SimulationParts.Errors),
            new("parametric-bootstrap", SimulationParts.Bootstrap)]) { Applies = scenario => scenario.Results.Simulation is not null },
        new("Management strategies", [
            new("procedures", StrategyParts.Procedures),
            new("measures", StrategyParts.Measures),
            new("trade-offs", StrategyParts.TradeOffs),
            new("periods", PeriodTables.ByPeriod), new("loop-fleets", PeriodTables.ByFleet), new("tuning", SearchParts.Tunings),
            new("short-cut", SearchParts.ShortCuts), new("grid", SearchParts.HeatMaps), new("grid-front", SearchParts.Fronts),
            new("loop-ssb", scenario => StrategyParts.Trajectories(scenario, Quantity.Ssb)),
            new("loop-catch", scenario => StrategyParts.Trajectories(scenario, Quantity.Catch)),
            new("loop-f", scenario => StrategyParts.Trajectories(scenario, Quantity.MeanF)),
            new("loop-error", StrategyParts.AssessmentError)]) { Applies = scenario => scenario.Results.Advice?.ClosedLoop is not null },
    ];

    private readonly List<string> faults = [];
    private int figures, tables;

    public static Document Of(StudyView study)
    {
        var outline = new Outline();
        Section[] sections =
        [
            outline.Make("summary", "Summary", null, Summary, study),
            outline.Make("comparison", study.Count > 1 ? "Scenarios compared" : "The fit in brief", null, Comparison, study),
            .. study.Details.Select(
                (scenario, i) => outline.Make(Slug(i + 1, scenario.Name), scenario.Name, scenario.Name, Detail, scenario)),
        ];
        return new Document(study.Name, Overview.Subtitle(study), sections, [.. outline.faults]);
    }

    /// <summary>The number makes it unique, even where file names ignore case, and no name that a system reserves.</summary>
    private static string Slug(int number, string name)
    {
        string letters = string.Concat(name.Take(40).Select(c => char.IsLetterOrDigit(c) ? c : ' '));
        return string.Join('-', $"{number} {letters}".Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    private Section Make<T>(string id, string title, string? scenario, Chapter<T>[] chapters, T subject)
    {
        var topics = new List<Topic>();
        foreach (Chapter<T> chapter in chapters.Where(chapter => chapter.Applies(subject)))
        {
            Item[] items = [.. chapter.Parts.Select(part => Place(id, scenario, part, subject)).OfType<Item>()];
            if (items.Length > 0) topics.Add(new Topic($"{id}--topic{topics.Count}", chapter.Title, items));
        }

        return new Section(id, title, scenario, [.. topics]);
    }

    private Item? Place<T>(string section, string? scenario, Part<T> part, T subject)
    {
        try
        {
            return part.Make(subject) switch
            {
                null or Figure { Chart.Panels.Count: 0 } or Table { Rows.Count: 0 } => null,
                Figure figure when figure.Chart.Draw(Html.TitleOf(scenario, figure)) is var picture =>
                    new Item(section, part.Name, $"Figure {++figures}", figure, picture),
                Table table => new Item(section, part.Name, $"Table {++tables}", table, null),
                var text => new Item(section, part.Name, "", text, null),
            };
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            faults.Add($"{part.Name}{(scenario is null ? "" : $" of scenario {scenario}")} could not be made: {fault.Message}");
            return new Item($"{section}--{part.Name}", "fault", "", new Prose("", $"{faults[^1]} The numbers are in results.json."), null);
        }
    }

    /// <param name="Name">Of its anchor and its file.</param>
    private sealed record Part<T>(string Name, Func<T, Exhibit?> Make);

    private sealed record Chapter<T>(string Title, Part<T>[] Parts)
    {
        public Func<T, bool> Applies { get; init; } = _ => true;
    }
}
