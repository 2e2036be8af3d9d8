using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>A closed loop as records of the results.</summary>
internal sealed class LoopRecords(Scenario scenario, ClosedLoopSettings settings, ClosedLoopResult loop)
{
    /// <summary>In the order of <see cref="ClosedLoopResult.Followed"/>.</summary>
    private static readonly Results.Quantity[] Followed =
        [.. ClosedLoopResult.Followed.Select(each => Enum.Parse<Results.Quantity>(each.Name))];

    public static Results.ClosedLoop? Of(ScenarioResult result) =>
        result is { ClosedLoop: { } loop, Scenario.ClosedLoop: { } settings }
            ? new LoopRecords(result.Scenario, settings, loop).Whole() : null;

    public static Results.PooledLoop? Of(ClosedLoopPool pool)
    {
        return pool.Scenarios == 0 ? null : new(
            pool.Scenarios,
            pool.Unlike,
            new(pool.Rows.GroupBy(row => row.Procedure, (procedure, rows) => (procedure, new Results.PooledProcedure(
                Measures(rows.Where(row => row.IsOverall)),
                new(rows.GroupBy(row => row.Period, (period, own) => (period, PeriodOf(own)))))))));

        static Results.PooledPeriod PeriodOf(IEnumerable<PooledScore> rows) => new(
            Measures(rows.Where(row => row.Level == ClosedLoopSettings.OfRisk)),
            new(rows.Where(row => row.Level != ClosedLoopSettings.OfRisk)
                .GroupBy(row => row.Level, (level, own) => (level, Measures(own)))));

        static Results.Keyed<Results.LoopMeasure, Results.PooledScore> Measures(IEnumerable<PooledScore> rows) =>
            new(rows.Select(row => (row.Measure.As<Results.LoopMeasure>(), new Results.PooledScore(Of(row.Score), row.WeightUsed))));
    }

    private static Results.Score Of(Score score) => new(score.Mean, score.Se);

    private static Results.Keyed<Results.LoopMeasure, Results.Score> Of(IEnumerable<LoopScore> scores) =>
        new(scores.Select(one => (one.Measure.As<Results.LoopMeasure>(), Of(one.Score))));

    private static Results.Named<string> Of(RuleValue[] values) => new(values.Select(value => (value.Key, $"{value.Amount}")));

    private static Results.ErrorProcess Of(ErrorProcess errors) => new(errors.Mean, errors.Sd, errors.Autocorrelation);

    /// <param name="take">Finds a measure of one set of values, or of each cell.</param>
    private static Results.Performance<T> PerformanceOf<T>(Func<Func<Performance, double>, T> take) => new(
        take(of => of.RiskMax.Mean), take(of => of.RiskMax.Se), take(of => of.MeanCatch.Mean), take(of => of.MeanCatch.Se),
        take(of => of.CatchVariability), take(of => of.MeanSsb), take(of => of.YearsClosed));

    private static Results.Performance<double> Of(Performance one) => PerformanceOf(measure => measure(one));

    private static Results.Performance<double[]> Of(Performance?[] cells) =>
        PerformanceOf(measure => cells.Each(cell => cell is null ? double.NaN : measure(cell)));

    private Results.ClosedLoop Whole() => new(
        loop.Years.Numbers(),
        scenario.Advice!.Projection!.FirstPolicyYear,
        settings.Replicates,
        loop.RiskLevel,
        settings.Implementation.Sd,
        settings.Implementation.MaxF,
        new(settings.Procedures.Zip(loop.Procedures, (named, run) => (named.Name, Of(named, run)))),
        loop.TruePoints is { } truth ? new(truth.FMsy, truth.SsbMsy) : null,
        settings.OtherLevels.Select(level => level.Name).IfAny(loop.TruePoints?.OtherLevels ?? []),
        settings.IsRobustness ? true : null);

    private Results.Procedure Of(NamedProcedure named, ProcedureResult run)
    {
        var criterion = new Results.Criterion(
            named.Goal?.Period ?? ClosedLoopSettings.AllYears,
            named.Goal?.Level ?? ClosedLoopSettings.OfRisk,
            named.Goal?.RiskMax ?? TuningGoal.Usual,
            [.. scenario.ReferenceSet.DefaultIfEmpty(scenario).Select(member => member.Name)]);
        int replicates = named.Goal?.Replicates ?? settings.Replicates;
        return new(
            SimulationText.Describe(named, scenario, run.Tuning?.Confirmations[^1].Values),
            run.Failure,
            run.Failure is null ? Of(run) : null,
            run.ShortCut is { } errors ? new(Of(errors.Ssb), Of(errors.Catch), errors.Correlation, errors.Decisions) : null,
            run.Grid is not { } grid ? null : new(
                new(named.Grid.Select(axis => (axis.Key, Array.ConvertAll(axis.Values, value => $"{value}")))),
                criterion,
                replicates,
                named.NeedsPilot,
                grid.Best(criterion.RiskLimit) + 1 ?? double.NaN,
                grid.Front().Each(cell => cell + 1),
                Of(grid.Pooled),
                Of(grid.Own)),
            run.Tuning is not { } tuning ? null : new(
                Of(tuning.Confirmations[^1].Values),
                criterion,
                tuning.IsMet,
                replicates,
                named.NeedsPilot,
                Of(tuning.Searched),
                [.. tuning.Confirmations.Select(one => new Results.Confirmation(Of(one.Values), one.Seed, Of(one.Performance)))]));
    }

    /// <summary>Results that an earlier release stored have no periods.</summary>
    private Results.ProcedureOutcome Of(ProcedureResult run)
    {
        Period[] periods = settings.PeriodsTo(loop.Years.Last);
        return new(
            run.Assessments,
            run.FailedAssessments,
            run.WithoutOwnPoints,
            Of(run.Scores().Take(run.Measures.Length)),
            run.Risk,
            new(Followed.Zip(run.Fans.Select(ProjectionRecords.Of))),
            SimulationRecords.Of(run.UsualFailure),
            periods.Select(period => period.Name).IfAny(periods.Zip(run.MeanCatchByFleet, PeriodOf)),
            scenario.FleetNames.IfAny(run.CatchByFleet.Select(ProjectionRecords.Of)),
            run.Paths is [] ? null : new(
                Each(path => path.Ssb), Each(path => path.Catch), Each(path => path.MeanF), Each(path => path.Recruits),
                Each(path => path.Advice),
                Each(path => path.ExpectedSsb),
                scenario.FleetNames.IfAny(run.CatchByFleet.Select((_, f) => Each(path => path.ByFleet[f])))));

        double[][] Each(Func<LoopPath, double[]> of) => [.. run.Paths.Select(of)];

        Results.PeriodScores PeriodOf(Period period, Score[] ofFleets)
        {
            ILookup<string, LoopScore> byLevel = run.Scores().Where(one => one.Period == period.Name).ToLookup(one => one.Level);
            return new(
                period.Years.Numbers(),
                Of(byLevel[ClosedLoopSettings.OfRisk]),
                new(settings.OtherLevels.Select(level => (level.Name, Of(byLevel[level.Name])))),
                scenario.FleetNames.IfAny(ofFleets.Select(Of)));
        }
    }
}
