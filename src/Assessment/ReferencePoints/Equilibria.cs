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
    public IEnumerable<KeyValuePair<string, double>> ReferenceValues(double[] sprTargets) => new[]
        {
            (Amount.SsbMsy, Msy.Ssb), (Amount.Ssb0, Unfished.Ssb), (Amount.Msy, Msy.Yield), (Amount.FMsy, Msy.F), (Amount.F01, F01),
            (Amount.FMed, FMed),
            (Amount.FMax, FMax),
        }
        .Concat(sprTargets.Select(Amount.FSpr).Zip(FSpr)).Concat(sprTargets.Select(Amount.SsbSpr).Zip(SsbSpr))
        .Select(mark => KeyValuePair.Create(mark.Item1, mark.Item2));
}

/// <summary>Solves for reference points. Each is found when it is first asked for, since a replicate may need only one.</summary>
/// <param name="curve">Null if it has no density dependence, and so no equilibrium.</param>
internal class Equilibria(LifeTable life, RecruitmentCurve? curve)
{
    /// <summary>A yield that still rises when the largest F at age is this high has no maximum.</summary>
    public const double LargestF = 10;

    /// <summary>0, and then the largest F at age from 0.001 to 10, and to 1,000 for roots of SPR.</summary>
    private static readonly double[] UsualRates = Rates(LargestF), AnyRates = Rates(100 * LargestF);

    private static readonly double[] CoarseRates = [0.01, 0.03, 0.1, 0.3, 1, 3, LargestF];

    private readonly double largestCurrentF = life.LargestF;
    private double? fMax, fCrash;

    /// <summary>Whether Fmsy is sought on a coarse grid first. That is for the thousands of replicates with a curve of their own.</summary>
    public bool IsQuick { get; init; }

    /// <summary>Whether the stock replaces itself when it is not fished.</summary>
    public bool Persists => Unfished.Recruits > 0;

    public double FMax => fMax ??= FAtYprSlope(shareOfFirst: 0);

    public double F01 => FAtYprSlope(shareOfFirst: 0.1);

    public double FCrash => fCrash ??= Persists ? FAtSpr(1 / curve!.Shape.MostPerSsb(curve)) : double.NaN;

    public double Ssb0 => Persists ? Unfished.Ssb : double.NaN;

    public Equilibrium Msy => field ??= Persists && FMsy() is > 0 and var f
        ? At(f)
        : new(double.NaN, new(double.NaN, double.NaN, double.NaN), double.NaN);

    /// <summary>The multiples of current F among which the peak of a yield is sought.</summary>
    protected double[] UsualMultiples => field ??= Multiples(UsualRates);

    private double[] AnyMultiples => field ??= Multiples(AnyRates);

    private Equilibrium Unfished => field ??= At(0);

    public virtual Equilibrium At(double multiple)
    {
        PerRecruit each = PerRecruit.At(life, multiple);
        return new Equilibrium(multiple, each, curve?.EquilibriumRecruits(each.Spr) ?? double.NaN);
    }

    /// <summary>The F at which each recruit gives this much SSB.</summary>
    public double FAtSpr(double spr) => LineSearch.FirstFall(x => PerRecruit.At(life, x).Spr / spr - 1, AnyMultiples);

    public double FAtPercentSpr(double percent) => FAtSpr(percent / 100 * PerRecruit.At(life, 0).Spr);

    /// <summary>NaN if the stock dies out at that F.</summary>
    public double SsbAt(double multiple) => At(multiple).Ssb is > 0 and var ssb ? ssb : double.NaN;

    /// <param name="recruitsPerSsb">Its median over the years: Fmed is the F at which it just replaces the stock.</param>
    public ReferenceSet Solve(double[] percentSpr, double recruitsPerSsb)
    {
        double[] fSpr = [.. percentSpr.Select(FAtPercentSpr)];
        return new ReferenceSet(
            Current: PerRecruit.At(life, 1),
            F01,
            FMax,
            FMed: FAtSpr(1 / recruitsPerSsb),
            fSpr,
            FCrash,
            Steepness: Persists ? curve!.Steepness(Unfished.Ssb) : double.NaN,
            Persists ? Unfished : Unfished with { Recruits = double.NaN },
            Msy)
        {
            SsbSpr = [.. fSpr.Select(SsbAt)],
        };
    }

    /// <summary>From no fishing to half as much again as the highest of the usual reference F.</summary>
    public Equilibrium[] YieldCurve(ReferenceSet points)
    {
        double widest =
            new[] { points.F01, points.Msy.F, points.FMed, points.FCrash }.Where(f => f * life.LargestF < LargestF).Append(1).Max();
        return [.. LineSearch.Grid(0, 1.5 * widest, 101).Select(At)];
    }

    /// <summary>A hockey stick's recruits are constant until the stock crashes, so its yield peaks at Fmax or just before that.</summary>
    protected virtual double FMsy() => curve!.Shape == CurveShape.HockeyStick
        ? double.MinNumber(FMax, FCrash)
        : QuickPeak() ?? PeakOfYield(LineSearch.Grid(0, double.MinNumber(FCrash, UsualMultiples[^1]), 40));

    /// <summary>NaN if the yield still rises at the largest F.</summary>
    protected double PeakOfYield(double[] multiples)
    {
        double best = LineSearch.Minimum(x => -At(x).Yield, multiples);
        return best < UsualMultiples[^1] * (1 - 1e-6) ? best : double.NaN;
    }

    private static double[] Rates(double largestF) => [0, .. LineSearch.Grid(Math.Log(1e-3), Math.Log(largestF), 30).Select(Math.Exp)];

    /// <summary>Null unless the peak lies well inside the grid.</summary>
    private double? QuickPeak()
    {
        if (!IsQuick) return null;
        double best = LineSearch.Minimum(x => -At(x).Yield, Multiples(CoarseRates), sections: 32);
        return best * largestCurrentF is > 0.03 and < 0.9 * LargestF ? best : null;
    }

    private double[] Multiples(double[] rates) => Array.ConvertAll(rates, rate => rate / largestCurrentF);

    private double FAtYprSlope(double shareOfFirst)
    {
        double first = YprSlope(0);
        return LineSearch.FirstFall(x => YprSlope(x) / first - shareOfFirst, UsualMultiples);
    }

    /// <summary>By central differences, which are good to about one part in 10⁹ here.</summary>
    private double YprSlope(double x)
    {
        double step = 1e-5 / largestCurrentF;
        return (PerRecruit.At(life, x + step).Ypr - PerRecruit.At(life, x - step).Ypr) / (2 * step);
    }
}
