using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>Up to eight replicates of a study's procedure.</summary>
/// <param name="Estimator">Null for perfect knowledge.</param>
/// <param name="Seed">Null for the one path without any random error.</param>
internal sealed record ClosedLoopUnit(
    AssessedOrigin Origin,
    Procedure Procedure,
    EstimationModel? Estimator,
    Implementation Implementation,
    Amount RiskLevel,
    long? Seed,
    Interval Years,
    Interval Replicates) : WorkUnit(WorkKind.ClosedLoop)
{
    public override int Fits =>
        Estimator is null ? 0 : Replicates.Count * (1 + (Years.Last - Procedure.FirstYear) / (Procedure.Policy.Rule?.Interval ?? 1));

    public override Outcome Run(CancellationToken cancellation)
    {
        var loop = new ClosedLoop(Origin, Implementation, RiskLevel, Seed, Years, Replicates);
        if (Estimator is null) return new ClosedLoopOutcome(loop.WithPerfectKnowledge(Procedure.Policy, cancellation), 0, 0);

        Interval realYears = Origin.Stock.Years with { Last = Years.First - 1 };
        AssessedProcedure[] each =
        [
            .. Replicates.Values()
                .Select(
                    _ => new AssessedProcedure(Procedure, Estimator.Model, Estimator.Reference!, realYears, Origin.Future.KnownCatches)),
        ];
        LoopPath[] paths = loop.Under(each, Procedure.FirstYear, Estimator, cancellation);
        return new ClosedLoopOutcome(paths, each.Sum(one => one.Assessments), each.Sum(one => one.Failures))
        {
            FirstFailure = each.Select(one => one.FirstFailure).FirstOrDefault(failure => failure is not null),
        };
    }
}

internal sealed record ClosedLoopOutcome(LoopPath[] Paths, int Assessments, int FailedAssessments) : Outcome
{
    /// <summary>That of the lowest replicate with any.</summary>
    public FailedFit? FirstFailure { get; init; }
}
