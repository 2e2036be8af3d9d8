using System.Collections.Concurrent;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Silo.Compute;

/// <summary>A study that has work, and a token that is cancelled when it no longer has.</summary>
internal sealed record OpenStudy(string Id, CancellationTokenSource Closed)
{
    /// <summary>How long its units have lately taken on this silo.</summary>
    public ConcurrentDictionary<WorkKind, double> SecondsPerUnit { get; } = new();

    /// <summary>The units whose grains this silo is waiting for, by those grains' keys.</summary>
    public ConcurrentDictionary<string, LeasedUnit> Called { get; } = new();
}

/// <summary>
/// A silo's copy of the list of open studies. Its workers take the studies in turn, a lease each, which shares them fairly.
/// </summary>
internal sealed class OpenStudies(IGrainFactory grains)
{
    private volatile OpenStudy[] studies = [];
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int turn;

    public IReadOnlyList<OpenStudy> All => studies;

    /// <summary>Every open study, starting with the one whose turn it is.</summary>
    public OpenStudy[] InTurn()
    {
        OpenStudy[] all = studies;
        int first = all.Length == 0 ? 0 : (int)((uint)Interlocked.Increment(ref turn) % all.Length);
        return [.. all[first..], .. all[..first]];
    }

    /// <summary>Completes when the list next changes.</summary>
    public Task Changed => changed.Task;

    /// <summary>Waits for the cluster's list to change, for up to a second, and takes it over.</summary>
    public async Task RefreshAsync(CancellationToken cancellation)
    {
        OpenStudy[] before = studies;
        string[] known = [.. before.Select(study => study.Id)];
        string[] ids = await grains.Studies().AwaitChangeAsync(known).WaitAsync(cancellation);
        if (ids.SequenceEqual(known)) return;

        studies = [.. ids.Select(id => before.FirstOrDefault(study => study.Id == id) ?? new OpenStudy(id, new CancellationTokenSource()))];
        Interlocked.Exchange(ref changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        foreach (OpenStudy closed in before.Except(studies)) await closed.Closed.CancelAsync();
    }
}
