using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Growth;

/// <summary>The von Bertalanffy growth curve.</summary>
/// <param name="Linf">L∞, the asymptotic length.</param>
/// <param name="K">The growth coefficient, per year.</param>
/// <param name="T0">The age in years at which the curve has length 0.</param>
internal readonly record struct VonBertalanffy(double Linf, double K, double T0)
{
    /// <summary>L(t) = L∞ · (1 − exp(−K · (t − t0))).</summary>
    public static Expr Length(Expr linf, Expr k, Expr t0, Expr age) => linf * (1 - Expr.Exp(-k * (age - t0)));

    public static VonBertalanffy FromLinks(ReadOnlySpan<double> links) => new(Math.Exp(links[0]), Math.Exp(links[1]), links[2]);

    public double LengthAt(double age) => Length(Linf, K, T0, age).Value;

    /// <summary>log L∞, log K and t0: the scale of the search, the random effects and every covariance.</summary>
    public double[] Links() => [Math.Log(Linf), Math.Log(K), T0];
}
