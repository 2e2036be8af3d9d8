using System.Collections.Concurrent;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>
/// An estimation model's fit to the real data, from which every replicate's assessments go on. The last few are kept, and no outcome
/// depends on what is kept.
/// </summary>
internal static class FirstTrails
{
    private const int MostKept = 32;

    private static readonly ConcurrentDictionary<string, FitTrail?> Kept = new();

    /// <summary>Null unless the model is a SAM whose fit converges.</summary>
    public static FitTrail? Of(EstimationModel estimator, CancellationToken cancellation)
    {
        if (estimator.Model is not SamSettings sam) return null;
        if (Kept.Count > MostKept) Kept.Clear();
        string key = $"{BinaryJson.Fingerprint(estimator.Stock)} {BinaryJson.Fingerprint(sam)}";
        return Kept.GetOrAdd(key, _ => sam.FitTo(estimator.Stock, cancellation)?.Trail);
    }
}
