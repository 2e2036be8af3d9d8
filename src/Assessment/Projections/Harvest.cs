using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.ReferencePoints;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Carries out a policy on a population, from its first projected year.</summary>
internal sealed class Harvest
{
    private readonly Policy policy;
    private readonly Population population;
    private Pack multiple = Pack.One, ruled = Pack.One;
    private int step = -1;
    private Replay? replay;
    private Pack[]? ofFleets;

    public Harvest(Policy policy, Population population)
    {
        this.policy = policy;
        this.population = population;
        population.Restart(policy.FleetShare);
        if (policy.Rule?.MaxChange is not null) LastCatch = Of(new Amount(1, Amount.LatestCatch));
    }

    /// <summary>Of current F, in the year last fished.</summary>
    public Pack Multiple => multiple;

    /// <summary>What a cap on the change in catch is measured from.</summary>
    public Pack LastCatch { get; set; }

    /// <summary>A mask of the lanes in which that year's catch could not be taken.</summary>
    public Pack NotTaken { get; private set; }

    /// <summary>The catch in weight of one of several fleets, in the year last fished.</summary>
    public Pack CatchOf(int fleet) => (ofFleets?[fleet] ?? multiple) * population.CatchPerMultiple(fleet);

    public Pack Of(Amount amount) => amount.Of switch
    {
        null => Vector512.Create(amount.Times),
        Amount.DynamicSsb0 when population.UnfishedSsb.Length > 0 => amount.Times * population.UnfishedSsb[population.Year],
        _ => population.Each(outlook => amount.In(outlook.ReferenceValues)),
    };

    /// <summary>Fishes a calendar year that the population has begun.</summary>
    public void Fish(int year)
    {
        while (step + 1 < policy.Steps.Length && policy.Steps[step + 1].Year <= year) step++;
        PolicyStep? now = step < 0 ? null : policy.Steps[step];
        (NotTaken, ofFleets) = (Pack.Zero, null);
        if (policy.FleetShare is not null) population.Bind(policy.FleetShare);
        if (now is not null && policy.Replays)
        {
            NotTaken = (replay ??= new Replay(population)).Fish(population.Year, now.IsCatch);
            return;
        }

        if (now is not null && policy.FAtAge is { } given) population.FishAt(given);
        else population.FishAtReference(now is { IsCatch: false, Amount.Of: not null });
        if (now is null)
        {
            FishBeforePolicy(year);
        }
        else if (now.ByFleet is { } factors)
        {
            (multiple, ofFleets) = (Pack.One, [.. factors.Select(factor => double.IsNaN(factor) ? Pack.One : factor * Of(now.Amount))]);
            if (now.IsCatch) NotTaken = FleetSolver.Take(population, Of(now.Amount), factors, ofFleets);
            else population.FishFleets(ofFleets);
        }
        else if (now.IsCatch)
        {
            NotTaken = CatchSolver.Take(population, Of(now.Amount), ref multiple, Pack.AllBitsSet);
        }
        else if (policy.Rule is { } rule)
        {
            Follow(rule, now, year);
        }
        else
        {
            multiple = Of(now.Amount);
            population.Fish(multiple);
        }

        LastCatch = population.Catch;
    }

    /// <summary>A known catch is that of all the fleets.</summary>
    private void FishBeforePolicy(int year)
    {
        multiple = Pack.One;
        if (population.Outlooks[0].KnownCatches.FirstOrDefault(given => given.Year == year) is not { } known)
        {
            population.Fish(multiple);
            return;
        }

        population.Bind(share: null);
        NotTaken = CatchSolver.Take(population, Vector512.Create(known.Catch), ref multiple, Pack.AllBitsSet);
    }

    /// <summary>The cap on the change in catch holds in every year, but stops neither a closure nor the opening after one.</summary>
    private void Follow(ControlRule rule, PolicyStep now, int year)
    {
        if ((year - now.Year) % rule.Interval == 0)
        {
            ruled = RuleSolver.Multiple(population, Of(now.Amount), Of(rule.Limit), Of(rule.Target));
        }

        population.Fish(multiple = ruled);
        if (rule.MaxChange is not { } change) return;
        Pack capped = Vector512.Clamp(population.Catch, Math.Max(0, 1 - change) * LastCatch, (1 + change) * LastCatch);
        Pack binds = Vector512.GreaterThan(ruled * LastCatch, Pack.Zero) & ~Vector512.Equals(capped, population.Catch);
        if (CatchSolver.Any(binds)) NotTaken = CatchSolver.Take(population, capped, ref multiple, binds);
    }
}
