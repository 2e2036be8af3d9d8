using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Evaluation;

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
    Interval Replicates) : BlockUnit(WorkKind.ClosedLoop)
{
    /// <summary>About as many as fill a lease, so that workers can share a small study.</summary>
    private const int AssessmentsInUnit = 32;

    public override int Fits => Estimator is null ? 0 : Replicates.Count * AssessmentsOfEach(Procedure, Years);

    /// <summary>How many replicates go into one unit.</summary>
    public static int BlockOf(Procedure procedure, EstimationModel? estimator, Interval years) =>
        estimator is null ? Packs.Lanes : Math.Clamp(AssessmentsInUnit / Math.Max(1, AssessmentsOfEach(procedure, years)), 1, Packs.Lanes);

    public override Outcome Run(Action beginsFit, CancellationToken cancellation)
    {
        var loop = new ClosedLoop(Origin, Implementation, RiskLevel, Seed, Years, Replicates);
        if (Estimator is null) return new ClosedLoopOutcome(loop.WithPerfectKnowledge(Procedure.Policy, cancellation), 0, 0);

        Interval realYears = Origin.Stock.Years with { Last = Years.First - 1 };
        AssessedProcedure[] each =
        [
            .. from _ in Replicates.Values()
               select new AssessedProcedure(Procedure, Estimator.Model, Estimator.Reference!, realYears, Origin.Future.KnownCatches)
               {
                   BeginsFit = beginsFit,
               },
        ];
        LoopPath[] paths = loop.Under(each, Procedure.FirstYear, Estimator, cancellation);
        return new ClosedLoopOutcome(paths, each.Sum(one => one.Assessments), each.Sum(one => one.Failures))
        {
            FirstFailure = each.Select(one => one.FirstFailure).FirstOrDefault(failure => failure is not null),
        };
    }

    private static int AssessmentsOfEach(Procedure procedure, Interval years) =>
        1 + (years.Last - procedure.FirstYear) / (procedure.Policy.Rule?.Interval ?? 1);
}

internal sealed record ClosedLoopOutcome(LoopPath[] Paths, int Assessments, int FailedAssessments) : Outcome
{
    /// <summary>That of the lowest replicate with any.</summary>
    public FailedFit? FirstFailure { get; init; }
}
