using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>An operating model that is ready for procedures.</summary>
/// <param name="Truth">Where its replicates start, with the reference points of the future's biology.</param>
/// <param name="Weight">In the reference set.</param>
internal sealed record Arena(string Name, StockModel Fitted, ClosedLoopSettings Settings, AssessedOrigin Truth, int LastYear, double Weight)
{
    public Interval Years => new(Fitted.Stock.LastCatchYear + 1, LastYear);

    /// <summary>Null until its true points are there, and if their work was lost.</summary>
    public static Arena? Of(
        string name, StockModel fitted, ClosedLoopSettings settings, AssessedOrigin origin, AdviceSettings advice, OutcomeRequests requests)
    {
        IEnumerable<Amount> amounts =
            settings.Procedures.SelectMany(named => named.Amounts()).Concat(settings.Levels().Select(level => level.Ssb));
        return TruePointsUnit.Truly(origin, [.. Amount.NamesIn(amounts).Union([Amount.FMsy, Amount.SsbMsy])], requests) is { } truth
            ? new(name, fitted, settings, truth, advice.Projection!.LastYear, advice.Weight ?? 0)
            : null;
    }
}

/// <summary>What some work gave, or else why it gave nothing. Work that is still awaited reads as lost.</summary>
internal readonly record struct Tried<T>(T? Value, string? Failure)
    where T : class
{
    public Tried<TNext> Then<TNext>(Func<T, Tried<TNext>> next)
        where TNext : class => Value is null ? new(null, Failure) : next(Value);

    public static implicit operator Tried<T>(T value) => new(value, null);
}

/// <summary>Which replicates are run, and how.</summary>
/// <param name="Replicates">0 for one path without random error.</param>
internal sealed record Sample(long Seed, int Replicates, bool IsShortCut);

/// <summary>The years and the level of SSB by which the values of a procedure are compared.</summary>
internal sealed record Yardstick(Period Period, Level Level);

/// <summary>Asks for the work of one procedure in one operating model, at any values of its parameters.</summary>
/// <remarks>
/// A unit holds nothing of the study that it does not use, so a wider grid leaves the units of its old cells as they were.
/// </remarks>
internal sealed class Trials(Arena arena, string name, OutcomeRequests requests)
{
    private readonly NamedProcedure named = arena.Settings.Procedures.Single(one => one.Name == name);

    public Arena Arena => arena;

    /// <summary>The random numbers of a purpose that must not share those of the study's seed.</summary>
    public long SeedFor(string purpose, int number = 0) => new RandomStream(arena.Fitted.Seed, purpose, number).NextIndex(int.MaxValue);

    /// <summary>Those of the full loop, at the procedure's own values.</summary>
    public Tried<AssessmentErrors> Errors() => requests.Once(NameOf("pilot"), () =>
        Ask([], new(SeedFor("pilot"), arena.Settings.Pilot, IsShortCut: false), yardstick: null, measuresErrors: true)
            .Then<AssessmentErrors>(outcomes =>
            AssessmentErrors.Of([.. outcomes.SelectMany(outcome => outcome.Errors)]) is { } errors
                ? errors
                : new Tried<AssessmentErrors>(
                    null, $"Fewer than {AssessmentErrors.FewestDecisions} of the pilot's assessments gave a catch, too few to measure "
                        + "their errors. Raise closed_loop.pilot.")));

    /// <summary>With every replicate's path.</summary>
    public Tried<ClosedLoopOutcome[]> Run(RuleValue[] values, Sample sample) =>
        requests.Once(NameOf($"run {sample}", values), () => Ask(values, sample, yardstick: null, measuresErrors: false));

    public Tried<Tally> Judge(RuleValue[] values, Sample sample, Yardstick yardstick) => requests.Once(
        NameOf($"judge {sample}", values),
        () => Ask(values, sample, yardstick, measuresErrors: false)
            .Then<Tally>(outcomes => outcomes.Select(outcome => outcome.Tally!).Aggregate((all, more) => all.With(more))));

    /// <summary>The same from the paths, which the results then have at no further cost.</summary>
    public Tried<Tally> Confirm(RuleValue[] values, Sample sample, Yardstick yardstick) =>
        Run(values, sample).Then<Tally>(outcomes => Tally.Of(
        outcomes.SelectMany(outcome => outcome.Paths),
        new(yardstick.Period.Years.First - arena.Years.First, yardstick.Period.Years.Last - arena.Years.First),
        Array.FindIndex(arena.Settings.Levels(), level => level.Name == yardstick.Level.Name)));

