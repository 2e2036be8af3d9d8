using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Optimisation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>How the mode moves with the parameters at one point: dû/dθ = −H⁻¹·∂²f/∂u∂θ, from one factorisation.</summary>
internal sealed class Sensitivities
{
    /// <summary>For each eight parameters, −dû/dθ of each state, a parameter in each lane.</summary>
    private readonly Pack[][] packs;

    private readonly WarmStart at;

    /// <summary>At the point where the objective was last evaluated.</summary>
    public Sensitivities(LaplaceObjective objective)
    {
        at = objective.Save();
        packs = objective.Density.MixedDerivatives(at.States);
        foreach (Pack[] eight in packs) objective.Factors.Solve(eight);
    }

    /// <summary>How far some parameters are from this point's.</summary>
    public double DistanceTo(ReadOnlySpan<double> theta) => Vectors.MaxAbsDifference(theta, at.Parameters);

    /// <summary>The mode at nearby parameters, to first order.</summary>
    public void Predict(ReadOnlySpan<double> theta, Span<double> states)
    {
        at.States.CopyTo(states);
        for (int p = 0; p < theta.Length; p++) Move(p, theta[p] - at.Parameters[p], states);
    }

    /// <summary>Moves the last states as a change in one parameter moves the mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(int parameter, double change, Span<double> states)
    {
        if (change == 0) return;
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Pack, double>(packs[parameter / Packs.Lanes].AsSpan(^states.Length));
        for (int i = 0, k = parameter % Packs.Lanes; i < states.Length; i++, k += Packs.Lanes) states[i] -= change * values[k];
    }

    /// <summary>−∇gᵀ·dû/dθ, for a quantity g of some consecutive states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Chain(ReadOnlySpan<double> slopes, int firstState, Span<double> byParameter)
    {
        for (int eight = 0; eight < packs.Length; eight++)
        {
            Pack sum = Pack.Zero;
            for (int i = 0; i < slopes.Length; i++) sum = Packs.Fma(Vector512.Create(slopes[i]), packs[eight][firstState + i], sum);
            for (int p = eight * Packs.Lanes; p < Math.Min(byParameter.Length, (eight + 1) * Packs.Lanes); p++)
            {
                byParameter[p] = sum[p % Packs.Lanes];
            }
        }
    }
}
