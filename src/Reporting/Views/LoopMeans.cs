using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>Each measure by procedure, in one form for a scenario's loop and the pooled one. A failed procedure has none.</summary>
internal static class LoopMeans
{
    public static Named<Keyed<LoopMeasure, Score>> ScoresOf(ClosedLoop? loop) =>
        new((loop?.Procedures ?? []).Select(run => (run.Key, run.Value.Outcome?.Measures ?? [])));

    public static Named<Keyed<LoopMeasure, Score>> ScoresOf(PooledLoop? pool) =>
        new((pool?.Procedures ?? []).Select(run => (run.Key, ScoresOf(run.Value.Measures))));

    public static Keyed<LoopMeasure, Score> ScoresOf(Keyed<LoopMeasure, PooledScore> pooled) =>
        new(pooled.Select(one => (one.Key, one.Value.Score)));

    public static Named<Keyed<LoopMeasure, double>> Of(ClosedLoop? loop) => Means(ScoresOf(loop));

    public static Named<Keyed<LoopMeasure, double>> Of(PooledLoop? pool) => Means(ScoresOf(pool));

    /// <summary>NaN if it has no such measure.</summary>
    public static double MeanOf(this Keyed<LoopMeasure, Score> scores, LoopMeasure measure) => scores.Find(measure)?.Mean ?? double.NaN;

    private static Named<Keyed<LoopMeasure, double>> Means(Named<Keyed<LoopMeasure, Score>> procedures) =>
        new(procedures.Select(run => (run.Key, new Keyed<LoopMeasure, double>(run.Value.Select(score => (score.Key, score.Value.Mean))))));
}
