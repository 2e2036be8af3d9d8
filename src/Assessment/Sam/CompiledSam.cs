using System.Collections.Concurrent;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>A SAM traced and differentiated. That costs more than a fit, so it is done once for each structure; it never changes.</summary>
internal sealed class CompiledSam(CompiledModel model, Func<SamData, int, ModelData> read, int yearsBeyond)
{
    private const int MostCached = 64;

    private static readonly ConcurrentDictionary<string, Lazy<CompiledSam>> Cache = new();

    public CompiledModel Model => model;

    public static CompiledSam For(SamStructure structure) => Cached(BinaryJson.Fingerprint(structure), () =>
    {
        var sam = new SamModel(structure);
        return new(new(sam.Trace, sam.JointDensity(), sam.Quantities(), sam.Theta.All), sam.Trace.DataReader(), structure.YearsBeyond);
    });

    /// <summary>One table of biology by itself: with its observations, or else the process alone, about 0.</summary>
    public static CompiledSam For(SamStructure structure, FieldStructure field, bool isObserved) =>
        Cached($"{BinaryJson.Fingerprint(structure)} {field.Table} {isObserved}", () =>
        {
            var trace = new ModelTrace<SamData>(structure.Ages, structure.Parameters().Length);
            var term = new BiologyTerm(field, SamParameters.Traced(structure, trace), trace, firstState: 0);
            return new(new(trace, isObserved ? term.Density() : term.Process(_ => 0), [], []), trace.DataReader(), field.YearsBeyond);
        });

    public ModelData Read(SamData data) => read(data, data.Stock.Years.Count + yearsBeyond);

    public LaplaceObjective Objective(SamData data, WarmStart start, CancellationToken cancellation) =>
        new(model, Read(data), start, cancellation);

    private static CompiledSam Cached(string key, Func<CompiledSam> compile)
    {
        if (Cache.Count > MostCached) Cache.Clear();
        return Cache.GetOrAdd(key, _ => new Lazy<CompiledSam>(compile)).Value;
    }
}
