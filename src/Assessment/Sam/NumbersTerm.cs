using ChubMackerel.Assessment.Fits;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>log N is normal about its expected value, with SD ω.</summary>
internal sealed class NumbersTerm(SamScope scope)
{
    private readonly SamStructure structure = scope.Structure;

    public Expr Density()
    {
        Expr afterFirstYear = scope.Switch((_, year) => year > 0);
        return Expr.Sum(scope.ThisYear.Ages.Select(age => Densities.Normal(afterFirstYear, Residual(age), LogSd(age))));
    }

    public double DrawError(int age, RandomStream random) => Expr.Exp(LogSd(age)).Value * random.NextNormal();

    public Expr Residual(int age) => scope.ThisYear.LogN(age) - Mean(age);

    /// <summary>Recruitment (equation 1), survival (equation 2) and the plus group (equation 3).</summary>
    public Expr Mean(int age) =>
        age == 0 ? ExpectedLogRecruits()
        : age < structure.Ages - 1 || !structure.HasPlusGroup ? scope.LastYear.LogSurvivors(age - 1)
        : Expr.Log(Expr.Exp(scope.LastYear.LogSurvivors(age - 1)) + Expr.Exp(scope.LastYear.LogSurvivors(age)));

    private Expr LogSd(int age) => scope.Theta.Link(ParameterKind.NSd, structure.NSdOfAge[age]);

    /// <summary>With autocorrelation, φ × last year's deviation is added. The first year's deviation counts as 0.</summary>
    private Expr ExpectedLogRecruits()
    {
        if (!structure.RecruitmentAutocorrelation) return MedianLogRecruits(lag: 0);
        Expr afterSecondYear = scope.Switch((_, year) => year > 1);
        return MedianLogRecruits(lag: 0) + scope.Theta.Phi * afterSecondYear * (scope.LastYear.LogN(0) - MedianLogRecruits(lag: 1));
    }

    /// <summary>
    /// A curve takes the SSB of the year in which the recruits were spawned, or of the first year if they were spawned before it. A
    /// random walk centres on the year before.
    /// </summary>
    private Expr MedianLogRecruits(int lag) => structure.Curve is { } curve
        ? curve.LogRecruits(
            scope.Theta.Link(ParameterKind.Alpha), scope.Theta.Beta, scope.Theta.Further,
            scope.YearsAgo(lag + structure.RecruitmentAge).Ssb)
        : scope.YearsAgo(lag + 1).LogN(0);
}