    private string NameOf(string what, params RuleValue[] values) =>
        $"{arena.Name}\n{name}\n{what} {string.Join(' ', values.Select(value => value.Amount))}";

    private Tried<ClosedLoopOutcome[]> Ask(RuleValue[] values, Sample sample, Yardstick? yardstick, bool measuresErrors)
    {
        // A multiple of the reported catch is one number for all time, in any procedure.
        IReadOnlyDictionary<string, double> references = arena.Truth.ReferenceValues;
        Procedure procedure = named.Procedure.With(values);
        procedure = procedure.With(
            [.. procedure.Values.Where(one => one.Amount.Of == Amount.ReportedCatch)
                .Select(one => one with { Amount = new(one.Amount.In(references)) })]);
        bool isAssessed = named.Assessor is not null && !sample.IsShortCut, knowsTruth = !isAssessed || measuresErrors;
        if ((knowsTruth ? procedure.Obstacle(references) : null) is { } obstacle) return new(null, obstacle);
        Tried<AssessmentErrors> errors = sample.IsShortCut ? Errors() : default;
        (EstimationModel? estimator, string? whyNot) = isAssessed ? EstimationModel.Of(named.Assessor!, arena.Fitted, requests) : default;
        if ((errors.Failure ?? whyNot) is { } failure) return new(null, failure);

        Amount[] levels = yardstick is null ? [.. arena.Settings.Levels().Select(level => level.Ssb)] : [yardstick.Level.Ssb];
        string[] needed =
            [.. Amount.NamesIn(levels.Concat(knowsTruth ? procedure.Amounts() : []))
                .Union(yardstick is null && !measuresErrors ? [Amount.FMsy, Amount.SsbMsy] : [])];
        AssessedOrigin truth = Holding(needed);
        estimator =
            estimator is null ? null : estimator with { Reference = Naming(estimator.Reference!, Amount.NamesIn(procedure.Amounts())) };
        ClosedLoopOutcome?[] outcomes =
        [
            .. from replicates in Interval.Blocks(
                Math.Max(1, sample.Replicates), ClosedLoopUnit.BlockOf(procedure, isAssessed, yardstick is not null, arena.Years))
               select requests.Ask<ClosedLoopOutcome>(new ClosedLoopUnit(
                   truth.For(replicates), procedure, estimator, arena.Settings.Implementation, levels,
                   sample.Replicates > 0 ? sample.Seed : null, arena.Years, replicates)
               {
                   Named = needed,
                   ShortCut = errors.Value,
                   MeasuresErrors = measuresErrors,
                   Judged = yardstick?.Period.Years,
               }),
        ];
        return outcomes.Contains(null) ? new(null, Projection.LostWork)
            : !outcomes.All(IsFinite!) ? new(null, "The stock grows without limit.")
            : new([.. outcomes.OfType<ClosedLoopOutcome>()], null);

        static bool IsFinite(ClosedLoopOutcome outcome) => outcome.Paths.All(path => double.IsFinite(path.Ssb.Sum() + path.Catch.Sum()))
            && (outcome.Tally is not { } tally || double.IsFinite(tally[Measure.MeanSsb].Mean + tally[Measure.MeanCatch].Mean));
    }

    private static ReferenceSettings Naming(ReferenceSettings settings, string[] names) => settings with
    {
        SprTargets =
            [.. settings.SprTargets.Where(percent => names.Contains(Amount.FSpr(percent)) || names.Contains(Amount.SsbSpr(percent)))],
        SsbPercentiles = [.. settings.SsbPercentiles.Where(percent => names.Contains(Amount.SsbPercentile(percent)))],
    };

    private AssessedOrigin Holding(string[] names) => arena.Truth with
    {
        Reference = Naming(arena.Truth.Reference, []),
        ReferenceValues = names.Union([Amount.LatestSsb, Amount.LatestCatch, Amount.ReportedCatch])
            .ToDictionary(one => one, one => arena.Truth.ReferenceValues.GetValueOrDefault(one, double.NaN)),
    };
}
