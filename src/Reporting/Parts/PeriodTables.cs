using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>A closed loop's measures by period, level, fleet and operating model.</summary>
internal static class PeriodTables
{
    private const string Definitions =
        "Risk max is the share of replicates below the level in the period's worst year, with its Monte Carlo "
        + "error. Recovery is the mean number of years before SSB is first at the level; a replicate that never is counts the whole "
        + "period.";

    public static Table ByPeriod(ScenarioView scenario) => Of(
        "Performance by period and level",
        scenario.UnitOf(Dimension.Biomass),
        from run in scenario.ClosedLoop.Procedures
        from period in run.Value.Outcome?.Periods ?? []
        from level in period.Value.Levels.Prepend(new("risk level", period.Value.Measures))
        select (run.Key, $"{period.Key} ({Say.Span(period.Value.Years)})", level.Key, period.Value.Measures, level.Value));

    public static Table Pooled(StudyView study) => Of(
        "Performance by period and level, pooled over the reference set",
        StrategyParts.PooledUnit(study),
        from run in study.Pools.PooledClosedLoop?.Procedures ?? []
        from period in run.Value.Periods ?? []
        from level in period.Value.Levels.Prepend(new("risk level", period.Value.Measures))
        select (run.Key, period.Key, level.Key, LoopMeans.ScoresOf(period.Value.Measures), LoopMeans.ScoresOf(level.Value)));

    public static Table ByFleet(ScenarioView scenario)
    {
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new(
            "Mean catch by fleet",
            "Over each period's years and the replicates.",
            ["Procedure", "Period", .. (scenario.Fit.Fleets ?? []).Keys.Select(unit.Label)],
            [
                .. from run in scenario.ClosedLoop.Procedures
                   from period in run.Value.Outcome?.Periods ?? []
                   where period.Value.CatchByFleet is not null
                   select (Entry[])[run.Key, period.Key,
                       .. period.Value.CatchByFleet!.Values.Select(score => (Entry)(score.Mean * unit.Factor))],
            ]);
    }

    public static Table? ByOperatingModel(StudyView study, bool isRobustness)
    {
        Brief[] all = [.. study.Briefs.Where(brief => brief.Procedures.Count > 0)];
        string[] procedures = [.. all.SelectMany(brief => brief.Procedures.Keys).Distinct()];
        Unit unit = study.Lead.UnitOf(Dimension.Biomass);
        return all.Length < 2 ? null : new Table(
            $"Procedures by operating model: {(isRobustness ? "tests of robustness" : "the reference set")}",
            "Over all the years that the procedures govern, against each model's risk level. "
                + (isRobustness ? "These models are neither pooled nor tuned to." : "Only models with a weight are pooled and tuned to."),
            ["Procedure", "Operating model", "Weight", "Risk max (%)", "Error (%)", unit.Label("Mean catch"), "Variability (%)",
                unit.Label("Mean SSB")],
            [
                .. from procedure in procedures
                   from model in all
                   where model.IsRobustness == isRobustness
                   let scores = model.Procedures.Find(procedure)
                   where scores is not null
                   select new Entry[]
                   {
                       procedure, model.Name, isRobustness ? double.NaN : model.Weight, Percent(scores.MeanOf(LoopMeasure.RiskMax)),
                       Percent(scores.Find(LoopMeasure.RiskMax)?.Se), scores.MeanOf(LoopMeasure.MeanCatch) * model.BiomassFactor,
                       Percent(scores.MeanOf(LoopMeasure.CatchVariability)), scores.MeanOf(LoopMeasure.MeanSsb) * model.BiomassFactor,
                   },
            ]).WithoutEmptyColumns();
    }

    private static Entry Percent(double? share) => Entry.Fixed(100 * share, 1);

    private static Table Of(
        string title, Unit unit, IEnumerable<(
            string Procedure, string Period, string Level, Keyed<LoopMeasure, Score> All, Keyed<LoopMeasure, Score> OfLevel)> rows) => new(
        title,
        Definitions,
        ["Procedure", "Period", "Level", "Risk max (%)", "Error (%)", "Risk ever (%)", "Recovery (years)", unit.Label("Mean catch"),
            "Variability (%)"],
        [
            .. rows.Select(row => new Entry[]
            {
                row.Procedure, row.Period, row.Level, Percent(row.OfLevel.MeanOf(LoopMeasure.RiskMax)),
                Percent(row.OfLevel.Find(LoopMeasure.RiskMax)?.Se),
                Percent(row.OfLevel.MeanOf(LoopMeasure.RiskEver)), Entry.Fixed(row.OfLevel.MeanOf(LoopMeasure.YearsToRecovery), 1),
                row.All.MeanOf(LoopMeasure.MeanCatch) * unit.Factor, Percent(row.All.MeanOf(LoopMeasure.CatchVariability)),
            }),
        ]);
}
