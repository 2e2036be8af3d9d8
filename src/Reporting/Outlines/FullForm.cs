using ChubMackerel.Reporting.Parts;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Outlines;

/// <summary>Every exhibit, in the order of the full report.</summary>
internal static class FullForm
{
    public static readonly Chapter<StudyView>[] Summary =
    [
        new("", [
            new("status", Overview.Status),
            new(Shown.SsbAndF, Overview.SsbAndF),
            new(Shown.Risk, ProjectionParts.Risk),
            new(Shown.RiskFull, ProjectionParts.FullRisk),
            new("risk-notes", ProjectionParts.RiskNotes),
            new("warnings", Cautions.OfStudy)]),
    ];

    public static readonly Chapter<StudyView>[] Comparison =
    [
        new("Fits", [
            new(Shown.Scenarios, ScenarioTables.Scenarios),
            new(Shown.Convergence, ScenarioTables.Convergence),
            new(Shown.Rho, ScenarioTables.Rho),
            new(Shown.AllScenarios, Overlays.AllScenarios)]),
        new("Estimates", [
            new(Shown.Series, study => Overlays.Series(study, isLog: false)),
            new(Shown.SeriesLog, study => Overlays.Series(study, isLog: true)),
            new(Shown.Historical, PastAssessments.Overlay),
            new(Shown.AtAge, Overlays.AtAge),
            new(Shown.IndexFit, Overlays.IndexFit)]),
        new("Advice", [
            new(Shown.Pooled, study => ProjectionParts.Pooled(study.Pools.Pooled, "")),
            new(Shown.PooledFull, study => ProjectionParts.Pooled(study.Pools.FullPooled, ", with full uncertainty")),
            new(Shown.Risk, OptionTables.RiskAcrossScenarios),
            new(Shown.ReferencePoints, StatusTables.ReferencePoints),
            new(Shown.Performance, StatusTables.Measures),
            new(Shown.Kobe, KobeFigures.Kobe),
            new(Shown.StockRecruit, RecruitFigures.StockRecruit),
            new(Shown.ByYear, ReferenceFigures.Trends)]),
        new("Management strategies", [
            new(Shown.PooledMeasures, StrategyParts.PooledMeasures),
            new(Shown.PooledTradeOffs, StrategyParts.PooledTradeOffs),
            new(Shown.PooledPeriods, PeriodTables.Pooled)])
        { Applies = study => study.Pools.PooledClosedLoop is not null },
        new("Operating models", [
            new(Shown.ReferenceSet, study => PeriodTables.ByOperatingModel(study, isRobustness: false)),
            new(Shown.Robustness, study => PeriodTables.ByOperatingModel(study, isRobustness: true))]),
    ];

