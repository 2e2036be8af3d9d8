using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>
/// The mean of each measure by procedure, in one form for a scenario's loop and the pooled one. A failed procedure has none.
/// </summary>
internal static class LoopMeans
{
    public static Named<Keyed<LoopMeasure, double>> Of(ClosedLoop? loop) =>
        new((loop?.Procedures ?? []).Select(run => (run.Key, Means(run.Value.Outcome?.Measures ?? [], score => score.Mean))));

    public static Named<Keyed<LoopMeasure, double>> Of(PooledLoop? pool) =>
        new((pool?.Procedures ?? []).Select(run => (run.Key, Means(run.Value.Measures, pooled => pooled.Score.Mean))));

    private static Keyed<LoopMeasure, double> Means<T>(Keyed<LoopMeasure, T> scores, Func<T, double> mean) =>
        new(scores.Select(score => (score.Key, mean(score.Value))));
}
