using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ChubMackerel.Numerics.Optimisation;

/// <summary>What the Hessian of the nll says at a point: the parameters' covariance, or which of them stand in its way.</summary>
/// <param name="Covariance">The inverse Hessian, with zeros for the axes left out; null unless the Hessian is positive definite.</param>
/// <param name="Inert">Axes left out because the nll does not change along them, such as a correlation whose SDs are zero.</param>
/// <param name="Confounded">When the Hessian is not positive definite, the axes that make up its weakest direction.</param>
internal sealed record Curvature(double[][]? Covariance, int[] Inert, int[] Confounded)
{
    /// <summary>The accuracy of the gradient at the point where a Hessian is measured.</summary>
    public const double Accuracy = 1e-11;

    /// <summary>How far from where it was measured, on the search scale, a Hessian is taken to hold.</summary>
    public const double Reach = 1e-3;

    private const double ShortStep = 1e-5, LongStep = 1e-3;

    /// <summary>Below this, a change of 10 on the search scale moves the nll by less than 0.001.</summary>
    private const double LeastCurvature = 1e-5;

    /// <summary>With the diagonal scaled to 1, a smaller eigenvalue cannot be told from the error of the differences.</summary>
    private const double LeastEigenvalue = 1e-5;

    /// <summary>That whose inverse is the covariance, with the same zeros.</summary>
    public double[][] Hessian { get; private init; } = [];

    /// <summary>Differences the exact gradient along the given axes. The objective must have been evaluated at the point last.</summary>
    public static Curvature Measure(IObjective objective, SearchPoint point, int[] axes)
    {
        objective.ExpectNeighbours();
        double[][] hessian = ForwardDifferences(objective, point, axes) ?? CentralDifferences(objective, point, axes);

        int[] all = [.. Enumerable.Range(0, axes.Length)];
        int[] broken = [.. all.Where(i => !double.IsFinite(Vectors.MaxAbs(hessian[i])) || hessian[i][i] <= -LeastCurvature)];
        int[] kept = [.. all.Where(i => !(Math.Abs(hessian[i][i]) < LeastCurvature))];
        int[] inert = [.. all.Except(kept).Select(i => axes[i])];
        if (broken.Length > 0) return new Curvature(null, inert, [.. broken.Select(i => axes[i])]);

        double[][] covariance = Zeros(), whole = Zeros();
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
            for (int j = 0; j < kept.Length; j++)
            {
                covariance[axes[kept[i]]][axes[kept[j]]] = Vectors.Dot(rows[i], rows[j]);
                whole[axes[kept[i]]][axes[kept[j]]] = (hessian[kept[i]][kept[j]] + hessian[kept[j]][kept[i]]) / 2;
            }
        }

        return new Curvature(covariance, inert, []) { Hessian = whole };

        double[][] Zeros() => Array.ConvertAll(point.X, _ => new double[point.X.Length]);
    }

    /// <summary>A Hessian is symmetric, so asymmetry measures the error. Null if that is too large, as it is beside a tiny SD.</summary>
    private static double[][]? ForwardDifferences(IObjective objective, SearchPoint point, int[] axes)
    {
        var hessian = new double[axes.Length][];
        for (int i = 0; i < axes.Length; i++)
        {
            hessian[i] = Slopes(GradientAt(objective, point, axes[i], ShortStep), point.Gradient, ShortStep, axes);
            for (int j = 0; j < i; j++)
            {
                if (!(Math.Abs(hessian[i][j] - hessian[j][i]) / Math.Sqrt(Math.Abs(hessian[i][i] * hessian[j][j])) < 1e-4)) return null;
            }
        }

        return hessian;
    }

    private static double[][] CentralDifferences(IObjective objective, SearchPoint point, int[] axes) => Array.ConvertAll(axes, axis =>
        Slopes(GradientAt(objective, point, axis, LongStep), GradientAt(objective, point, axis, -LongStep), 2 * LongStep, axes));

    private static double[] Slopes(double[] above, double[] below, double distance, int[] axes) =>
        Array.ConvertAll(axes, i => (above[i] - below[i]) / distance);

    /// <summary>The error allowed is about that of taking a difference for a derivative.</summary>
    private static double[] GradientAt(IObjective objective, SearchPoint point, int axis, double shift)
    {
        var gradient = new double[point.X.Length];
        double value = objective.Evaluate(point.With(axis, point.X[axis] + shift), gradient, accuracy: 1e-8);
        if (!double.IsFinite(value)) Array.Fill(gradient, double.NaN);
        return gradient;
    }
}
