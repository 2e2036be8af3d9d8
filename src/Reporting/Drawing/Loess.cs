using MathNet.Numerics.Distributions;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>Cleveland's local regression with R's defaults: a quadratic, with tricube weights over the nearest 75% of the points.</summary>
/// <remarks>
/// The curve is linear in the data, ŷ = L·y. The error variance is s² = Σ(y − ŷ)² / δ with δ = Σ(I − L)², and the standard error
/// at point i is s·√(Σⱼ Lᵢⱼ²).
/// </remarks>
/// <param name="Freedom">δ, the degrees of freedom of the errors.</param>
internal sealed record Loess(double[] X, double[] Curve, double[] Se, double Freedom)
{
    /// <summary>With fewer, the curve passes through nearly every point.</summary>
    public const int FewestPoints = 8;

    private const double Span = 0.75;

    /// <summary>Points whose y is undefined are left out. Null if too few remain.</summary>
    /// <param name="xs">Distinct, in rising order.</param>
    public static Loess? Fit(double[] xs, double[] ys)
    {
        double[] x = [.. xs.Where((_, i) => double.IsFinite(ys[i]))], y = Array.FindAll(ys, double.IsFinite);
        (int n, int near) = (x.Length, (int)(Span * x.Length));
        if (n < FewestPoints) return null;
        double[] curve = new double[n];
        double[] se = new double[n];
        double squares = 0;
        double freedom = 0;
        for (int i = 0, first = 0; i < n; i++)
        {
            while (first + near < n && x[first + near] - x[i] < x[i] - x[first]) first++;
            double[] row = Weights(x.AsSpan(first, near), x[i]);
            for (int j = 0; j < near; j++) (curve[i], se[i]) = (curve[i] + row[j] * y[first + j], se[i] + row[j] * row[j]);
            squares += (y[i] - curve[i]) * (y[i] - curve[i]);
            freedom += 1 - 2 * row[i - first] + se[i];
        }

        return new Loess(x, curve, Array.ConvertAll(se, sum => Math.Sqrt(sum * squares / freedom)), freedom);
    }

    /// <summary>The ends of the curve's 95% interval.</summary>
    public (double[] Lower, double[] Upper) Interval()
    {
        double t = Freedom > 0.5 ? StudentT.InvCDF(0, 1, Freedom, 0.975) : double.NaN;
        return ([.. Curve.Select((y, i) => y - t * Se[i])], [.. Curve.Select((y, i) => y + t * Se[i])]);
    }

    /// <summary>A row of L: the first row of the inverse of the weighted moments, applied to w·(1, u, u²).</summary>
    private static double[] Weights(ReadOnlySpan<double> x, double at)
    {
        double reach = Math.Max(at - x[0], x[^1] - at);
        (double[] w, double[] m) = (new double[x.Length], new double[5]);
        for (int j = 0; j < x.Length; j++)
        {
            double u = (x[j] - at) / reach, near = 1 - Math.Abs(u * u * u), term = w[j] = near * near * near;
            for (int power = 0; power < m.Length; power++, term *= u) m[power] += term;
        }

        double a = m[2] * m[4] - m[3] * m[3];
        double b = m[2] * m[3] - m[1] * m[4];
        double c = m[1] * m[3] - m[2] * m[2];
        for (int j = 0; j < x.Length; j++)
        {
            double u = (x[j] - at) / reach;
            w[j] *= (a + u * (b + u * c)) / (a * m[0] + b * m[1] + c * m[2]);
        }

        return w;
    }
}
