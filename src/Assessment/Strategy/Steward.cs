using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Rules;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>Applies a rule that sets F to a population: the true one, or an assessment's forecast of it.</summary>
internal sealed class Steward
{
    private readonly Population population;
    private readonly StockRule rule;
    private readonly RuleValues values;
    private readonly CatchLimits limits;
    private Pack ruled, isLow;

    public Steward(Procedure procedure, Population population)
    {
        (this.population, rule, values) = (population, (StockRule)procedure.Rule, procedure.ValuesIn(population));
        limits = new CatchLimits(values, procedure.IsFreeBelowTrigger);
    }

    /// <summary>What the limits on change are measured from.</summary>
    public Pack LastCatch { get; set; }

    /// <summary>As a multiple of current F.</summary>
    public Pack FullF => values.Find(StockRule.F) ?? values[StockRule.MeanF] / population.MeanF(Pack.One);

    /// <summary>The share of that which was last decided on.</summary>
    public Pack Share => ruled / FullF;

    /// <summary>1 for a rule that has none.</summary>
    public Pack Trigger => rule.Trigger is { } level ? values[level] : Pack.One;

    /// <summary>The last catch before its limits.</summary>
    public Pack Unlimited { get; private set; }

    /// <summary>Sets the F that holds until the next decision, in a year that has begun.</summary>
    /// <param name="ssbFactor">The SSB that the rule is given, over the population's.</param>
    public void Decide(Pack ssbFactor)
    {
        ruled = RuleSolver.Multiple(population, FullF, ssb => rule.Share(values, ssbFactor * ssb));
        if (!population.SpawnsFirst) population.Fish(ruled);
        isLow = Vector512.LessThan(ssbFactor * population.Ssb, Trigger);
    }

    /// <summary>The year's catch at that F, times a factor, within its limits.</summary>
    public Pack Advise(Pack catchFactor)
    {
        population.Fish(ruled);
        Unlimited = catchFactor * population.Catch;
        return LastCatch = limits.Apply(Unlimited, LastCatch, isLow);
    }

    /// <summary>Leaves the population fished for the year's advice, without any error.</summary>
    public (Pack Multiple, Pack NotTaken) Fish()
    {
        Pack advice = Advise(Pack.One), multiple = ruled, binds = ~Vector512.Equals(advice, Unlimited);
        Pack notTaken = CatchSolver.Any(binds) ? CatchSolver.Take(population, advice, ref multiple, binds) : Pack.Zero;
        LastCatch = population.Catch;
        return (multiple, notTaken);
    }
}
