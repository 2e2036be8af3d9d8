using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Simulation;

/// <param name="Fans">For each of <see cref="ClosedLoopResult.Followed"/>, by year.</param>
/// <param name="Risk">By year, the share of replicates whose SSB is below the risk level.</param>
/// <param name="Measures">For each <see cref="Measure"/>. Like the rest, it is empty if there is a failure.</param>
internal sealed record ProcedureResult(
    string Name, Fan[] Fans, double[] Risk, Score[] Measures, int Assessments, int FailedAssessments, string? Failure)
{
    /// <summary>The commonest reason why an assessment failed, if any did.</summary>
    public Attempt? UsualFailure { get; init; }

    /// <summary>The replicates that lack a true point which they are scored against, or which perfect knowledge names.</summary>
    public int WithoutOwnPoints { get; init; }

    public static ProcedureResult Failed(string name, string? why) => new(name, [], [], [], Assessments: 0, FailedAssessments: 0, why);
}

/// <summary>A scenario's management strategy evaluation.</summary>
/// <param name="RiskLevel">The SSB that it stands for, at the estimates.</param>
internal sealed record ClosedLoopResult(Interval Years, double RiskLevel, ProcedureResult[] Procedures)
{
    /// <summary>The error is the SSB that the manager expected over the true one, less 1.</summary>
    public static readonly IReadOnlyList<(string Name, Func<LoopPath, int, double> At)> Followed =
    [
        ("Ssb", (path, y) => path.Ssb[y]), ("Catch", (path, y) => path.Catch[y]), ("MeanF", (path, y) => path.MeanF[y]),
        ("SsbError", (path, y) => path.ExpectedSsb[y] / path.Ssb[y] - 1),
    ];

    /// <summary>At the estimates, under the future's biology. Null in results that were stored without them.</summary>
    public TruePoints? TruePoints { get; init; }

    /// <param name="origin">Where the projection's replicates start.</param>
    public static ClosedLoopResult Of(
        StockModel fitted, ClosedLoopSettings settings, AssessedOrigin origin, Interval years, OutcomeRequests requests)
    {
        string[] names = ClosedLoop.TrueNames(settings.RiskLevel, settings.Procedures.Select(named => named.Procedure.Policy));
        if (TruePointsUnit.Truly(origin, names, requests) is not { } truth)
        {
            return new(
                years, double.NaN, [.. settings.Procedures.Select(named => ProcedureResult.Failed(named.Name, Projection.LostWork))]);
        }

        var points = new TruePoints(
            settings.RiskLevel.In(truth.ReferenceValues), truth.ReferenceValues[Amount.FMsy], truth.ReferenceValues[Amount.SsbMsy]);
        return new(years, points.RiskLevel, [.. settings.Procedures.Select(named => Run(named, fitted, settings, truth, years, requests))])
        {
            TruePoints = points,
        };
    }

    private static ProcedureResult Run(
        NamedProcedure named, StockModel fitted, ClosedLoopSettings settings, AssessedOrigin truth, Interval years,
        OutcomeRequests requests)
    {
        (EstimationModel? estimator, string? obstacle) = named.Assessor is null
            ? (null, named.Procedure.Policy.Obstacle(truth.ReferenceValues))
            : EstimationModel.Of(named.Assessor, fitted, requests);
        if (obstacle is not null) return ProcedureResult.Failed(named.Name, obstacle);
        int block = ClosedLoopUnit.BlockOf(named.Procedure, estimator, years);
        ClosedLoopOutcome?[] outcomes =
        [
            .. from replicates in Interval.Blocks(Math.Max(1, settings.Replicates), block)
               select requests.Ask<ClosedLoopOutcome>(new ClosedLoopUnit(
                   truth.For(replicates),
                   named.Procedure,
                   estimator,
                   settings.Implementation,
                   settings.RiskLevel,
                   Seed: settings.Replicates > 0 ? fitted.Seed : null,
                   years,
                   replicates)),
        ];
        if (outcomes.Contains(null)) return ProcedureResult.Failed(named.Name, Projection.LostWork);
        LoopPath[] paths = [.. outcomes.SelectMany(outcome => outcome!.Paths)];
        if (!paths.All(path => double.IsFinite(path.Ssb.Sum() + path.Catch.Sum())))
        {
            return ProcedureResult.Failed(named.Name, "The stock grows without limit.");
        }

        var scoring = new Scoring(paths, named.Procedure.FirstYear - years.First);
        return new ProcedureResult(
            named.Name,
            [.. Followed.Select(quantity => FanOf(paths, years.Count, quantity.At))],
            scoring.RiskByYear(),
            [.. Enum.GetValues<Measure>().Select(scoring.Of)],
            outcomes.Sum(outcome => outcome!.Assessments),
            outcomes.Sum(outcome => outcome!.FailedAssessments),
            Failure: null)
        {
            UsualFailure = named.Assessor is null ? null : FailedFit.Commonest(outcomes.Select(one => one!.FirstFailure), named.Assessor),
            WithoutOwnPoints = paths.Count(path => !path.Points.HasAll),
        };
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
