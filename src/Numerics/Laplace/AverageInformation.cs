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
        Pack[][] mixed = objective.Density.MixedDerivatives(objective.States);
        foreach (Pack[] eight in mixed) objective.Factors.HalfSolve(eight);
        var products = new Pack[4];
        for (int eight = 0; eight < mixed.Length; eight++)
        {
            for (int i = eight * Packs.Lanes; i < axes.Count; i++)
            {
                if (i % 4 == 0) FourProducts(mixed[i / Packs.Lanes], i % Packs.Lanes, mixed[eight], products);
                for (int j = eight * Packs.Lanes; j <= i && j < (eight + 1) * Packs.Lanes; j++)
                {
                    (double a, double c) = (matrix[i][j], products[i % 4][j % Packs.Lanes]);
                    matrix[i][j] = matrix[j][i] = (axes[i].IsOfSpread, axes[j].IsOfSpread) switch
                    {
                        (false, false) => a - c,
                        (true, true) => a - c / 2,
                        _ => (a - c) / Math.Sqrt(2),
                    };
                }
            }
        }

        return matrix;
    }

    /// <summary>The dot products of four lanes of some packs with each lane of others. Four sums keep the processor busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourProducts(ReadOnlySpan<Pack> packs, int firstLane, ReadOnlySpan<Pack> others, Span<Pack> products)
    {
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Pack, double>(packs);
        Pack s0 = Pack.Zero, s1 = Pack.Zero, s2 = Pack.Zero, s3 = Pack.Zero;
        for (int i = 0, k = firstLane; i < others.Length; i++, k += Packs.Lanes)
        {
            Pack other = others[i];
            s0 = Packs.Fma(Vector512.Create(values[k]), other, s0);
            s1 = Packs.Fma(Vector512.Create(values[k + 1]), other, s1);
            s2 = Packs.Fma(Vector512.Create(values[k + 2]), other, s2);
            s3 = Packs.Fma(Vector512.Create(values[k + 3]), other, s3);
        }

        (products[0], products[1], products[2], products[3]) = (s0, s1, s2, s3);
    }
}
