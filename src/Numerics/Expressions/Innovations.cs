namespace ChubMackerel.Numerics.Expressions;

/// <summary>What is new in one of some correlated errors, given those before it, and the log SD of that.</summary>
internal readonly record struct Innovation(Expr Residual, Expr LogSd);

/// <summary>Correlated errors as independent innovations. Over their SDs, these are L⁻¹·e for the lower Cholesky factor L.</summary>
internal static class Innovations
{
    /// <summary>Elements i and j have correlation ρ^|i − j|: each depends on the one before it alone.</summary>
    public static Innovation[] Autoregressive(Expr[] errors, Expr[] logSds, (Expr Value, Expr Complement) correlation)
    {
        Expr rho = correlation.Value;
        Expr unexplained = correlation.Complement * (1 + rho); // 1 − ρ²
        return
        [
            new(errors[0], logSds[0]),
            .. Enumerable.Range(1, errors.Length - 1).Select(i => new Innovation(
                errors[i] - rho * Expr.Exp(logSds[i] - logSds[i - 1]) * errors[i - 1], LogConditionalSd(logSds[i], unexplained))),
        ];
    }

    /// <summary>
    /// Every pair has correlation ρ. Given the i standardised elements z before it, the next has mean k·Σz and variance (1 − ρ)(1 + k),
    /// where k = ρ/(1 + (i − 1)ρ).
    /// </summary>
    public static Innovation[] CompoundSymmetric(Expr[] errors, Expr[] logSds, (Expr Value, Expr Complement) correlation)
    {
        Expr rho = correlation.Value, sum = 0;
        var all = new Innovation[errors.Length];
        all[0] = new(errors[0], logSds[0]);
        for (int i = 1; i < errors.Length; i++)
        {
            sum += Expr.Exp(-logSds[i - 1]) * errors[i - 1];
            Expr k = rho / (1 + (i - 1) * rho);
            all[i] = new(errors[i] - k * Expr.Exp(logSds[i]) * sum, LogConditionalSd(logSds[i], correlation.Complement * (1 + k)));
        }

        return all;
    }

    /// <summary>For any covariance.</summary>
    public static Innovation[] Of(Expr[] errors, Func<int, int, Expr> covariance)
    {
        (Expr[][] slopes, Expr[] variances) = Factorise(errors.Length, covariance);
        var all = new Innovation[errors.Length];
        for (int i = 0; i < all.Length; i++)
        {
            all[i] = new(errors[i] - Expr.Sum(slopes[i].Select((slope, j) => slope * all[j].Residual)), 0.5 * Expr.Log(variances[i]));
        }

        return all;
    }

    /// <summary>The inverse of <see cref="Of"/>: the errors whose innovations are z times their SDs.</summary>
    public static double[] Errors(double[] z, Func<int, int, Expr> covariance)
    {
        (Expr[][] slopes, Expr[] variances) = Factorise(z.Length, covariance);
        double[] fresh = [.. z.Zip(variances, (unit, variance) => unit * Math.Sqrt(variance.Value))];
        return [.. fresh.Select((own, i) => own + slopes[i].Select((slope, j) => slope.Value * fresh[j]).Sum())];
    }

    /// <summary>Covariance = L·D·Lᵀ. It is asked only for the entries (i, j) with j ≤ i.</summary>
    private static (Expr[][] Slopes, Expr[] Variances) Factorise(int count, Func<int, int, Expr> covariance)
    {
        (var slopes, var variances) = (new Expr[count][], new Expr[count]);
        for (int i = 0; i < count; i++)
        {
            slopes[i] = new Expr[i];
            var left = new Expr[i + 1];
            for (int j = 0; j <= i; j++)
            {
                left[j] = covariance(i, j) - Expr.Sum(Enumerable.Range(0, j).Select(k => left[k] * slopes[j][k]));
                if (j < i) slopes[i][j] = left[j] / variances[j];
            }

            variances[i] = left[i];
        }

        return (slopes, variances);
    }

    /// <summary>
    /// log √(σ² × the unexplained share). An SD near 0 and a correlation near 1 can each be computed with, but not their product, so
    /// the variance v is taken as √(v² + 10⁻¹⁸). Above 10⁻⁵ that changes it by less than one part in 10⁸.
    /// </summary>
    private static Expr LogConditionalSd(Expr logSd, Expr unexplained) =>
        0.25 * Expr.Log(Expr.Square(Expr.Exp(2 * logSd) * unexplained) + 1e-18);
}
