using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Optimisation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>A guess at the Hessian of the nll that costs about one evaluation, where measuring it costs one for each parameter.</summary>
/// <remarks>
/// Let A = ∂²f/∂θ∂θ and C = ∂²f/∂θ∂u·H⁻¹·∂²f/∂u∂θ. In a linear normal model the Hessian among the parameters of the means is A − C. Among
/// log SDs, the average of the observed and the expected information is A − C/2 (Gilmour, Thompson and Cullis 1995). Between the two kinds,
/// (A − C)/√2 keeps the whole positive. It affects speed only.
/// </remarks>
internal static class AverageInformation
{
    /// <summary>At the point where the objective was last evaluated.</summary>
    public static double[][] Of(LaplaceObjective objective, IReadOnlyList<SearchAxis> axes)
    {
        double[][] matrix = [.. axes.Select(_ => new double[axes.Count])];
        objective.Density.AddParameterCurvature(objective.States, matrix);
        var solved = new Pack[objective.States.Length];
        var mixed = new Pack[Packs.RoundUp(axes.Count) / Packs.Lanes][];
        for (int eight = 0; eight < mixed.Length; eight++) mixed[eight] = new Pack[solved.Length];
        objective.Density.AddMixedDerivatives(objective.States, mixed);
        for (int first = 0; first < axes.Count; first += Packs.Lanes)
        {
            mixed[first / Packs.Lanes].CopyTo(solved, 0);
            objective.Factors.Solve(solved);
            for (int i = first; i < axes.Count; i++)
            {
                Pack c = Products(mixed[i / Packs.Lanes], i % Packs.Lanes, solved);
                for (int j = first; j <= i && j < first + Packs.Lanes; j++)
                {
                    matrix[i][j] = matrix[j][i] = (axes[i].IsOfSpread, axes[j].IsOfSpread) switch
                    {
                        (false, false) => matrix[i][j] - c[j - first],
                        (true, true) => matrix[i][j] - c[j - first] / 2,
                        _ => (matrix[i][j] - c[j - first]) / Math.Sqrt(2),
                    };
                }
            }
        }

        return matrix;
    }

    /// <summary>The dot product of one lane of some packs with each lane of others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Pack Products(Pack[] packs, int lane, Pack[] others)
    {
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Pack, double>(packs.AsSpan());
        Pack sum = Pack.Zero;
        for (int i = 0; i < others.Length; i++) sum = Packs.Fma(Vector512.Create(values[i * Packs.Lanes + lane]), others[i], sum);
        return sum;
    }
}
