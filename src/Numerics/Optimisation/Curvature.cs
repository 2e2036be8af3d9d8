using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ChubMackerel.Numerics.Optimisation;

/// <summary>What the Hessian of the nll says at a point: the parameters' covariance, or which of them stand in its way.</summary>
/// <param name="Covariance">The inverse Hessian, with zeros for the axes left out; null unless the Hessian is positive definite.</param>
/// <param name="Inert">Axes left out because the nll does not change along them, such as a correlation whose SDs are zero.</param>
/// <param name="Confounded">When the Hessian is not positive definite, the axes that make up its weakest direction.</param>
internal sealed record Curvature(double[][]? Covariance, int[] Inert, int[] Confounded)
{
    /// <summary>The accuracy of the gradients that are differenced, which the central point must have too.</summary>
    public const double Accuracy = 1e-11;

    /// <summary>How far from where it was measured, on the search scale, a Hessian is taken to hold.</summary>
    public const double Reach = 1e-3;

    /// <summary>Below this, a change of 10 on the search scale moves the nll by less than 0.001.</summary>
    private const double LeastCurvature = 1e-5;

    /// <summary>With the diagonal scaled to 1, a smaller eigenvalue cannot be told from the error of the differences.</summary>
    private const double LeastEigenvalue = 1e-5;

    /// <summary>Differences the exact gradient along the given axes.</summary>
    public static Curvature Measure(IObjective objective, SearchPoint point, int[] axes)
    {
        // A Hessian is symmetric, so asymmetry measures the error. Noise from a tiny SD calls for longer, central differences.
        double[][] hessian = Differences(objective, point, axes, step: 1e-5, central: false);
        if (!(Asymmetry(hessian) < 1e-4)) hessian = Differences(objective, point, axes, step: 1e-3, central: true);

        int[] all = [.. Enumerable.Range(0, axes.Length)];
        int[] broken = [.. all.Where(i => !double.IsFinite(Vectors.MaxAbs(hessian[i])) || hessian[i][i] <= -LeastCurvature)];
        int[] kept = [.. all.Where(i => !(Math.Abs(hessian[i][i]) < LeastCurvature))];
        int[] inert = [.. all.Except(kept).Select(i => axes[i])];
        if (broken.Length > 0) return new Curvature(null, inert, [.. broken.Select(i => axes[i])]);

        double[][] covariance = [.. point.X.Select(_ => new double[point.X.Length])];
        if (kept.Length == 0) return new Curvature(covariance, inert, []);

        double[] scale = [.. kept.Select(i => 1 / Math.Sqrt(hessian[i][i]))];
        Evd<double> eigen = Matrix<double>.Build
            .Dense(kept.Length, kept.Length, (i, j) => (hessian[kept[i]][kept[j]] + hessian[kept[j]][kept[i]]) / 2 * (scale[i] * scale[j]))
            .Evd(Symmetricity.Symmetric);
        if (!(eigen.EigenValues[0].Real > LeastEigenvalue))
        {
            Vector<double> weakest = eigen.EigenVectors.Column(0).PointwiseAbs();
            return new Curvature(null, inert, [.. kept.Where((_, i) => weakest[i] > weakest.Maximum() / 3).Select(i => axes[i])]);
        }

        // The rows of V·Λ^(−½), scaled back: their products are the entries of the inverse.
        double[] inverseRoots = [.. eigen.EigenValues.Select(eigenvalue => 1 / Math.Sqrt(eigenvalue.Real))];
        double[][] rows = [.. scale.Select((s, i) => inverseRoots.Select((root, k) => s * root * eigen.EigenVectors.At(i, k)).ToArray())];
        for (int i = 0; i < kept.Length; i++)
        {
            for (int j = 0; j < kept.Length; j++) covariance[axes[kept[i]]][axes[kept[j]]] = Vectors.Dot(rows[i], rows[j]);
        }

        return new Curvature(covariance, inert, []);
    }

    private static double[][] Differences(IObjective objective, SearchPoint point, int[] axes, double step, bool central)
    {
        return [.. axes.Select(axis =>
        {
            double[] above = GradientAt(axis, step), below = central ? GradientAt(axis, -step) : point.Gradient;
            return axes.Select(i => (above[i] - below[i]) / (central ? 2 * step : step)).ToArray();
        })];

        double[] GradientAt(int axis, double shift)
        {
            var gradient = new double[point.X.Length];
            if (!double.IsFinite(objective.Evaluate(point.With(axis, point.X[axis] + shift), gradient, Accuracy)))
            {
                Array.Fill(gradient, double.NaN);
            }

            return gradient;
        }
    }

    private static double Asymmetry(double[][] hessian)
    {
        double worst = 0;
        for (int i = 0; i < hessian.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                worst = Math.Max(worst, Math.Abs(hessian[i][j] - hessian[j][i]) / Math.Sqrt(Math.Abs(hessian[i][i] * hessian[j][j])));
            }
        }

        return worst;
    }
}
