using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ChubMackerel.Numerics;

internal readonly record struct WeightedPoint(double X, double Y, double Weight = 1);

/// <summary>A few weighted points that give any smooth curve g the same sum of squares as a great many do.</summary>
/// <remarks>
/// <code>Σ w·(y − g(x))² over all points = Scatter + Σ w·(y − g(x))² over these.</code>
/// Points with one x become their mean, which is exact for every g. If more than <see cref="Most"/> remain, they become the nodes
/// and weights of the Gauss rule of their x (Golub and Welsch), with y from their least-squares polynomial. That is exact for every
/// polynomial of degree below <see cref="Most"/>, and so to rounding error for exp(−k·x) while k times the range of x is under 30.
/// </remarks>
/// <param name="Points">In rising order of x.</param>
/// <param name="Scatter">The part of the sum of squares that no curve can remove.</param>
internal sealed record CondensedPoints(WeightedPoint[] Points, double Scatter)
{
    public const int Most = 32;

    /// <summary>Points are taken in this many at a time, so that the work stays in cache.</summary>
    private const int Batch = 1024;

    public static CondensedPoints Of(IEnumerable<WeightedPoint> points)
    {
        CondensedPoints means = MeansAtEachX([.. points]), condensed = means with { Points = [] };
        foreach (WeightedPoint[] batch in means.Points.Chunk(Batch))
        {
            condensed = condensed with { Points = [.. condensed.Points, .. batch] };
            if (condensed.Points.Length > Most) condensed = condensed.GaussRule();
        }

        return condensed;
    }

    public double SumOfSquares(Func<double, double> g) => Scatter + Points.Sum(p => p.Weight * Math.Pow(p.Y - g(p.X), 2));

    private static CondensedPoints MeansAtEachX(WeightedPoint[] points)
    {
        Array.Sort(Array.ConvertAll(points, point => point.X), points);
        (int count, double scatter) = (0, 0);
        foreach (WeightedPoint point in points)
        {
            if (count == 0 || points[count - 1].X != point.X)
            {
                points[count++] = point;
                continue;
            }

            WeightedPoint mean = points[count - 1];
            double share = point.Weight / (mean.Weight + point.Weight), gap = point.Y - mean.Y;
            scatter += mean.Weight * share * gap * gap;
            points[count - 1] = new(point.X, mean.Y + share * gap, mean.Weight + point.Weight);
        }

        return new CondensedPoints(points[..count], scatter);
    }

    /// <summary>
    /// Lanczos's process gives the orthonormal polynomials q of the points, and the Jacobi matrix of their recurrence. Its eigenvalues
    /// are the nodes, and each eigenvector holds √weight · q at its node.
    /// </summary>
    private CondensedPoints GaussRule()
    {
        double[] x = [.. Points.Select(p => p.X)], next = [.. Points.Select(p => Math.Sqrt(p.Weight))];
        double[] residual = [.. Points.Select((p, i) => next[i] * p.Y)], coefficients = new double[Most];
        double rootOfTotal = Math.Sqrt(Vectors.Dot(next, next)), norm = rootOfTotal;
        var jacobi = Matrix<double>.Build.Dense(Most, Most);
        var basis = new List<double[]>();

        // A norm that vanishes means that the values of x differ only by rounding, and fewer nodes serve.
        for (int k = 0; k < Most && (k == 0 || norm > 1e-14 * Vectors.MaxAbs(x)); k++)
        {
            var q = new double[x.Length];
            Vectors.AddScaled(q, 1 / norm, next, q);
            basis.Add(q);
            if (k > 0) jacobi[k, k - 1] = jacobi[k - 1, k] = norm;
            coefficients[k] = RemoveComponent(q, residual);
            for (int i = 0; i < x.Length; i++) next[i] = x[i] * q[i];
            jacobi[k, k] = RemoveComponent(q, next);
            if (k > 0) RemoveComponent(basis[k - 1], next);

            // The recurrence alone would soon lose orthogonality to rounding.
            foreach (double[] earlier in basis) RemoveComponent(earlier, next);
            norm = Math.Sqrt(Vectors.Dot(next, next));
        }

        Evd<double> eigen = jacobi.SubMatrix(0, basis.Count, 0, basis.Count).Evd(Symmetricity.Symmetric);
        (List<WeightedPoint> nodes, double scatter) = ([], Scatter + Vectors.Dot(residual, residual));
        for (int j = 0; j < basis.Count; j++)
        {
            double[] vector = eigen.EigenVectors.Column(j).ToArray();
            double root = rootOfTotal * vector[0], rootTimesY = Vectors.Dot(vector, coefficients);
            if (Math.Abs(root) > 1e-30) nodes.Add(new(eigen.EigenValues[j].Real, rootTimesY / root, root * root));
            else scatter += rootTimesY * rootTimesY;
        }

        return new CondensedPoints([.. nodes], scatter);
    }

    private static double RemoveComponent(double[] unit, double[] vector)
    {
        double component = Vectors.Dot(unit, vector);
        Vectors.AddScaled(vector, -component, unit, vector);
        return component;
    }
}
