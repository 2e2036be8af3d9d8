namespace ChubMackerel.Numerics.Expressions;

/// <summary>Negative log normal densities, with their 2π. Each takes a 0/1 switch, and is 0 where that is 0.</summary>
internal static class Densities
{
    private static readonly double HalfLogTwoPi = 0.5 * Math.Log(2 * Math.PI);

    /// <summary>r²/(2σ²) + log σ + ½ log 2π.</summary>
    public static Expr Normal(Expr on, Expr residual, Expr logSd) =>
        0.5 * Expr.Exp(-2 * logSd) * on * Expr.Square(residual) + on * (logSd + HalfLogTwoPi);

    /// <summary>A multivariate normal whose elements i and j have correlation ρ^|i − j|: each is normal, given the one before it.</summary>
    public static Expr Autoregressive(Expr on, Expr[] residuals, Expr[] logSds, (Expr Value, Expr Complement) correlation)
    {
        Expr rho = correlation.Value;
        Expr unexplained = correlation.Complement * (1 + rho); // 1 − ρ²
        return Normal(on, residuals[0], logSds[0]) + Expr.Sum(Enumerable.Range(1, residuals.Length - 1).Select(i =>
            Normal(
                on,
                residuals[i] - rho * Expr.Exp(logSds[i] - logSds[i - 1]) * residuals[i - 1],
                LogConditionalSd(logSds[i], unexplained))));
    }

    /// <summary>
    /// A multivariate normal with correlation ρ for every pair. Given the i standardised elements z before it, the next has mean
    /// k·Σz and variance (1 − ρ)(1 + k), where k = ρ/(1 + (i − 1)ρ).
    /// </summary>
    public static Expr CompoundSymmetric(Expr on, Expr[] residuals, Expr[] logSds, (Expr Value, Expr Complement) correlation)
    {
        Expr rho = correlation.Value;
        Expr density = Normal(on, residuals[0], logSds[0]), sum = 0;
        for (int i = 1; i < residuals.Length; i++)
        {
            sum += Expr.Exp(-logSds[i - 1]) * residuals[i - 1];
            Expr k = rho / (1 + (i - 1) * rho);
            Expr unexplained = correlation.Complement * (1 + k);
            density += Normal(on, residuals[i] - k * Expr.Exp(logSds[i]) * sum, LogConditionalSd(logSds[i], unexplained));
        }

        return density;
    }

    /// <summary>
    /// log √(σ² × the unexplained share). An SD near 0 and a correlation near 1 can each be computed with, but not their product, so
    /// the variance v is taken as √(v² + 10⁻¹⁸). Above 10⁻⁵ that changes it by less than one part in 10⁸.
    /// </summary>
    private static Expr LogConditionalSd(Expr logSd, Expr unexplained) =>
        0.25 * Expr.Log(Expr.Square(Expr.Exp(2 * logSd) * unexplained) + 1e-18);
}
