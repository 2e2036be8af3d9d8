using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A measure in one period, against one level.</summary>
internal sealed record LoopScore(string Period, string Level, Measure Measure, Score Score);

/// <param name="Fans">For each of <see cref="ClosedLoopResult.Followed"/>, by year.</param>
/// <param name="Risk">By year, the share of replicates whose SSB is below the risk level.</param>
/// <param name="Measures">For each <see cref="Measure"/>, in all the years. Like the rest, it is empty if there is a failure.</param>
internal sealed record ProcedureResult(
    string Name, Fan[] Fans, double[] Risk, Score[] Measures, int Assessments, int FailedAssessments, string? Failure)
{
    /// <summary>The commonest reason why an assessment failed, if any did.</summary>
    public Attempt? UsualFailure { get; init; }

    /// <summary>The replicates that lack a true point which they are scored against, or which perfect knowledge names.</summary>
    public int WithoutOwnPoints { get; init; }

    /// <summary>Those of the other periods and levels.</summary>
    public LoopScore[] OtherScores { get; init; } = [];

    /// <summary>As <see cref="Risk"/>, for each of the other levels.</summary>
    public double[][] OtherRisks { get; init; } = [];

    /// <summary>By period and fleet.</summary>
    public Score[][] MeanCatchByFleet { get; init; } = [];

    public Fan[] CatchByFleet { get; init; } = [];

    /// <summary>Of the first replicates.</summary>
    public LoopPath[] Paths { get; init; } = [];

    /// <summary>This and the next two may be there in spite of a failure.</summary>
    public AssessmentErrors? ShortCut { get; init; }

    public GridResult? Grid { get; init; }

    public Tuning? Tuning { get; init; }

    public static ProcedureResult Failed(string name, string? why) => new(name, [], [], [], Assessments: 0, FailedAssessments: 0, why);

    public static ProcedureResult Of(NamedProcedure named, Arena arena, ClosedLoopOutcome[] outcomes)
    {
        LoopPath[] paths = [.. outcomes.SelectMany(outcome => outcome.Paths)];
        (Level[] levels, Period[] periods, int years) =
            (arena.Settings.Levels(), arena.Settings.PeriodsTo(arena.LastYear), arena.Years.Count);
        double[][] risks =
            [.. levels.Select((_, l) => Tally.Of(paths, new(0, years - 1), l).RiskByYear().Select(risk => risk.Mean).ToArray())];
        LoopScore[] scores =
        [
            .. from period in periods
               from level in levels.Index()
               let tally = Tally.Of(paths, Within(period), level.Index)
               from measure in level.Index == 0 ? Enum.GetValues<Measure>() : Tally.OfLevel
               select new LoopScore(period.Name, level.Item.Name, measure, tally[measure]),
        ];
        int whole = Enum.GetValues<Measure>().Length;
        int[] fleets = [.. Enumerable.Range(0, paths[0].ByFleet.Length)];
        return new ProcedureResult(
            named.Name,
            [.. ClosedLoopResult.Followed.Select(quantity => FanOf(paths, years, quantity.At))],
            risks[0],
            [.. scores[..whole].Select(one => one.Score)],
            outcomes.Sum(outcome => outcome.Assessments),
            outcomes.Sum(outcome => outcome.FailedAssessments),
            Failure: null)
        {
            UsualFailure = named.Assessor is null ? null : FailedFit.Commonest(outcomes.Select(one => one.FirstFailure), named.Assessor),
            WithoutOwnPoints = paths.Count(path => !path.Points.HasAll),
            OtherScores = scores[whole..],
            OtherRisks = risks[1..],
            MeanCatchByFleet = [.. periods.Select(period => Array.ConvertAll(
                fleets, f => Moments.Of(paths.Select(path => Within(period).Values().Average(y => path.ByFleet[f][y]))).Score))],
            CatchByFleet = [.. fleets.Select(f => FanOf(paths, years, (path, y) => path.ByFleet[f][y]))],
            Paths = [.. paths.Take(arena.Settings.Paths)],
        };

        Interval Within(Period period) => new(period.Years.First - arena.Years.First, period.Years.Last - arena.Years.First);
    }

    public IEnumerable<LoopScore> Scores() => Measures
        .Select((score, m) => new LoopScore(ClosedLoopSettings.AllYears, ClosedLoopSettings.OfRisk, (Measure)m, score)).Concat(OtherScores);

    private static Fan FanOf(LoopPath[] paths, int years, Func<LoopPath, int, double> valueAt)
    {
        double[][] rows = [.. Enumerable.Range(0, years)
            .Select(y => paths.Select(path => valueAt(path, y)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).ToArray())
            .Select(values => (double[])[values.Average(), .. Quantiles.Of(values, Spread.Probabilities)])];
        return new Fan(Column(0), Column(1), Column(2), Column(3));

        double[] Column(int i) => [.. rows.Select(row => row[i])];
    }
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

    public static ClosedLoopResult Lost(ClosedLoopSettings settings, Interval years) =>
        new(years, double.NaN, [.. settings.Procedures.Select(named => ProcedureResult.Failed(named.Name, Projection.LostWork))]);

    /// <param name="set">
    /// The reference set, with null for any scenario that has no fit or projection. If empty, it is the scenario alone.
    /// </param>
    public static ClosedLoopResult Of(Arena arena, (string Name, Arena? Arena)[] set, OutcomeRequests requests)
    {
        IReadOnlyDictionary<string, double> truth = arena.Truth.ReferenceValues;
        var points = new TruePoints(arena.Settings.RiskLevel.In(truth), truth[Amount.FMsy], truth[Amount.SsbMsy])
        {
            OtherLevels = [.. arena.Settings.OtherLevels.Select(level => level.Ssb.In(truth))],
        };
        return new(
            arena.Years,
            points.RiskLevel,
            [.. arena.Settings.Procedures.Select(named => Run(named, arena, set, requests))])
        { TruePoints = points };
    }

    /// <summary>A tuned procedure's results are those of its last confirmation.</summary>
    private static ProcedureResult Run(NamedProcedure named, Arena arena, (string Name, Arena? Arena)[] set, OutcomeRequests requests)
    {
        if (named.IsSearched && Array.Find(set, member => member.Arena is null).Name is { } lacking)
        {
            return ProcedureResult.Failed(named.Name, $"Scenario {lacking}, of the reference set, has no converged fit to project.");
        }

        var own = new Trials(arena, named.Name, requests);
        var tuner = new Tuner(
            named,
            own,
            set is [] || !named.IsSearched ? [own] : [.. set.Select(member => new Trials(member.Arena!, named.Name, requests))]);
        Tried<GridResult> grid = named.Grid is [] ? default : tuner.Grid();
        Tried<Tuning> tuning = named.Goal is null || grid.Failure is not null ? default : tuner.Tune(grid.Value);
        Confirmation? chosen = tuning.Value?.Confirmations[^1];
        Tried<ClosedLoopOutcome[]> run = named.Goal is not null && chosen is null
            ? new(null, tuning.Failure)
            : own.Run(chosen?.Values ?? [], new(chosen?.Seed ?? arena.Fitted.Seed, arena.Settings.Replicates, named.IsShortCut));
        string? failure = grid.Failure ?? run.Failure;
        ProcedureResult result = failure is null && !requests.IsWaiting
            ? ProcedureResult.Of(named, arena, run.Value!) : ProcedureResult.Failed(named.Name, failure);
        return result with { ShortCut = named.NeedsPilot ? own.Errors().Value : null, Grid = grid.Value, Tuning = tuning.Value };
    }
}
