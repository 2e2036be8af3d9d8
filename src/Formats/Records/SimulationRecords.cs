using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Records;

/// <summary>Self-tests, cross-tests and the parametric bootstrap as records of the results.</summary>
internal static class SimulationRecords
{
    public static Results.Simulation? Of(ScenarioResult result) => result.Simulation is not { } simulation ? null : new(
        result.Scenario.Simulation!.ProcessError.Word(),
        new(simulation.Tests.Select(test => (test.Estimator, Of(test, result.Scenario.FleetNames)))),
        simulation.Bootstrap is { } bootstrap ? new DiagnosticRecords(result).Of(bootstrap) : null);

    public static Results.FailedFits? Of(Attempt? usual) =>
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
}
