using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>Units of one kind. Those reused, and those given up on, are among the done.</summary>
/// <param name="Damaged">Those that were computed again because their stored outcomes were damaged.</param>
[GenerateSerializer, Immutable, Alias("tally")]
internal sealed record Tally(WorkKind Kind, long Known, long Done, long Reused, long GivenUp, long Damaged = 0);

[GenerateSerializer, Immutable, Alias("failure")]
internal sealed record Failure(string Scenario, string Reason);

/// <summary>Counts for a part, or for a whole study.</summary>
/// <param name="Failures">The first few.</param>
[GenerateSerializer, Immutable, Alias("totals")]
internal sealed record Totals(int ScenariosDone, int NotConverged, Tally[] Work, Failure[] Failures)
{
    public const int MostFailures = 20;

    public static Totals None { get; } = new(0, 0, [], []);

    public static Totals Sum(IReadOnlyCollection<Totals> all) => new(
        all.Sum(totals => totals.ScenariosDone),
        all.Sum(totals => totals.NotConverged),
        [.. all.SelectMany(totals => totals.Work).GroupBy(tally => tally.Kind).OrderBy(kind => kind.Key).Select(kind =>
            new Tally(
                kind.Key,
                kind.Sum(t => t.Known),
                kind.Sum(t => t.Done),
                kind.Sum(t => t.Reused),
                kind.Sum(t => t.GivenUp),
                kind.Sum(t => t.Damaged)))],
        [.. all.SelectMany(totals => totals.Failures).Take(MostFailures)]);

    public long Count(Func<Tally, long> of) => Work.Sum(of);
}

/// <param name="Key">The part grain's key.</param>
/// <param name="Activation">With <paramref name="Sequence"/>, puts reports that overtake each other in order.</param>
/// <param name="Ready">Units that could be leased now.</param>
/// <param name="Share">The scenarios done, with credit for those partly done.</param>
/// <param name="IsLost">Whether its scenarios are damaged or gone, so that it can never finish.</param>
[GenerateSerializer, Immutable, Alias("part-progress")]
internal sealed record PartProgress(
    string Key, Guid Activation, long Sequence, bool IsFinished, int Ready, double Share, Totals Totals, bool IsLost = false);

[GenerateSerializer, Immutable, Alias("scenario-progress")]
internal sealed record ScenarioProgress(string Name, int Done, int Known);

internal enum SiloState
{
    Idle,

    /// <summary>It is computing, for this study or another.</summary>
    Busy,

    /// <summary>It has left the cluster, or fallen silent.</summary>
    Lost,
}

/// <param name="Busy">Its workers that are computing for this study.</param>
[GenerateSerializer, Immutable, Alias("silo-progress")]
internal sealed record SiloProgress(
    string Silo, int Workers, long Fits, double FitsPerSecond, double ComputeSeconds, SiloState State = SiloState.Idle, int Busy = 0);

/// <summary>The speed of all silos together, over the stretch that ends at a moment.</summary>
[GenerateSerializer, Immutable, Alias("throughput")]
internal sealed record Throughput(DateTimeOffset At, double FitsPerSecond);

internal enum StudyState
{
    Submitting,
    Running,
    Finished,
    Cancelled,

    /// <summary>The store has lost something that only a client can send again.</summary>
    Damaged,
}

/// <param name="Digest">A hash of the study's files, by which the same study is known again.</param>
[GenerateSerializer, Immutable, Alias("header")]
internal sealed record StudyHeader(string Name, int Scenarios, string Digest, string Engine);

/// <param name="Started">When all of it had arrived, and work could begin.</param>
/// <param name="Fraction">How much is done, from 0 to 1. Outcomes create work, so it is an estimate.</param>
/// <param name="ActiveParts">The first few parts that are under way.</param>
/// <param name="Notices">What was found damaged in the store, and what was done about it or is to be done.</param>
/// <param name="Waiting">Why a running study is not moving.</param>
/// <param name="LeadingParts">How many parts, from the first on, have finished.</param>
[GenerateSerializer, Immutable, Alias("status")]
internal sealed record StudyStatus(
    string Id,
    StudyHeader Header,
    StudyState State,
    string Submission,
    int Parts,
    DateTimeOffset Submitted,
    DateTimeOffset? Started,
    DateTimeOffset? Ended,
    Totals Totals,
    double Fraction,
    double? SecondsLeft,
    SiloProgress[] Silos,
    int[] ActiveParts,
    string[]? Notices = null,
    string? Waiting = null,
    int LeadingParts = 0,
    Throughput[]? Throughput = null);
