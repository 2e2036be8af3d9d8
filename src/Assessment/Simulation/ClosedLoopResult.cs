using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Simulation;

/// <param name="Fans">For each of <see cref="ClosedLoopResult.Followed"/>, by year.</param>
/// <param name="Risk">By year, the share of replicates whose SSB is below the risk level.</param>
/// <param name="Measures">For each <see cref="Measure"/>. Like the rest, it is empty if there is a failure.</param>
internal sealed record ProcedureResult(
    string Name, Fan[] Fans, double[] Risk, Score[] Measures, int Assessments, int FailedAssessments, string? Failure);

/// <summary>A scenario's management strategy evaluation.</summary>
/// <param name="RiskLevel">The SSB that it stands for, at the estimates.</param>
internal sealed record ClosedLoopResult(Interval Years, double RiskLevel, ProcedureResult[] Procedures)
{
    /// <summary>The error is the SSB that the manager expected over the true one, less 1.</summary>
    public static readonly IReadOnlyList<(string Key, Func<LoopPath, int, double> At)> Followed =
    [
        ("ssb", (path, y) => path.Ssb[y]), ("catch", (path, y) => path.Catch[y]), ("mean_f", (path, y) => path.MeanF[y]),
        ("ssb_error", (path, y) => path.ExpectedSsb[y] / path.Ssb[y] - 1),
    ];

    /// <param name="origin">Where the replicates start.</param>
    /// <param name="central">The same at the estimates.</param>
    public static ClosedLoopResult Of(Scenario scenario, Origin origin, AssessedOrigin central, Questions questions)
    {
        ClosedLoopSettings settings = scenario.ClosedLoop!;
        var years = new Interval(scenario.Stock.LastCatchYear + 1, scenario.Advice!.Projection!.LastYear);
        return new ClosedLoopResult(years, settings.RiskLevel.In(central.Marks), [.. settings.Procedures.Select(Run)]);

        ProcedureResult Run(NamedProcedure named)
        {
            Estimator? estimator = named.Assessor is null ? null : Estimator.Of(named.Assessor, scenario, questions);
            if (named.Assessor is not null && estimator is null) return Failed(LambdaSearch.NoneConverged);
            if (estimator is null && named.Procedure.Policy.Obstacle(central.Marks) is { } obstacle) return Failed(obstacle);
            ClosedLoopOutcome?[] outcomes = [.. Enumerable.Range(0, Math.Max(1, settings.Replicates)).Chunk(Packs.Lanes).Select(block =>
                questions.Ask<ClosedLoopOutcome>(new ClosedLoopUnit(
                    origin,
                    OperatingModel.Of(central),
                    central.Future.BiologyYears ?? central.Current.BiologyYears,
                    named.Procedure,
                    estimator,
                    settings.Implementation,
                    settings.Replicates > 0 ? scenario.Seed : null,
                    years,
                    new(block[0], block[^1]))))];
            if (outcomes.Contains(null)) return Failed(Projection.LostWork);
            LoopPath[] paths = [.. outcomes.SelectMany(outcome => outcome!.Paths)];
            if (!paths.All(path => double.IsFinite(path.Ssb.Sum() + path.Catch.Sum()))) return Failed("The stock grows without limit.");
            var scoring = new Scoring(paths, named.Procedure.FirstYear - years.First, settings.RiskLevel, central.Marks);
            return new ProcedureResult(
                named.Name,
                [.. Followed.Select(quantity => FanOf(paths, years.Count, quantity.At))],
                scoring.RiskByYear(),
                [.. Enum.GetValues<Measure>().Select(scoring.Of)],
                outcomes.Sum(outcome => outcome!.Assessments),
                outcomes.Sum(outcome => outcome!.FailedAssessments),
                null);

            ProcedureResult Failed(string why) => new(named.Name, [], [], [], 0, 0, why);
        }
    }

    private static Fan FanOf(LoopPath[] paths, int years, Func<LoopPath, int, double> valueAt)
    {
        double[][] rows = [.. Enumerable.Range(0, years)
            .Select(y => paths.Select(path => valueAt(path, y)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).ToArray())
            .Select(values => (double[])[values.Average(), .. Quantiles.Of(values, Spread.Probabilities)])];
        return new Fan(Column(0), Column(1), Column(2), Column(3));

        double[] Column(int i) => [.. rows.Select(row => row[i])];
    }
}
