using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Advice;

/// <summary>
/// The equilibria of a stock whose weight and maturity follow its abundance. The points that are per recruit know no abundance, and
/// keep the life table's mean biology.
/// </summary>
/// <param name="settledAt">Gives the life table of a log abundance.</param>
/// <param name="abundance">A typical number of fish older than the recruits, about which equilibria are sought.</param>
internal sealed class DensityEquilibria(
    LifeTable mean, RecruitmentCurve stockRecruit, Func<LifeTable, double, LifeTable> settledAt, double abundance)
    : Equilibria(mean, stockRecruit)
{
    private readonly LifeTable life = mean, counting = mean with { Weight = [0, .. mean.Weight.Skip(1).Select(_ => 1.0)] };
    private readonly RecruitmentCurve curve = stockRecruit;

    /// <summary>Minus the log of abundance, which falls from 10,000 times the typical one to a millionth of it.</summary>
    private readonly double[] scarcities = LineSearch.Grid(-Math.Log(1e4 * abundance), -Math.Log(1e-6 * abundance), 24);

    /// <summary>The largest abundance whose recruits R replace themselves under its own biology: R = curve(R·SPR).</summary>
    public override Equilibrium At(double multiple)
    {
        double olderPerRecruit = PerRecruit.At(counting, multiple).Biomass;
        double settled = LineSearch.FirstFall(scarcity => Shortfall(With(-scarcity)), scarcities);
        return double.IsNaN(settled) ? With(-scarcities[^1]) with { Recruits = 0 } : With(-settled);

        Equilibrium With(double logAbundance) =>
            new(multiple, PerRecruit.At(settledAt(life, logAbundance), multiple), Math.Exp(logAbundance) / olderPerRecruit);

        double Shortfall(Equilibrium trial) => 1 - curve.Recruits(trial.Ssb) / trial.Recruits;
    }

    protected override double FMsy() => PeakOfYield(UsualMultiples);
}
