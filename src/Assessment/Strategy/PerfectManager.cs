using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>The twin of an assessed procedure: its rule acts on the true stock and the true reference points.</summary>
internal sealed class PerfectManager : IManager
{
    private readonly Procedure procedure;
    private readonly Population population;
    private readonly Steward steward;

    public PerfectManager(Procedure procedure, TrueStocks stocks)
    {
        (this.procedure, population) = (procedure, stocks.Population);
        steward = new(procedure, population) { LastCatch = population.Each(own => own.ReferenceValues[Amount.LatestCatch]) };
    }

    public Ruling Advise(int year, CancellationToken cancellation)
    {
        if ((year - procedure.FirstYear) % procedure.Every == 0) steward.Decide(ssbFactor: Pack.One);
        (Pack multiple, Pack cut) = steward.Fish();
        return new(population.Catch, population.Ssb, cut, multiple);
    }

    public void Observe(int year, Fishing fishing)
    {
        if (year < procedure.FirstYear) steward.LastCatch = fishing.Intended;
    }
}
