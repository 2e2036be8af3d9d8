using System.Diagnostics;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Grains;

namespace ChubMackerel.Client.Estimates;

/// <summary>What some work takes.</summary>
internal readonly record struct Cost(double Fits, double Seconds, double StoredBytes)
{
    public static Cost operator +(Cost a, Cost b) => new(a.Fits + b.Fits, a.Seconds + b.Seconds, a.StoredBytes + b.StoredBytes);

    public static Cost operator *(double times, Cost cost) => new(times * cost.Fits, times * cost.Seconds, times * cost.StoredBytes);
}

/// <summary>
/// Finds a scenario's work by running its own plan. Of the kinds that come in bulk it computes the first few units, to learn their time
/// and size, and tells the planner that the rest were given up. A projection is run with fewer replicates, and its time scaled up.
/// </summary>
internal sealed class Rehearsal
{
    /// <summary>A key and its table entry, and the allocator's rounding up.</summary>
    private const double BytesForKey = 170, Rounding = 1.1;

    private const int MostReplicates = 500;

    private static readonly TimeSpan TimeForSort = TimeSpan.FromSeconds(0.15);
    private static readonly GaveUp Skipped = new("It was not rehearsed.");

    private readonly Dictionary<(Type, WorkKind, bool), Sort> sorts = [];
    private readonly List<(string Key, byte[] Bytes)> outcomes = [];
    private readonly Dictionary<string, Trial> trials = [];
    private readonly CancellationToken deadline;

    /// <param name="deadline">Nothing is computed once this is cancelled.</param>
    public Rehearsal(Scenario scenario, CancellationToken deadline)
    {
        this.deadline = deadline;
        var plan = new Plan([scenario]);
        while (!plan.IsFinished)
        {
            // The largest blocks hold most of the work, so they are the ones to sample.
            foreach ((string key, WorkUnit unit) in plan.TakeReady().OrderByDescending(ready => ready.Unit.Effort))
            {
                plan.Complete(key, Take(key, unit));
            }
        }

        foreach (Sort sort in sorts.Values) TimeAgain(sort);

        // A short cut or a tuning builds further work on outcomes that were skipped.
        IsWhole &= scenario.ClosedLoop?.Procedures.Any(named => named.NeedsPilot || named.Goal is not null) != true;
        DataBytes = Seal.Close("", Codec.Encode(scenario)).Length;
        ResultBytes = Seal.Close("", Patchwork.Cut(Codec.Encode(plan.Results[0]), outcomes)).Length - DataBytes;
    }

    /// <summary>False if work that depends on what was left out may be missing.</summary>
    public bool IsWhole { get; private set; } = true;

    /// <summary>The stored size of the scenario by itself.</summary>
    public int DataBytes { get; }

    /// <summary>What its results add to that and to its outcomes.</summary>
    public int ResultBytes { get; }

    public Cost CostOf(Func<WorkKind, bool> isWanted) =>
        sorts.Values.Where(sort => isWanted(sort.Kind)).Aggregate(default(Cost), (sum, sort) => sum + sort.Cost);

    /// <summary>The planner builds further work on the outcomes of the other kinds.</summary>
    private static bool ComesInBulk(WorkKind kind) => kind is WorkKind.Jitter or WorkKind.OneStepAhead or WorkKind.Profile
        or WorkKind.LeaveOneOut or WorkKind.Bootstrap or WorkKind.Simulation or WorkKind.ClosedLoop;

    /// <summary>A unit that stands in for a projection, and how many times larger that is.</summary>
    private static (WorkUnit Unit, double Times) Shortened(WorkUnit unit) => unit switch
    {
        ProjectionUnit { Replicates.Count: > MostReplicates and var count } batch =>
            (batch with { Replicates = new(0, MostReplicates - 1) }, (double)count / MostReplicates),
        BacktestUnit { Replicates: > MostReplicates and var count } backtest =>
            (backtest with { Replicates = MostReplicates }, (double)count / MostReplicates),
        _ => (unit, 1),
    };

    private Outcome Take(string key, WorkUnit unit)
    {
        // A closed loop without assessments is of the same type as one with them, and far quicker.
        (Type, WorkKind, bool) name = (unit.GetType(), unit.Kind, unit.Fits > 0);
        if (!sorts.TryGetValue(name, out Sort? sort)) sort = sorts[name] = new Sort(unit.Kind);
        sort.Fits += unit.Fits;
        sort.Effort += unit.Effort;
        if (ComesInBulk(unit.Kind) && sort.Runs.Sum(run => run.Trial.Seconds) > TimeForSort.TotalSeconds) return Skipped;

        (WorkUnit shortened, double times) = Shortened(unit);
        string shortKey = Codec.KeyOf(Codec.Encode(shortened));
        if (!trials.TryGetValue(shortKey, out Trial? trial)) trial = trials[shortKey] = Try(key, shortened);
        sort.Runs.Add((trial, times));
        IsWhole &= trial.Outcome is not null;
        return trial.Outcome ?? Skipped;
    }

    private Trial Try(string key, WorkUnit unit)
    {
        (Outcome? outcome, double seconds) = Run(unit);
        if (outcome is null) return new Trial(unit, Outcome: null, Bytes: 0) { Seconds = seconds };
        outcomes.Add((key, Codec.Encode(outcome)));
        return new Trial(unit, outcome, BytesForKey + Rounding * Seal.Close(key, outcomes[^1].Bytes).Length) { Seconds = seconds };
    }

    /// <summary>The first units of a sort also paid for compiling its code, which a long run pays once.</summary>
    private void TimeAgain(Sort sort)
    {
        long began = Stopwatch.GetTimestamp();
        Trial[] first = [.. sort.Runs.Select(run => run.Trial).Distinct<Trial>(ReferenceEqualityComparer.Instance)];
        for (int i = 0; i < 10 * first.Length && Stopwatch.GetElapsedTime(began) < TimeForSort; i++)
        {
            Trial trial = first[i % first.Length];
            if (Run(trial.Unit) is ({ }, var seconds)) trial.Seconds = Math.Min(trial.Seconds, seconds);
        }
    }

    private (Outcome? Outcome, double Seconds) Run(WorkUnit unit)
    {
        long began = Stopwatch.GetTimestamp();
        try
        {
            deadline.ThrowIfCancellationRequested();
            return (unit.Run(deadline), Stopwatch.GetElapsedTime(began).TotalSeconds);
        }
        catch (Exception)
        {
            // A fault is for the run to report, as a failure of its scenario.
            return (null, Stopwatch.GetElapsedTime(began).TotalSeconds);
        }
    }

    /// <param name="Outcome">Null if it did not end in time.</param>
    private sealed record Trial(WorkUnit Unit, Outcome? Outcome, double Bytes)
    {
        public double Seconds { get; set; }
    }

    /// <summary>Units of which those that were not run are taken to cost, for each fit, what the others did.</summary>
    private sealed class Sort(WorkKind kind)
    {
        public WorkKind Kind => kind;

        public long Fits { get; set; }

        public long Effort { get; set; }

        public List<(Trial Trial, double Times)> Runs { get; } = [];

        public Cost Cost => new(Fits, Scale * Runs.Sum(run => run.Times * run.Trial.Seconds), Scale * Runs.Sum(run => run.Trial.Bytes));

        private double Scale => (double)Effort / Runs.Sum(run => run.Trial.Unit.Effort);
    }
}
