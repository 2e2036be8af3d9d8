using System.Collections.Concurrent;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>A SAM traced and differentiated. That costs more than a fit, so it is done once for each structure; it never changes.</summary>
internal sealed class CompiledSam
{
    private const int MostCached = 64;
    private static readonly ConcurrentDictionary<string, Lazy<CompiledSam>> Cache = new();

    private readonly Func<SamData, int, ModelData> read;

    private CompiledSam(SamStructure structure)
    {
        var sam = new SamModel(structure);
        Model = new CompiledModel(sam.Trace, sam.JointDensity(), [.. Enum.GetValues<SeriesKind>().Select(sam.Series)], sam.Theta.All);
        read = sam.Trace.DataReader();
    }

    public CompiledModel Model { get; }

    public static CompiledSam For(SamStructure structure)
    {
        if (Cache.Count > MostCached) Cache.Clear();
        string key = BinaryJson.Fingerprint(structure);
        return Cache.GetOrAdd(key, _ => new Lazy<CompiledSam>(() => new CompiledSam(structure))).Value;
    }

    public ModelData Read(SamData data) => read(data, data.Stock.Years.Count);
}
