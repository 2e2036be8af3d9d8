using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ChubMackerel.Numerics.Randomness;

/// <summary>Draws A·z from independent standard normals z, and so has mean 0 and covariance A·Aᵀ.</summary>
/// <param name="Rows">Those of A. A short one ends in zeros.</param>
internal sealed record CorrelatedNormals(double[][] Rows)
{
    /// <summary>A variable whose SD is not above 0 stays at 0.</summary>
    public static CorrelatedNormals Of(double[] sd, double[][] correlation)
    {
        Evd<double> eigen = Matrix<double>.Build
            .Dense(sd.Length, sd.Length, (i, j) => i == j ? 1 : sd[i] > 0 && sd[j] > 0 ? correlation[Math.Min(i, j)][Math.Max(i, j)] : 0)
            .Evd(Symmetricity.Symmetric);
        double[] roots = [.. eigen.EigenValues.Select(value => Math.Sqrt(Math.Max(0, value.Real)))];
        return new([.. sd.Select((s, i) => roots.Select((root, k) => s > 0 ? s * root * eigen.EigenVectors.At(i, k) : 0).ToArray())]);
    }

    public double[] Next(RandomStream random)
    {
        double[] z = [.. Rows.Select(_ => random.NextNormal())];
        return [.. Rows.Select(row => Vectors.Dot(row, z))];
    }
}
