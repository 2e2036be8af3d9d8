using System.Numerics;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>A batch: some replicates of some policies.</summary>
/// <param name="Seed">Null for the one path without random error.</param>
/// <param name="FirstYear">The first that is projected. Only the years <paramref name="Kept"/> are tallied.</param>
/// <param name="Levels">Of SSB.</param>
/// <param name="Replicates">Their numbers, from 0.</param>
internal sealed record ProjectionUnit(
    Origin Origin, long? Seed, int FirstYear, Interval Kept, Policy[] Policies, Amount[] Levels, Interval Replicates, Detail Detail)
    : WorkUnit(WorkKind.Projection)
{
    /// <summary>Replicates × policies × years whose values are in memory at once: about 20 MB.</summary>
    public const int ValuesAtOnce = 400_000;

    public override int Fits => 0;

    public override Outcome Run(CancellationToken cancellation)
    {
        Func<int, Outlook> outlookOf = Origin.Open(Seed ?? 0, cancellation);
        Outlook shape = outlookOf(Replicates.First);
        var futures = new Futures(Kept.Last - FirstYear + 1, shape.Life.Cells, Seed);
        var population = new Population(shape, futures);
        int atOnce = Detail == Detail.Quantiles ? Replicates.Count : Packs.RoundUp(1 + ValuesAtOnce / (Policies.Length * Kept.Count));
        Recorder[] recorders = [.. Policies.Select(policy => new Recorder(this, policy, Math.Min(atOnce, Replicates.Count)))];
        for (int first = Replicates.First; first <= Replicates.Last; first += Packs.Lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            Outlook[] outlooks = [.. Enumerable.Range(first, Packs.Lanes).Select(outlookOf)];
            futures.Draw(first, outlooks);
            population.Load(outlooks);
            foreach (Recorder recorder in recorders) recorder.Project(population, Math.Min(Packs.Lanes, Replicates.Last - first + 1));
        }

        return new ProjectionOutcome([.. recorders.Select(recorder => recorder.Tally())]);
    }

    /// <summary>Projects one policy, and keeps its values until there are enough to tally.</summary>
    private sealed class Recorder(ProjectionUnit unit, Policy policy, int capacity)
    {
        private readonly double[][][] values = Rows(
            (int)Projected.FleetCatch + (policy.FleetShare is null ? 0 : 1), () => Rows(unit.Kept.Count, () => new double[capacity]));

        private readonly Pack[] levels = new Pack[unit.Levels.Length];
        private int[][] above = Rows(unit.Levels.Length, () => new int[unit.Kept.Count]);
        private int[] notTaken = new int[unit.Kept.Count];
        private PolicyTally? tallied;
        private int count;

        public void Project(Population population, int lanes)
        {
            if (count == capacity) Tally();
            var harvest = new Harvest(policy, population);
            for (int level = 0; level < levels.Length; level++) levels[level] = harvest.Of(unit.Levels[level]);
            for (int year = unit.FirstYear; year <= unit.Kept.Last; year++)
            {
                population.BeginYear();
                harvest.Fish(year);
                if (year >= unit.Kept.First) Record(year - unit.Kept.First, population, harvest, lanes);
                population.EndYear();
            }

            count += lanes;
        }

        public PolicyTally Tally()
        {
            Spread[][] spreads =
                [.. values.Select(years => years.Select(all => Spread.Of(count < capacity ? all[..count] : all, unit.Detail)).ToArray())];
            var latest = new PolicyTally(count, spreads, above, notTaken);
            (count, above, notTaken) = (0, Rows(above.Length, () => new int[unit.Kept.Count]), new int[unit.Kept.Count]);
            return tallied = tallied is null ? latest : PolicyTally.Merge([tallied, latest]);
        }

        private static T[] Rows<T>(int count, Func<T> row) => [.. Enumerable.Range(0, count).Select(_ => row())];

        private static int CountOf(Pack mask, int lanes) =>
            BitOperations.PopCount(mask.ExtractMostSignificantBits() & ((1UL << lanes) - 1));

        private void Record(int y, Population population, Harvest harvest, int lanes)
        {
            ReadOnlySpan<Pack> year =
            [
                population.Ssb, population.Biomass, population.Recruits, population.Catch, population.MeanF(harvest.Multiple),
                population.FleetCatch,
            ];
            ReadOnlySpan<double> all = System.Runtime.InteropServices.MemoryMarshal.Cast<Pack, double>(year);
            for (int q = 0; q < values.Length; q++) all.Slice(q * Packs.Lanes, lanes).CopyTo(values[q][y].AsSpan(count));
            for (int level = 0; level < levels.Length; level++)
            {
                above[level][y] += CountOf(Vector512.GreaterThan(year[0], levels[level]), lanes);
            }

            notTaken[y] += CountOf(harvest.NotTaken, lanes);
        }
    }
}

/// <param name="Policies">In the unit's order.</param>
internal sealed record ProjectionOutcome(PolicyTally[] Policies) : Outcome;
