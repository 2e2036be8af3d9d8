using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>Fishes some true stocks as their manager advises. The years before the first that it governs are the projection's.</summary>
/// <param name="shares">Each fleet's, of the catch; null if they share it as under current F.</param>
internal sealed class ClosedLoop(TrueStocks stocks, Implementation implementation, int firstYear, double[]? shares = null)
{
    private readonly Population population = stocks.Population;

    private Pack LargestMultiple => Vector512.Create(implementation.MaxF) / population.LargestF;

    /// <param name="levels">Of SSB, which each replicate is scored against.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoopPath[] Under(IManager manager, Amount[] levels, CancellationToken cancellation)
    {
        var unmanaged = new Harvest(new Policy(Steps: []), population);
        LoopPath[] paths = [.. stocks.Worlds.Select(world => LoopPath.Empty(stocks.Years.Count, world.Outlook, levels))];
        Pack[] errors = stocks.Normals("implementation");
        double sd = stocks.Seed is null ? 0 : implementation.Sd;
        for (int y = 0, year = stocks.Years.First; y < errors.Length; y++, year++, population.EndYear())
        {
            population.BeginYear();
            if (year < firstYear) unmanaged.Fish(year);
            Ruling ruling = year >= firstYear
                ? manager.Advise(year, cancellation)
                : new(population.Catch, Vector512.Create(double.NaN), unmanaged.NotTaken, unmanaged.Multiple);
            Pack currentF = population.MeanF(Pack.One);
            Fishing fishing =
                ruling.Multiple is { } multiple && (year < firstYear || (sd == 0 && implementation.Bias == 1 && shares is null))
                ? KeepF(multiple)
                : Take(implementation.Bias * ruling.Catch
                    * (sd > 0 ? Packs.Exp(sd * errors[y] - Vector512.Create(sd * sd / 2)) : Pack.One));
            fishing = fishing with { StoppedShort = fishing.StoppedShort | ruling.Cut };
            manager.Observe(year, fishing with { Intended = ruling.Catch });
            Record(paths, y, ruling, fishing, currentF);
        }

        return paths;
    }

    /// <summary>Fishes for a catch, up to the largest F.</summary>
    private Fishing Take(Pack wanted)
    {
        if (shares is not null)
        {
            var ofFleets = new Pack[shares.Length];
            return new(Pack.One, FleetSolver.Take(population, wanted, shares, ofFleets, implementation.MaxF), ofFleets);
        }

        Pack most = LargestMultiple;
        population.Fish(most);
        Pack beyond = Vector512.GreaterThan(wanted, population.Catch), multiple = Vector512.ConditionalSelect(beyond, most, Pack.One);
        Pack notTaken = CatchSolver.Take(population, wanted, ref multiple, ~beyond);
        return new(multiple, beyond | notTaken);
    }

    /// <summary>Leaves the F at which the stock has been fished, up to the largest.</summary>
    private Fishing KeepF(Pack intended)
    {
        Pack multiple = Vector512.Min(intended, LargestMultiple), beyond = Vector512.GreaterThan(intended, multiple);
        if (CatchSolver.Any(beyond)) population.Fish(multiple);
        return new(multiple, beyond);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(LoopPath[] paths, int y, in Ruling ruling, in Fishing fishing, Pack currentF)
    {
        Pack meanF = population.MeanF(fishing.Multiple), multiple = fishing.OfFleets is null ? fishing.Multiple : meanF / currentF;
        (Pack ssb, Pack caught, Pack recruits) = (population.Ssb, population.Catch, population.Recruits);
        for (int lane = 0; lane < paths.Length; lane++)
        {
            LoopPath path = paths[lane];
            (path.Ssb[y], path.Catch[y], path.Recruits[y]) = (ssb[lane], caught[lane], recruits[lane]);
            (path.MeanF[y], path.Multiple[y]) = (meanF[lane], multiple[lane]);
            (path.Advice[y], path.ExpectedSsb[y]) = (ruling.Catch[lane], ruling.ExpectedSsb[lane]);
            path.NotTaken[y] = fishing.StoppedShort.AsInt64()[lane] != 0;
        }

        for (int fleet = 0; fleet < population.Fleets?.Count; fleet++)
        {
            Pack own = (fishing.OfFleets?[fleet] ?? fishing.Multiple) * population.CatchPerMultiple(fleet);
            for (int lane = 0; lane < paths.Length; lane++) paths[lane].ByFleet[fleet][y] = own[lane];
        }
    }
}
