using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Grains;

[GrainType("studies")]
internal sealed class StudyListGrain(
    [PersistentState(StoredBytes.ListName)] IPersistentState<StoredBytes> state, IStateStore store, Shutdown shutdown)
    : StoringGrain(state), IStudyListGrain
{
    private readonly Signal change = new(shutdown);
    private Entry[] entries = [];

    /// <summary>A list that is damaged or lost is made again from the store. Workers soon close the studies that are not running.</summary>
    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        if (Read<Entry[]>() is { } stored)
        {
            entries = stored;
            return;
        }

        string[] ids = await store.KeysAsync(prefix: "", StoredBytes.StudyName);
        await SaveAsync([.. ids.Where(GrainKeys.IsStudyId).Order(StringComparer.Ordinal).Select(id => new Entry(id, IsOpen: true))]);
    }

    public Task SetAsync(string study, bool isOpen) => SaveAsync(entries.Any(entry => entry.Id == study)
        ? [.. entries.Select(entry => entry.Id == study ? entry with { IsOpen = isOpen } : entry)]
        : [.. entries, new Entry(study, isOpen)]);

    public Task RemoveAsync(string study) => SaveAsync([.. entries.Where(entry => entry.Id != study)]);

    public Task<string[]> ListAsync(bool onlyOpen) =>
        Task.FromResult<string[]>([.. entries.Where(entry => entry.IsOpen || !onlyOpen).Select(entry => entry.Id)]);

    public async Task<string[]> AwaitChangeAsync(string[] known)
    {
        if ((await ListAsync(onlyOpen: true)).SequenceEqual(known)) await change.WaitAsync(Signal.LongestWait);
        return await ListAsync(onlyOpen: true);
    }

    private async Task SaveAsync(Entry[] changed)
    {
        if (changed.SequenceEqual(entries)) return;
        await WriteAsync(Codec.Encode(changed));
        entries = changed;
        change.Raise();
    }

    private sealed record Entry(string Id, bool IsOpen);
}
