using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>What a worker tells a study when it asks for work or has done some. Its silo also sends one every second.</summary>
/// <param name="Progress">What the part said when the worker last spoke to it.</param>
/// <param name="Units">Units finished since the last report; the next two are of those that had to be computed.</param>
[GenerateSerializer, Immutable, Alias("report")]
internal sealed record WorkerReport(string Silo, SiloLoad Load, PartProgress? Progress, int Units, int Fits, double ComputeSeconds);

/// <summary>What a silo's compute threads are doing at a moment.</summary>
/// <param name="Busy">Threads that are computing for any study.</param>
/// <param name="BusyHere">Those computing for this one.</param>
/// <param name="Fits">The fits that those have finished within their units.</param>
/// <param name="Share">What those fits add to <see cref="PartProgress.Share"/>.</param>
/// <param name="Trouble">What has lately kept the silo from working, if anything has.</param>
[GenerateSerializer, Immutable, Alias("load")]
internal sealed record SiloLoad(int Workers, int Busy = 0, int BusyHere = 0, int Fits = 0, double Share = 0, string? Trouble = null);

[GenerateSerializer, Immutable, Alias("assignment")]
internal sealed record Assignment(string Submission, int Part, int MostUnits);

/// <summary>Units that one worker holds. It ends when it is completed, when its silo dies, or when it is not renewed.</summary>
[GenerateSerializer, Immutable, Alias("lease")]
internal sealed record Lease(Guid Id, LeasedUnit[] Units, PartProgress Progress)
{
    /// <summary>
    /// The computing that a lease should hold: long beside the calls that it costs, short enough to share workers fairly.
    /// </summary>
    public static TimeSpan Target => TimeSpan.FromMilliseconds(400);

    public static TimeSpan Life => TimeSpan.FromSeconds(20);
}

/// <param name="Fits">How many fits the unit stands for.</param>
/// <param name="Share">What it adds to <see cref="PartProgress.Share"/>.</param>
[GenerateSerializer, Immutable, Alias("leased")]
internal sealed record LeasedUnit(string Key, WorkKind Kind, int Fits, byte[] Bytes, double Share);

/// <summary>A unit's encoded outcome, or else why its computation failed.</summary>
/// <param name="Reused">Whether the outcome was stored already.</param>
/// <param name="WasDamaged">Whether it takes the place of a stored outcome that was damaged.</param>
[GenerateSerializer, Immutable, Alias("result")]
internal sealed record UnitResult(string Key, byte[]? Outcome, string? Fault, bool Reused, double ComputeSeconds, bool WasDamaged = false)
{
    /// <summary>No thread came free for it, so it was not tried.</summary>
    public bool WasTurnedAway => Outcome is null && Fault is null;
}

/// <summary>A finished part as it is stored.</summary>
/// <param name="Scenarios">Only in format 1, which kept them here until the part had finished.</param>
/// <param name="Engine">The engine that gave the results.</param>
internal sealed record StoredPart(Scenario[] Scenarios, ScenarioResult[] Results, Totals? Totals, string? Engine);
