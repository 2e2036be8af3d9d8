using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>
/// The true stock of up to eight replicates, fished as it is advised. They meet the futures of the projection's replicates.
/// </summary>
/// <param name="seed">Null for the one path without any random error.</param>
internal sealed class ClosedLoop(
    AssessedOrigin origin, Implementation implementation, Amount riskLevel, long? seed, Interval years, Interval replicates)
{
    /// <summary>The true quantities that a replicate is scored against, and those that a procedure with perfect knowledge names.</summary>
    public static string[] TrueNames(Amount riskLevel, IEnumerable<Policy> knowing) =>
        [.. Amount.NamesIn(knowing.SelectMany(policy => policy.Amounts()).Append(riskLevel)).Union([Amount.FMsy, Amount.SsbMsy])];

    /// <summary>The twin of a procedure: its rule acts on the true stock and the true reference points.</summary>
    public LoopPath[] WithPerfectKnowledge(Policy policy, CancellationToken cancellation) =>
        Run(Worlds([policy], cancellation), policy, policy.Steps[0].Year, watched: [], cancellation);

    /// <param name="procedures">One for each replicate.</param>
    /// <param name="firstYear">The first that they govern. Earlier years have current F.</param>
    /// <param name="records">The real data as the procedures have them, to which each year's observations are added.</param>
    public LoopPath[] Under(
        IReadOnlyList<IManagementProcedure> procedures, int firstYear, EstimationModel records, CancellationToken cancellation)
    {
        World[] worlds = Worlds(knowing: [], cancellation);
        return Run(worlds, new Policy(Steps: []), firstYear, [.. procedures.Select(Watch)], cancellation);

        Watched Watch(IManagementProcedure procedure, int lane)
        {
            var operating = OperatingModel.Of(origin, worlds[lane].Truth);
            return new(new Monitoring(operating, records, origin.BiologyYears, Stream("observation", replicates.First + lane)), procedure);
        }
    }

    private static (Pack Catch, Pack ExpectedSsb) AdviceOf(Watched[] lanes, int year, CancellationToken cancellation)
    {
        Pack advice = Pack.Zero, expectedSsb = Pack.Zero;
        foreach ((int lane, (Monitoring data, IManagementProcedure procedure)) in lanes.Index())
        {
            Advised given = procedure.Advise(year, data.Through(year - procedure.Lag), cancellation);
            advice = advice.WithElement(lane, given.Catch);
            expectedSsb = expectedSsb.WithElement(lane, given.ExpectedSsb);
        }

        return (advice, expectedSsb);
    }

    private World[] Worlds(Policy[] knowing, CancellationToken cancellation)
    {
        Func<int, World> worldOf = origin.Worlds(seed ?? 0, TrueNames(riskLevel, knowing), withHistory: true, cancellation);
        World[] worlds = [.. replicates.Values().Select(worldOf)];

        // Nobody reads the lanes that are left over.
        return [.. worlds, .. Enumerable.Repeat(worlds[^1], Packs.Lanes - worlds.Length)];
    }

    /// <param name="policy">It is followed wherever no procedure advises.</param>
    private LoopPath[] Run(World[] worlds, Policy policy, int firstYear, Watched[] watched, CancellationToken cancellation)
    {
        Outlook[] outlooks = [.. worlds.Select(world => world.Outlook)];
        var population = Population.Of(outlooks, replicates.First, years.Count, seed);
        var harvest = new Harvest(policy, population);
        LoopPath[] paths = [.. outlooks.Take(replicates.Count).Select(outlook => LoopPath.Empty(years.Count, outlook, riskLevel))];
        for (int year = years.First; year <= years.Last; year++, population.EndYear())
        {
            population.BeginYear();
            bool isGoverned = year >= firstYear, isAdvised = isGoverned && watched.Length > 0;
            if (!isAdvised) harvest.Fish(year);
            (Pack advice, Pack expectedSsb) = isAdvised
                ? AdviceOf(watched, year, cancellation)
                : (population.Catch, isGoverned ? population.Ssb : Vector512.Create(double.NaN));
            (Pack multiple, Pack stoppedShort) = isAdvised || (isGoverned && implementation.Sd > 0)
                ? TakeCatch(population, WithImplementationError(advice, year))
                : KeepF(population, harvest);

            Pack meanF = population.MeanF(multiple);
            for (int lane = 0; lane < watched.Length; lane++) watched[lane].Data.Record(population, lane, multiple[lane]);
            foreach ((int lane, LoopPath path) in paths.Index())
            {
                int y = year - years.First;
                path.Ssb[y] = population.Ssb[lane];
                path.Catch[y] = population.Catch[lane];
                path.MeanF[y] = meanF[lane];
                path.Multiple[y] = multiple[lane];
                path.Advice[y] = advice[lane];
                path.ExpectedSsb[y] = expectedSsb[lane];
                path.NotTaken[y] = stoppedShort.AsInt64()[lane] != 0;
            }
        }

        return paths;
    }

    private RandomStream? Stream(string purpose, int replicate) => seed is { } given ? new RandomStream(given, purpose, replicate) : null;

    private Pack WithImplementationError(Pack advice, int year)
    {
        double sd = implementation.Sd;
        for (int lane = 0; lane < Packs.Lanes; lane++)
        {
            if (Stream("implementation", replicates.First + lane)?.Branch(year) is not { } random) continue;
            advice = advice.WithElement(lane, advice[lane] * Math.Exp(sd * random.NextNormal() - sd * sd / 2));
        }

        return advice;
    }

    private Pack LargestMultiple(Population population) => Vector512.Create(implementation.MaxF) / population.LargestF;

    /// <summary>Fishes for a catch, up to the largest F. This and the next give a mask of the lanes whose fleet stopped short.</summary>
    private (Pack Multiple, Pack StoppedShort) TakeCatch(Population population, Pack wanted)
    {
        Pack most = LargestMultiple(population);
        population.Fish(most);
        Pack beyond = Vector512.GreaterThan(wanted, population.Catch), multiple = Vector512.ConditionalSelect(beyond, most, Pack.One);
        Pack notTaken = CatchSolver.Take(population, wanted, ref multiple, ~beyond);
        return (multiple, beyond | notTaken);
    }

    /// <summary>Leaves the F that a harvest has set, up to the largest.</summary>
    private (Pack Multiple, Pack StoppedShort) KeepF(Population population, Harvest harvest)
    {
        Pack multiple = Vector512.Min(harvest.Multiple, LargestMultiple(population));
        Pack beyond = Vector512.GreaterThan(harvest.Multiple, multiple);
        if (CatchSolver.Any(beyond)) population.Fish(multiple);
        return (multiple, beyond | harvest.NotTaken);
    }

    /// <summary>Those who observe and manage one replicate.</summary>
    private sealed record Watched(Monitoring Data, IManagementProcedure Procedure);
}
