using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.ReferencePoints;

/// <summary>Where a stock settles under a multiple of current F, without any error.</summary>
internal sealed record Equilibrium(double F, PerRecruit PerRecruit, double Recruits)
{
    public double Ssb => Recruits * PerRecruit.Spr;

    public double Biomass => Recruits * PerRecruit.Biomass;

    public double Yield => Recruits * PerRecruit.Ypr;
}

/// <summary>The reference points of one life table. Each F is a multiple of current F, and NaN marks one that does not exist.</summary>
/// <param name="Current">Per recruit, at current F.</param>
/// <param name="FSpr">For each target %SPR.</param>
/// <param name="FCrash">The F above which the stock cannot replace itself.</param>
internal sealed record ReferenceSet(
    PerRecruit Current, double F01, double FMax, double FMed, double[] FSpr, double FCrash, double Steepness, Equilibrium Unfished,
    Equilibrium Msy)
{
    /// <summary>The equilibrium SSB at each <see cref="FSpr"/>.</summary>
    public double[] SsbSpr { get; init; } = [];

    public double Spr0 => Unfished.PerRecruit.Spr;

    public double CurrentPercentSpr => 100 * Current.Spr / Spr0;

    public double PercentSprMsy => 100 * Msy.PerRecruit.Spr / Spr0;

    /// <summary>Those that a policy or a level may name.</summary>
    public IEnumerable<KeyValuePair<string, double>> Marks(double[] sprTargets) => new[]
        {
            (Amount.SsbMsy, Msy.Ssb), (Amount.Ssb0, Unfished.Ssb), (Amount.Msy, Msy.Yield), (Amount.FMsy, Msy.F), (Amount.F01, F01),
            (Amount.FMed, FMed),
            (Amount.FMax, FMax),
        }
        .Concat(sprTargets.Select(Amount.FSpr).Zip(FSpr)).Concat(sprTargets.Select(Amount.SsbSpr).Zip(SsbSpr))
        .Select(mark => KeyValuePair.Create(mark.Item1, mark.Item2));
}

/// <summary>Solves for reference points.</summary>
/// <param name="curve">Null if it has no density dependence, and so no equilibrium.</param>
internal sealed class Equilibria(LifeTable life, RecruitmentCurve? curve)
{
    /// <summary>A yield that still rises when the largest F at age is this high has no maximum.</summary>
    public const double LargestF = 10;

    /// <summary>0, and then multiples that take the largest F at age from 0.001 to 10, and to 1,000 for roots of SPR.</summary>
    private readonly double[] toLargestF = Multiples(life, LargestF), toAnyF = Multiples(life, 100 * LargestF);

    private readonly double step = 1e-5 / life.LargestF;

    public Equilibrium At(double multiple)
    {
        PerRecruit each = PerRecruit.At(life, multiple);
        return new Equilibrium(multiple, each, curve?.EquilibriumRecruits(each.Spr) ?? double.NaN);
    }

    /// <summary>The F at which each recruit gives this much SSB.</summary>
    public double FAtSpr(double spr) => LineSearch.FirstFall(x => PerRecruit.At(life, x).Spr / spr - 1, toAnyF);

    /// <param name="recruitsPerSsb">Its median over the years: Fmed is the F at which it just replaces the stock.</param>
    public ReferenceSet Solve(double[] percentSpr, double recruitsPerSsb)
    {
        Equilibrium unfished = At(0);
        double slopeAtZero = YprSlope(0), fMax = LineSearch.FirstFall(x => YprSlope(x) / slopeAtZero, toLargestF);
        bool persists = unfished.Recruits > 0;
        double fCrash = persists ? FAtSpr(1 / curve!.Alpha) : double.NaN;
        double[] fSpr = [.. percentSpr.Select(percent => FAtSpr(percent / 100 * unfished.PerRecruit.Spr))];
        return new ReferenceSet(
            PerRecruit.At(life, 1),
            F01: LineSearch.FirstFall(x => YprSlope(x) / slopeAtZero - 0.1, toLargestF),
            fMax,
            FAtSpr(1 / recruitsPerSsb),
            fSpr,
            fCrash,
            persists ? curve!.Steepness(unfished.Ssb) : double.NaN,
            persists ? unfished : unfished with { Recruits = double.NaN },
            persists && FMsy(fMax, fCrash) is > 0 and var fMsy
                ? At(fMsy)
                : new(double.NaN, new(double.NaN, double.NaN, double.NaN), double.NaN))
        {
            SsbSpr = [.. fSpr.Select(f => At(f).Ssb is > 0 and var ssb ? ssb : double.NaN)],
        };
    }

    /// <summary>From no fishing to half as much again as the highest of the usual reference F.</summary>
    public Equilibrium[] YieldCurve(ReferenceSet points)
    {
        double widest =
            new[] { points.F01, points.Msy.F, points.FMed, points.FCrash }.Where(f => f * life.LargestF < LargestF).Append(1).Max();
        return [.. LineSearch.Grid(0, 1.5 * widest, 101).Select(At)];
    }

    private static double[] Multiples(LifeTable life, double largestF) =>
        [0, .. LineSearch.Grid(Math.Log(1e-3), Math.Log(largestF), 30).Select(logF => Math.Exp(logF) / life.LargestF)];

    /// <summary>A hockey stick's recruits are constant until the stock crashes, so its yield peaks at Fmax or just before that.</summary>
    private double FMsy(double fMax, double fCrash)
    {
        if (curve!.Shape == CurveShape.HockeyStick) return double.MinNumber(fMax, fCrash);
        double[] grid = LineSearch.Grid(0, double.MinNumber(fCrash, toLargestF[^1]), 40);
        double best = LineSearch.Minimum(x => -At(x).Yield, grid);
        return best < toLargestF[^1] * (1 - 1e-6) ? best : double.NaN;
    }

    /// <summary>By central differences, which are good to about one part in 10⁹ here.</summary>
    private double YprSlope(double x) => (PerRecruit.At(life, x + step).Ypr - PerRecruit.At(life, x - step).Ypr) / (2 * step);
}
