using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Evaluation;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>Some replicates of a procedure in one operating model.</summary>
/// <param name="Estimator">Null unless the procedure's assessments are really made.</param>
/// <param name="Levels">Of SSB, which the replicates are scored against.</param>
/// <param name="Seed">Null for the one path without any random error.</param>
internal sealed record ClosedLoopUnit(
    AssessedOrigin Origin, Procedure Procedure, EstimationModel? Estimator, Implementation Implementation, Amount[] Levels, long? Seed,
    Interval Years, Interval Replicates) : BlockUnit(WorkKind.ClosedLoop)
{
    /// <summary>About as many as fill a lease, so that workers can share a small study.</summary>
    private const int AssessmentsInUnit = 32;

    /// <summary>The true quantities of which each replicate needs its own value.</summary>
    public string[] Named { get; init; } = [];

    public AssessmentErrors? ShortCut { get; init; }

    public bool MeasuresErrors { get; init; }

    /// <summary>If given, the outcome is only the tally of these calendar years.</summary>
    public Interval? Judged { get; init; }

    public override int Fits => Estimator is null ? 0 : Replicates.Count * AssessmentsOfEach(Procedure, Years);

    /// <summary>How many replicates go into one unit. A grid has many cells, so it has few units for each.</summary>
    public static int BlockOf(Procedure procedure, bool isAssessed, bool isJudged, Interval years) =>
        !isAssessed ? isJudged ? 1000 : 200
        : isJudged ? 40
        : Math.Clamp(AssessmentsInUnit / Math.Max(1, AssessmentsOfEach(procedure, years)), 1, Packs.Lanes);

    public override Outcome Run(Action beginsFit, CancellationToken cancellation)
    {
        var assessed = new List<AssessedProcedure>();
        var errors = new List<ErrorPath>();
        IEnumerable<TrueStocks> fresh = TrueStocks.Of(Origin, Named, Seed, Years, Replicates, cancellation);
        ClosedLoopOutcome outcome =
            Judged is null || Estimator is not null ? Over(fresh) : DrawnStocks.With(KeyOfStocks(), () => [.. fresh], Over);
        return outcome with
        {
            Assessments = assessed.Sum(one => one.Assessments),
            FailedAssessments = assessed.Sum(one => one.Failures),
            FirstFailure = assessed.Select(one => one.FirstFailure).FirstOrDefault(failure => failure is not null),
            Errors = [.. errors],
        };

        ClosedLoopOutcome Over(IEnumerable<TrueStocks> stocks) => Judged is { } years
            ? new(Paths: [], 0, 0)
            {
                Tally = Tally.Of(stocks.SelectMany(PathsOf), new(years.First - Years.First, years.Last - Years.First), level: 0),
            }
            : new([.. stocks.SelectMany(PathsOf)], 0, 0);

        LoopPath[] PathsOf(TrueStocks stocks)
        {
            cancellation.ThrowIfCancellationRequested();
            IManager manager = Procedure.Rule is EmpiricalRule ? new EmpiricalManager(Procedure, stocks, Implementation)
                : ShortCut is not null ? new ShortCutManager(Procedure, stocks, ShortCut)
                : Estimator is null ? new PerfectManager(Procedure, stocks)
                : Assessing(stocks, Estimator);
            LoopPath[] paths =
                new ClosedLoop(stocks, Implementation, Procedure.FirstYear, Procedure.Shares).Under(manager, Levels, cancellation);
            if (MeasuresErrors) errors.AddRange(((AssessingManager)manager).Errors());
            return paths;
        }

        AssessingManager Assessing(TrueStocks stocks, EstimationModel estimator)
        {
            Interval realYears = Origin.Stock.Years with { Last = Years.First - 1 };
            FitTrail? first = FirstTrails.Of(estimator, cancellation);
            AssessedProcedure[] each =
            [
                .. stocks.Worlds.Select(_ =>
                    new AssessedProcedure(Procedure, estimator.Model, estimator.Reference!, realYears, Origin.Future.KnownCatches)
                    {
                        BeginsFit = beginsFit,
                        Trail = first,
                    }),
            ];
            assessed.AddRange(each);
            return new(each, stocks, estimator, Implementation)
            {
                Twin = MeasuresErrors ? new Steward(Procedure, stocks.Population) : null,
            };
        }
    }

    private static int AssessmentsOfEach(Procedure procedure, Interval years) => 1 + (years.Last - procedure.FirstYear) / procedure.Every;

    /// <summary>The model is of an abstract type, and so has a fingerprint of its own.</summary>
    private string KeyOfStocks() =>
        $"{BinaryJson.Fingerprint(Origin)} {BinaryJson.Fingerprint<object>(Origin.Model)} {Seed} {Years} {Replicates} "
            + $"{string.Join(' ', Named)}";
}

internal sealed record ClosedLoopOutcome(LoopPath[] Paths, int Assessments, int FailedAssessments) : Outcome
{
    /// <summary>That of the lowest replicate with any.</summary>
    public FailedFit? FirstFailure { get; init; }

    public Tally? Tally { get; init; }

    public ErrorPath[] Errors { get; init; } = [];
}
