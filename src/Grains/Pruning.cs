using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Grains;

/// <summary>
/// Erases the outcomes that a finished study does not use, once they outweigh those that it does. Until then they stay, so that taking
/// back an edit costs nothing.
/// </summary>
internal static class Pruning
{
    public static async Task PruneAsync(IGrainFactory grains, IStateStore store, string id, StoredStudy study)
    {
        string[] stored = await store.KeysAsync($"{id}/", StoredBytes.OutcomeName);
        var used = new HashSet<string>();
        for (int part = 0; part < study.Parts; part++)
        {
            byte[] list = (await grains.UnitsOf(GrainKeys.PartKey(id, study.Submission, part)).FetchAsync()).Value;

            // Without every list, nobody knows what is unused.
            if (Codec.TryDecode<string[]>(list) is not { } units) return;
            used.UnionWith(units.Select(unit => GrainKeys.UnitKey(id, unit)));
        }

        string[] unused = [.. stored.Where(key => !used.Contains(key))];
        if (unused.Length > 0 && await WeightAsync(unused) > await WeightAsync(used))
        {
            await store.EraseAsync(unused, StoredBytes.OutcomeName);
        }

        Task<long> WeightAsync(IEnumerable<string> keys) => store.BytesAsync(keys, StoredBytes.OutcomeName);
    }
}
