using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>log N is normal about its expected value, with SD ω.</summary>
internal sealed class NumbersTerm(SamScope scope)
{
    private readonly SamStructure structure = scope.Structure;

    public Expr Density()
    {
        Expr later = scope.Switch((_, year) => year > 0);
        return Expr.Sum(scope.ThisYear.Ages.Select(age => structure.InitialStates
            ? Density(
                1, later * Residual(age) + (1 - later) * (scope.ThisYear.LogN(age) - scope.Theta.Link(ParameterKind.InitialN, age)), age)
            : Density(later, Residual(age), age)));
    }

    public double DrawError(int age, RandomStream random) => Expr.Exp(LogSd(age)).Value * random.NextHeavyTailed(HeavyShare(age));

    public Expr Residual(int age) => scope.ThisYear.LogN(age) - Mean(age);

    /// <summary>
    /// The centre of log N. It lies below the equation's by ω²/2 if that gives the mean of N, and above by ω² if its mode.
    /// </summary>
    public Expr Mean(int age) =>
        Equation(age) + SamSettings.ShiftOf(age == 0 ? structure.RecruitmentCentre : structure.SurvivalCentre) * Expr.Exp(2 * LogSd(age));

    private Expr Density(Expr on, Expr residual, int age) => Densities.HeavyTailed(on, new(residual, LogSd(age)), HeavyShare(age));

    /// <summary>Recruitment (equation 1), survival (equation 2) and the plus group (equation 3).</summary>
    private Expr Equation(int age) =>
        age == 0 ? ExpectedLogRecruits()
        : age < structure.Ages - 1 || !structure.HasPlusGroup ? scope.LastYear.LogSurvivors(age - 1)
        : Expr.Log(Expr.Exp(scope.LastYear.LogSurvivors(age - 1)) + Expr.Exp(scope.LastYear.LogSurvivors(age)));

    private double HeavyShare(int age) => structure.HeavyN is [] ? 0 : structure.HeavyN[age];

    private Expr LogSd(int age) => scope.Theta.Link(ParameterKind.NSd, structure.NSdOfAge[age]);

    /// <summary>With autocorrelation, φ × last year's deviation is added. The first year's counts as 0, but for an AR(1) level.</summary>
    private Expr ExpectedLogRecruits()
    {
        bool isAr1 = structure.Level == RecruitmentLevel.Ar1;
        if (!structure.RecruitmentAutocorrelation && !isAr1) return MedianLogRecruits(lag: 0);
        Expr carries = isAr1 ? 1 : scope.Switch((_, year) => year > 1);
        return MedianLogRecruits(lag: 0) + scope.Theta.Phi * carries * (scope.LastYear.LogN(0) - MedianLogRecruits(lag: 1));
    }

    /// <summary>
    /// A curve takes the SSB of the year in which the recruits were spawned, or of the first year if they were spawned before it. A
    /// random walk centres on the year before.
    /// </summary>
    private Expr MedianLogRecruits(int lag)
    {
        if (structure.Curve is not { } curve)
        {
            return structure.Level == RecruitmentLevel.RandomWalk ? scope.YearsAgo(lag + 1).LogN(0) : LevelOfPeriod(lag);
        }

        int spawned = lag + structure.RecruitmentAge;
        Expr logAlpha = scope.Theta.Link(ParameterKind.Alpha), ssb = scope.YearsAgo(spawned).Ssb;
        if (curve != CurveShape.HockeyStick || ssb.IsConstant)
        {
            return curve.LogRecruits(logAlpha, scope.Theta.Beta, scope.Theta.Further, ssb);
        }

        // log α + min(log S, log β). Which is the lesser is data, kept true by the kinks.
        Expr below = scope.Column((data, year) => data.Kinks.BelowBreak(Math.Max(0, year - spawned)));
        return logAlpha + below * Expr.Log(ssb) + (1 - below) * Expr.Log(scope.Theta.Beta);
    }

    private Expr LevelOfPeriod(int lag) => Expr.Sum(Enumerable.Range(0, structure.Periods).Select(period =>
        scope.Theta.Link(ParameterKind.MeanRecruits, period)
        * scope.Switch((data, year) => data.Settings.PeriodOf(data.Stock.Years.First + year - lag) == period)));
}
