using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>The true stock of up to eight replicates, with their futures drawn. They are those of the projection's replicates.</summary>
/// <remarks>It can be run again and again, under one procedure after another, but by one thread at a time.</remarks>
internal sealed class TrueStocks
{
    private readonly Dictionary<string, Pack[]> normals = [];
    private IndexWatch? watch;

    /// <param name="seed">Null for the one path without any random error.</param>
    private TrueStocks(AssessedOrigin origin, World[] worlds, long? seed, Interval years, Interval replicates)
    {
        (Origin, Worlds, Seed, Years, Replicates) = (origin, worlds, seed, years, replicates);

        // Nobody reads the lanes that are left over.
        Outlook[] outlooks = [.. Enumerable.Range(0, Packs.Lanes).Select(lane => worlds[Math.Min(lane, worlds.Length - 1)].Outlook)];
        Population = Population.Of(outlooks, replicates.First, years.Count, seed);
    }

    public AssessedOrigin Origin { get; }

    /// <summary>One for each replicate.</summary>
    public World[] Worlds { get; }

    public long? Seed { get; }

    public Interval Years { get; }

    public Interval Replicates { get; }

    public Population Population { get; }

    /// <summary>What a manager knows of the catch of the year before a first advice: any known catch, or else the last reported.</summary>
    public Pack CatchBefore(int year) => Vector512.Create(
        Origin.Future.KnownCatches.FirstOrDefault(known => known.Year == year - 1)?.Catch ?? Origin.ReferenceValues[Amount.ReportedCatch]);

    /// <param name="named">The quantities of which each replicate needs its own value.</param>
    public static IEnumerable<TrueStocks> Of(
        AssessedOrigin origin, string[] named, long? seed, Interval years, Interval replicates, CancellationToken cancellation)
    {
        Func<int, World> worldOf = origin.Worlds(seed ?? 0, named, withHistory: true, cancellation);
        foreach (int[] eight in replicates.Values().Chunk(Packs.Lanes))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return new(origin, [.. eight.Select(worldOf)], seed, years, new(eight[0], eight[^1]));
        }
    }

    public RandomStream? Stream(string purpose, int lane) =>
        Seed is { } seed ? new RandomStream(seed, purpose, Replicates.First + lane) : null;

    /// <summary>A standard normal for each year; 0 on the path without random error.</summary>
    public Pack[] Normals(string purpose)
    {
        if (normals.TryGetValue(purpose, out Pack[]? drawn)) return drawn;
        drawn = normals[purpose] = new Pack[Years.Count];
        for (int lane = 0; lane < Packs.Lanes && Stream(purpose, lane) is { } random; lane++)
        {
            Packs.SetLane(drawn, lane, [.. Years.Values().Select(year => random.Branch(year).NextNormal())]);
        }

        return drawn;
    }

    public IndexWatch Indices() => watch ??= new IndexWatch(this);
}
