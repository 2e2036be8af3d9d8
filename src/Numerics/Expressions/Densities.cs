namespace ChubMackerel.Numerics.Expressions;

/// <summary>Negative log densities, with every constant. Each takes a 0/1 switch, and is 0 where that is 0.</summary>
internal static class Densities
{
    private static readonly double HalfLogTwoPi = 0.5 * Math.Log(2 * Math.PI);

    /// <summary>r²/(2σ²) + log σ + ½ log 2π.</summary>
    public static Expr Normal(Expr on, Expr residual, Expr logSd)
    {
        residual.Graph?.MarkResidual(residual);
        return 0.5 * Expr.Exp(-2 * logSd) * on * Expr.Square(residual) + on * (logSd + HalfLogTwoPi);
    }

    /// <summary>A normal, of which a share is replaced by Student's t with 3 degrees of freedom and the same scale.</summary>
    public static Expr HeavyTailed(Expr on, Innovation error, double share)
    {
        if (share == 0) return Normal(on, error.Residual, error.LogSd);
        error.Residual.Graph?.MarkResidual(error.Residual);
        Expr square = Expr.Square(on * error.Residual * Expr.Exp(-error.LogSd));
        Expr normal = Expr.Exp(-0.5 * square - HalfLogTwoPi), student = 6 * Math.Sqrt(3) / Math.PI / Expr.Square(3 + square);
        return on * (error.LogSd - Expr.Log((1 - share) * normal + share * student));
    }

    /// <summary>The beta distribution with mean p and precision k, at a value v that is given as log v and log(1 − v).</summary>
    public static Expr Beta(Expr on, Expr logValue, Expr logComplement, Expr logitMean, Expr precision)
    {
        Expr a = precision * Expr.InverseLogit(logitMean), b = precision * Expr.InverseLogit(-logitMean);
        return on * (Expr.LogGamma(a) + Expr.LogGamma(b) - Expr.LogGamma(precision) - (a - 1) * logValue - (b - 1) * logComplement);
    }
}
