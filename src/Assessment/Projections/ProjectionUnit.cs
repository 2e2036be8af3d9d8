using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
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
        string[] named = Amount.NamesIn(Policies.SelectMany(policy => policy.Amounts()).Concat(Levels));
        Func<int, Outlook> outlookOf = Origin.Open(Seed ?? 0, named, cancellation);
        Outlook shape = outlookOf(Replicates.First);
        var futures = new Futures(Kept.Last - FirstYear + 1, shape.Life.Cells, Seed);
        var population = new Population(shape, futures);
        int atOnce = Detail == Detail.Quantiles ? Replicates.Count : Packs.RoundUp(1 + ValuesAtOnce / (Policies.Length * Kept.Count));
        atOnce = Math.Min(atOnce, Replicates.Count);
        int[][] followed = [.. Policies.Select(policy => Followed(shape.Life, policy))];
        int each = followed.Max(quantities => quantities.Length) * Kept.Count * atOnce;
        bool needsUnfished = shape.Unfished is not null && named.Contains(Amount.DynamicSsb0);

        // New memory of this size for every batch would pile up, whether managed or native.
        double[] memory = ArrayPool<double>.Shared.Rent(Policies.Length * each);
        Recorder[] recorders = [.. Policies.Select((policy, p) => new Recorder(this, policy, followed[p], memory, p * each, atOnce))];
        for (int first = Replicates.First; first <= Replicates.Last; first += Packs.Lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            Outlook[] outlooks = [.. Enumerable.Range(first, Packs.Lanes).Select(outlookOf)];
            futures.Draw(first, outlooks);
            population.Load(outlooks);
            if (needsUnfished) population.ProjectUnfished();
            foreach (Recorder recorder in recorders) recorder.Project(population, Math.Min(Packs.Lanes, Replicates.Last - first + 1));
        }

        PolicyTally[] tallies = [.. recorders.Select(recorder => recorder.Tally())];
        ArrayPool<double>.Shared.Return(memory);
        return new ProjectionOutcome(tallies);
    }

    /// <summary>Positions among the <see cref="Projected"/> quantities, after which come the catches of any several fleets.</summary>
    private static int[] Followed(LifeTable life, Policy policy) =>
    [
        .. Enum.GetValues<Projected>().Where(quantity => quantity switch
        {
            Projected.Biomass => !double.IsNaN(life.Weight[0]),
            Projected.FleetCatch => policy.FleetShare is not null,
            Projected.FemaleNumbers or Projected.MaleNumbers => life.FemaleCells is not null,
            _ => true,
        }).Select(quantity => (int)quantity),
        .. Enumerable.Range(PolicyTally.FirstFleet, life.Fleets.Length),
    ];

    /// <summary>Projects one policy, and keeps its values until there are enough to tally.</summary>
    private sealed class Recorder(ProjectionUnit unit, Policy policy, int[] followed, double[] memory, int offset, int capacity)
    {
        private readonly Pack[] levels = new Pack[unit.Levels.Length];
        private readonly string[] named = Amount.NamesIn(policy.Amounts().Concat(unit.Levels));
        private int[][] above = Rows(unit.Levels.Length, _ => new int[unit.Kept.Count]);
        private int[] notTaken = new int[unit.Kept.Count];
        private PolicyTally? tallied;
        private int count, lacking;

        public void Project(Population population, int lanes)
        {
            if (count == capacity) Tally();
            var harvest = new Harvest(policy, population);
            for (int level = 0; level < levels.Length; level++) levels[level] = IsDynamic(level) ? default : harvest.Of(unit.Levels[level]);
            for (int year = unit.FirstYear; year <= unit.Kept.Last; year++)
            {
                population.BeginYear();
                harvest.Fish(year);
                if (year >= unit.Kept.First) Record(year - unit.Kept.First, population, harvest, lanes);
                population.EndYear();
            }

            count += lanes;
            for (int lane = 0; lane < lanes; lane++) lacking += population.Outlooks[lane].Lacks.ContainsAny(named) ? 1 : 0;
        }

        public PolicyTally Tally()
        {
            Spread[][] spreads =
                [.. Enumerable.Range(0, Math.Max(PolicyTally.FirstFleet, followed[^1] + 1)).Select(q => followed.IndexOf(q))
                .Select(q => Rows(q < 0 ? 0 : unit.Kept.Count, y => Spread.Of(Values(q, y)[..count], unit.Detail)))];
            var latest = new PolicyTally(count, spreads, above, notTaken, lacking);
            count = 0;
            lacking = 0;
            above = Rows(above.Length, _ => new int[unit.Kept.Count]);
            notTaken = new int[unit.Kept.Count];
            return tallied = tallied is null ? latest : PolicyTally.Merge([tallied, latest]);
        }

        private static T[] Rows<T>(int count, Func<int, T> row) => [.. Enumerable.Range(0, count).Select(row)];

        private static int CountOf(Pack mask, int lanes) =>
            BitOperations.PopCount(mask.ExtractMostSignificantBits() & ((1UL << lanes) - 1));

        private bool IsDynamic(int level) => unit.Levels[level].Of == Amount.DynamicSsb0;

        private Span<double> Values(int quantity, int y) => memory.AsSpan(offset + (quantity * unit.Kept.Count + y) * capacity, capacity);

        private void Record(int y, Population population, Harvest harvest, int lanes)
        {
            ReadOnlySpan<Pack> year =
            [
                population.Ssb, population.Biomass, population.Recruits, population.Catch, population.MeanF(harvest.Multiple),
                population.FleetCatch, population.Females, population.Males,
            ];
            for (int q = 0; q < followed.Length; q++)
            {
                Pack values = followed[q] < year.Length ? year[followed[q]] : harvest.CatchOf(followed[q] - year.Length);
                MemoryMarshal.Cast<Pack, double>(new ReadOnlySpan<Pack>(in values))[..lanes].CopyTo(Values(q, y)[count..]);
            }

            for (int level = 0; level < levels.Length; level++)
            {
                if (IsDynamic(level)) levels[level] = harvest.Of(unit.Levels[level]);
                above[level][y] += CountOf(Vector512.GreaterThan(year[0], levels[level]), lanes);
            }

            notTaken[y] += CountOf(harvest.NotTaken, lanes);
        }
    }
}

/// <param name="Policies">In the unit's order.</param>
internal sealed record ProjectionOutcome(PolicyTally[] Policies) : Outcome;