    public static readonly Chapter<ScenarioView>[] Detail =
    [
        new("", [new("verdict", Overview.Verdict), new("cautions", Cautions.OfScenario)]),
        new("Data", [
            new(Shown.Data, Inputs.AtAge), new(Shown.FleetCatch, FleetParts.CatchInWeight),
            new(Shown.FleetCatchAtAge, FleetParts.CatchAtAge), new(Shown.Indices, Inputs.Indices)])
        {
            Applies = scenario => scenario.HasData && !scenario.IsImported,
        },
        new("Estimates", [
            new(Shown.Series, StockEstimates.Series),
            new(Shown.FAtAge, StockEstimates.FAtAge),
            new(Shown.Selectivity, StockEstimates.Selectivity),
            new(Shown.FleetSeries, FleetParts.Series), new(Shown.FleetFAtAge, FleetParts.FAtAge),
            new(Shown.SeriesTable, StockEstimates.SeriesTable),
            new(Shown.Parameters, StockEstimates.Parameters),
            new(Shown.Correlations, StockEstimates.Correlations)]) { Applies = scenario => scenario.HasFit },
        new("Fit to the data", [
            new(Shown.CatchFit, DataFit.Catch),
            new(Shown.CatchResiduals, DataFit.CatchResiduals),
            new(Shown.FleetCatchFit, FleetParts.CatchFit), new(Shown.FleetResiduals, Bubbles.FleetResiduals),
            new(Shown.IndexFit, DataFit.Indices),
            new(Shown.IndexResiduals, DataFit.IndexResiduals),
            new(Shown.IndexAbundance, DataFit.IndexAgainstAbundance),
            new(Shown.BiologyFit, DataFit.Biology), new(Shown.TagResiduals, DataFit.Tags),
            new(Shown.ProcessErrors, Bubbles.ProcessErrors), new(Shown.FleetSteps, Bubbles.FleetSteps)]) { Applies = scenario =>
                scenario.Results.Basis?.Predicted is not null },
        new("Diagnostics", [
            new(Shown.Checks, Refits.Checks),
            new(Shown.OsaCatch, Bubbles.OneStepCatch),
            new(Shown.OsaIndices, Bubbles.OneStepIndices),
            new(Shown.OsaQq, Bubbles.Quantiles),
            new(Shown.Retrospective, scenario => Peels.Retrospective(scenario, isForecast: false)),
            new(Shown.RetrospectiveForecast, scenario => Peels.Retrospective(scenario, isForecast: true)),
            new(Shown.RhoAtAge, Peels.RhoAtAge),
            new(Shown.Hindcast, Peels.Hindcast),
            new(Shown.LeaveOneOut, Refits.LeaveOneOut),
            new(Shown.Jitter, Refits.Jitter),
            new(Shown.Profiles, Refits.Profiles),
            new(Shown.LambdaSearch, Refits.LambdaSearch),
            new(Shown.Stepwise, Refits.Stepwise)]),
        new("Reference points", [
            new(Shown.Status, StatusTables.Status),
            new(Shown.ReferencePoints, StatusTables.ReferencePoints),
            new(Shown.Intervals, StatusTables.Intervals),
            new(Shown.Kobe, KobeFigures.Kobe),
            new(Shown.StockRecruit, RecruitFigures.StockRecruit),
            new(Shown.Curves, StatusTables.Curves), new(Shown.Regimes, StatusTables.Regimes),
            new(Shown.YieldCurve, ReferenceFigures.YieldCurve),
            new(Shown.Spr0, scenario => scenario.IsImported ? null : ReferenceFigures.Spr0(scenario)),
            new(Shown.ByYear, ReferenceFigures.Trends),
            new(Shown.ByDecade, StatusTables.Decades),
            new(Shown.AdviceRetrospective, StatusTables.AdviceRetrospective)]) { Applies = scenario => scenario.HasAdvice },
        new("Allowable biological catch", [
            new("abc-basis", AbcParts.Basis), new(Shown.AbcLevels, AbcParts.Points),
            new(Shown.AbcCatch, AbcParts.Catch), new(Shown.AbcSsb, AbcParts.Ssb), new(Shown.AbcTarget, AbcParts.AboveTarget),
            new(Shown.AbcLimit, AbcParts.AboveLimit), new(Shown.AbcBan, AbcParts.AboveBan)])
        { Applies = scenario => scenario.Results.Advice?.Abc is not null },
        new("Projections", [
            new(Shown.Policies, ProjectionParts.Policies),
            new(Shown.CatchOptions, OptionTables.CatchOptions),
            new(Shown.Probabilities, ProjectionParts.Probabilities),
            new(Shown.PolicyComparison, ProjectionParts.Comparison),
            new(Shown.PolicyOverlay, PolicyOverlay.Of),
            new(Shown.ProjectionSsb, scenario => ProjectionParts.Fans(scenario, Quantity.Ssb)),
            new(Shown.ProjectionCatch, scenario => ProjectionParts.Fans(scenario, Quantity.Catch)),
            new(Shown.ProjectionFleets, FleetParts.ProjectedCatch),
            new(Shown.ProjectionRecruitment, scenario => ProjectionParts.Fans(scenario, Quantity.Recruitment)),
            new(Shown.ProjectionF, scenario => ProjectionParts.Fans(scenario, Quantity.MeanF)),
            new(Shown.ProjectionSexes, ProjectionParts.Sexes),
            new(Shown.Backtest, BacktestParts.Scores),
            new(Shown.BacktestFans, BacktestParts.Fans)]) { Applies = scenario => scenario.Results.Advice?.Projection is not null },
        new("Short-term forecast", [
            new("forecast-options", ForecastParts.Options), new(Shown.ForecastTable, ForecastParts.CatchOptions),
            new(Shown.Forecast, ForecastParts.Paths)])
        { Applies = scenario => scenario.Results.Forecast is not null },
        new("Simulation tests", [
            new(Shown.Accuracy, SimulationParts.Accuracy),
            new(Shown.SimulationErrors, SimulationParts.Errors),
            new(Shown.ParametricBootstrap, SimulationParts.Bootstrap)]) { Applies = scenario => scenario.Results.Simulation is not null },
        new("Management strategies", [
            new(Shown.Procedures, StrategyParts.Procedures),
            new(Shown.Measures, StrategyParts.Measures),
            new(Shown.TradeOffs, StrategyParts.TradeOffs),
            new(Shown.Periods, PeriodTables.ByPeriod), new(Shown.LoopFleets, PeriodTables.ByFleet), new(Shown.Tuning, SearchParts.Tunings),
            new(Shown.ShortCut, SearchParts.ShortCuts), new(Shown.Grid, SearchParts.HeatMaps), new(Shown.GridFront, SearchParts.Fronts),
            new(Shown.LoopSsb, scenario => StrategyParts.Trajectories(scenario, Quantity.Ssb)),
            new(Shown.LoopCatch, scenario => StrategyParts.Trajectories(scenario, Quantity.Catch)),
            new(Shown.LoopF, scenario => StrategyParts.Trajectories(scenario, Quantity.MeanF)),
            new(Shown.LoopError, StrategyParts.AssessmentError)]) { Applies = scenario => scenario.Results.Advice?.ClosedLoop is not null },
    ];
}
