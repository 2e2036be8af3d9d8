using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Silo.Compute;

/// <summary>A study that has work, and a token that is cancelled when it no longer has.</summary>
internal sealed record OpenStudy(string Id, CancellationTokenSource Closed);

/// <summary>A silo's copy of the list of open studies. Its workers take the studies in turn, a lease each, which shares them fairly.</summary>
internal sealed class OpenStudies(IGrainFactory grains)
{
    private volatile OpenStudy[] studies = [];
    private int turn;

    /// <summary>Every open study, starting with the one whose turn it is.</summary>
    public OpenStudy[] InTurn()
    {
        OpenStudy[] all = studies;
        int first = all.Length == 0 ? 0 : (int)((uint)Interlocked.Increment(ref turn) % all.Length);
        return [.. all[first..], .. all[..first]];
    }

    /// <summary>Reads the list again, and says whether it has a new study.</summary>
    public async Task<bool> RefreshAsync(CancellationToken cancellation)
    {
        string[] ids = await grains.Studies().ListAsync(onlyOpen: true).WaitAsync(cancellation);
        OpenStudy[] before = studies;
        studies = [.. ids.Select(id => before.FirstOrDefault(study => study.Id == id) ?? new OpenStudy(id, new CancellationTokenSource()))];
        foreach (OpenStudy closed in before.Except(studies)) await closed.Closed.CancelAsync();
        return studies.Except(before).Any();
    }
}
