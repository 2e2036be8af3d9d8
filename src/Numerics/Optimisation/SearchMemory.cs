using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Numerics.Optimisation;

/// <summary>The Hessian at one search's optimum, kept as the first guess of the next, whose data differ a little.</summary>
internal sealed class SearchMemory
{
    /// <summary>With zeros for the axes that were not measured. It is empty until a search converges.</summary>
    public double[][] Hessian { get; private set; } = [];

    public void Keep(Optimum optimum)
    {
        if (!optimum.IsConverged || optimum.Curvature.Covariance is not { } covariance) return;
        int[] measured = [.. Enumerable.Range(0, covariance.Length).Where(i => covariance[i][i] > 0)];
        if (measured.Length == 0) return;
        Matrix<double> inverse =
            Matrix<double>.Build.Dense(measured.Length, measured.Length, (i, j) => covariance[measured[i]][measured[j]]).Inverse();
        Hessian = [.. covariance.Select(row => new double[row.Length])];
        for (int i = 0; i < measured.Length; i++)
        {
            for (int j = 0; j < measured.Length; j++) Hessian[measured[i]][measured[j]] = (inverse.At(i, j) + inverse.At(j, i)) / 2;
        }
    }
}
