using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>Self-tests, cross-tests, the parametric bootstrap and closed loops as records of the results.</summary>
internal static class SimulationRecords
{
    /// <summary>In the order of <see cref="ClosedLoopResult.Followed"/>.</summary>
    private static readonly Results.Quantity[] Followed =
        [.. ClosedLoopResult.Followed.Select(each => Enum.Parse<Results.Quantity>(each.Name))];

    public static Results.Simulation? Of(ScenarioResult result) => result.Simulation is not { } simulation ? null : new(
        result.Scenario.Simulation!.ProcessError.Word(),
        new(simulation.Tests.Select(test => (test.Estimator, Of(test, result.Scenario.FleetNames)))),
        simulation.Bootstrap is { } bootstrap ? new DiagnosticRecords(result).Of(bootstrap) : null);

    public static Results.ClosedLoop? LoopOf(ScenarioResult result) =>
        result is not { ClosedLoop: { } loop, Scenario.ClosedLoop: { } settings } ? null : new(
            loop.Years.Numbers(),
            result.Scenario.Advice!.Projection!.FirstPolicyYear,
            settings.Replicates,
            loop.RiskLevel,
            settings.Implementation.Sd,
            settings.Implementation.MaxF,
            new(settings.Procedures.Zip(loop.Procedures, (named, run) =>
                (named.Name, new Results.Procedure(SimulationText.Describe(named), run.Failure, run.Failure is null ? Of(run) : null)))),
            loop.TruePoints is { } truth ? new(truth.FMsy, truth.SsbMsy) : null);

    public static Results.PooledLoop? Of(ClosedLoopPool pool) => pool.Scenarios == 0 ? null : new(
        pool.Scenarios,
        pool.Unlike,
        new(pool.Rows.GroupBy(
            row => row.Procedure,
            row => (row.Measure.As<Results.LoopMeasure>(), new Results.PooledScore(Of(row.Score), row.WeightUsed)),
            (procedure, scores) => (procedure, new Results.PooledProcedure(new(scores))))));

    private static Results.Score Of(Score score) => new(score.Mean, score.Se);

    private static Results.FailedFits? Of(Attempt? usual) =>
        usual is null ? null : new(usual.Failure, FitRecords.DiagnosisOf(usual.Diagnosis));

    private static Results.SimulationTest Of(CrossTest test, string[] fleets) => new(
        test.Replicates,
        test.Converged,
        (double)test.Converged / test.Replicates,
        test.Failed.Each(replicate => replicate + 1),
        test.Failure,
        test.DiedOut,
        test.WhyNoCurvePoints,
        SimulationUnit.Quantities.ByQuantity(test.Series.Select(years => AccuracyOf(statistic => years.Each(statistic)))),
        test.PointNames.With(test.Points.Select(point => AccuracyOf(statistic => statistic(point)))),
        fleets.IfAny(test.Series.Skip(SimulationUnit.Quantities.Count).Select(years => AccuracyOf(statistic => years.Each(statistic)))),
        Of(test.UsualFailure));

    /// <param name="take">Finds a statistic of one quantity, or of one in each year.</param>
    private static Results.Accuracy<T> AccuracyOf<T>(Func<Func<Accuracy, double>, T> take) => new(
        take(of => of.MedianBias),
        take(of => of.MeanBias),
        take(of => of.Rmse),
        take(of => of.P05),
        take(of => of.P95),
        take(of => of.Coverage),
        take(of => of.Estimates),
        take(of => of.Intervals));

    private static Results.ProcedureOutcome Of(ProcedureResult run) => new(
        run.Assessments,
        run.FailedAssessments,
        run.WithoutOwnPoints,
        new(Enum.GetValues<Measure>().Zip(run.Measures, (measure, score) => (measure.As<Results.LoopMeasure>(), Of(score)))),
        run.Risk,
        new(Followed.Zip(run.Fans.Select(ProjectionRecords.Of))),
        Of(run.UsualFailure));
}
