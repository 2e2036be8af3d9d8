using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>How the fishing of an annual stock is made up of its fleets', in eight replicates.</summary>
/// <remarks>A drift in selectivity or a change in weight applies to all the fleets alike, so their shares and ratios stay.</remarks>
internal sealed class FleetMix(int fleets, int ages)
{
    private static readonly Pack Trace = Vector512.Create(1e-300);

    private readonly Pack[][] share = Rows(fleets, ages), relativeWeight = Rows(fleets, ages), beforeSpawning = Rows(fleets, ages);
    private readonly Pack[] usualF = new Pack[ages], usualWeight = new Pack[ages];

    public int Count => fleets;

    public void Load(int lane, LifeTable life)
    {
        Season all = life.Seasons[0];
        foreach ((int f, FleetPart fleet) in life.Fleets.Index())
        {
            Packs.SetLane(share[f], lane, [.. fleet.F.Zip(all.F, (own, total) => total > 0 ? own / total : 1.0 / fleets)]);
            Packs.SetLane(relativeWeight[f], lane, [.. fleet.CatchWeight.Zip(all.CatchWeight, (own, mean) => mean > 0 ? own / mean : 1)]);
            Packs.SetLane(beforeSpawning[f], lane, fleet.FBeforeSpawning);
        }
    }

    /// <summary>Takes the year's current F and weight in the catch, of all the fleets together.</summary>
    public void Begin(Pack[] f, Pack[] catchWeight)
    {
        f.CopyTo(usualF, 0);
        catchWeight.CopyTo(usualWeight, 0);
    }

    /// <summary>Gives the fishing of all the fleets together, when each has its own multiple of current F.</summary>
    public void Combine(Pack[] multiples, Pack[] f, Pack[] catchWeight, Pack[] fBeforeSpawning)
    {
        for (int age = 0; age < ages; age++)
        {
            (Pack sum, Pack weight, Pack early) = (Pack.Zero, Pack.Zero, Pack.Zero);
            for (int fleet = 0; fleet < fleets; fleet++)
            {
                Pack part = multiples[fleet] * share[fleet][age];
                (sum, weight, early) = (sum + part, weight + part * relativeWeight[fleet][age], early + part * beforeSpawning[fleet][age]);
            }

            (f[age], catchWeight[age], fBeforeSpawning[age]) =
                (usualF[age] * sum, usualWeight[age] * weight / (sum + Trace), early / (sum + Trace));
        }
    }

    /// <summary>Gives back what <see cref="Begin"/> took.</summary>
    public void End(Pack[] f, Pack[] catchWeight)
    {
        usualF.CopyTo(f, 0);
        usualWeight.CopyTo(catchWeight, 0);
    }

    /// <summary>Of all the fleets together.</summary>
    public Pack CurrentF(int age) => usualF[age];

    public Pack Share(int fleet, int age) => share[fleet][age];

    public Pack CurrentF(int fleet, int age) => usualF[age] * share[fleet][age];

    public Pack CatchWeight(int fleet, int age) => usualWeight[age] * relativeWeight[fleet][age];

    /// <summary>A fleet's catch in weight for each unit of its multiple.</summary>
    /// <param name="exposure">By age, the numbers caught for each unit of F.</param>
    public Pack CatchPerMultiple(int fleet, Pack[] exposure)
    {
        Pack sum = Pack.Zero;
        for (int age = 0; age < ages; age++) sum += exposure[age] * CurrentF(fleet, age) * CatchWeight(fleet, age);
        return sum;
    }

    private static Pack[][] Rows(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new Pack[length])];
}
