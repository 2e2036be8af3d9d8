using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics.Evaluation;

/// <summary>log Γ and its first three derivatives, which are all that the Laplace approximation needs, for x above 0.</summary>
/// <remarks>Γ(x) = Γ(x + 10) / (x·(x + 1)·…·(x + 9)), and Stirling's series is exact to rounding from 10 on.</remarks>
internal static class GammaPacks
{
    private const int Shift = 10;

    /// <summary>The Bernoulli numbers B₂, B₄, … B₁₄.</summary>
    private static readonly double[] Bernoulli = [1 / 6.0, -1 / 30.0, 1 / 42.0, -1 / 30.0, 5 / 66.0, -691 / 2730.0, 7 / 6.0];

    /// <summary>For each order, the coefficients of its series in 1/z².</summary>
    private static readonly double[][] Series =
    [
        [.. Bernoulli.Select((b, k) => b / ((2 * k + 2) * (2 * k + 1)))],
        [.. Bernoulli.Select((b, k) => b / (2 * k + 2))],
        Bernoulli,
        [.. Bernoulli.Select((b, k) => b * (2 * k + 3))],
    ];

    /// <param name="order">Of the derivative, from 0 to 3.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void LogGamma(int order, in Pack argument, out Pack result)
    {
        Pack x = argument, z = x + Vector512.Create((double)Shift), inverse = Pack.One / z, square = inverse * inverse;
        Pack series = Pack.Zero, steps = order == 0 ? Pack.One : Pack.Zero, half = Vector512.Create(0.5), logZ = Pack.Zero;
        double[] coefficients = Series[order];
        for (int k = coefficients.Length - 1; k >= 0; k--) series = Packs.Fma(series, square, Vector512.Create(coefficients[k]));
        for (int i = 0; i < Shift; i++, x += Pack.One)
        {
            // Each factor is taken over z, so that their product cannot overflow.
            Pack term = order == 0 ? x * inverse : Pack.One / x;
            steps = order == 0 ? steps * term : steps + (order == 1 ? term : order == 2 ? term * term : term * term * term);
        }

        if (order <= 1) Packs.Log(in z, out logZ);
        if (order == 0) Packs.Log(in steps, out steps);
        result = order switch
        {
            0 => (argument - half) * logZ - z + Vector512.Create(0.9189385332046728) + series * inverse - steps,
            1 => logZ - half * inverse - series * square - steps,
            2 => inverse + half * square + series * square * inverse + steps,
            _ => -(square + square * inverse + series * square * square + 2 * steps),
        };
    }
}
