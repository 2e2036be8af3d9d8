using ChubMackerel.Numerics.Banded;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>The marginal negative log likelihood by the Laplace approximation, and its exact gradient.</summary>
/// <remarks>
/// With û(θ) the mode of the n states and H = ∂²f/∂u∂u there,
/// <code>nll(θ) = f(û, θ) + ½ log det H − (n/2)·log 2π.</code>
/// The slopes of ½ log det H are those of t = ½ Σ W·H with W = H⁻¹ held constant, and only the entries of W inside the band are
/// needed. The mode moves by dû/dθ = −H⁻¹·∂²f/∂u∂θ, which changes t but not f. So with v = H⁻¹·∂t/∂u,
/// <code>d nll/dθ = ∂t/∂θ + ∂(f − vᵀ·∂f/∂u)/∂θ,   v held constant.</code>
/// Each evaluation starts from the mode of the last one that succeeded, and allocates nothing.
/// </remarks>
internal sealed class LaplaceObjective : IObjective, IDisposable
{
    /// <summary>The mode is followed through a longer change of any parameter in stages, as when an SD is fixed near zero.</summary>
    private const double LongestStage = 1.5;

    private readonly ModeFinder mode;
    private readonly double[] lastParameters;
    private readonly double[] lastStates;
    private readonly double[] stage;
    private readonly double[] v;
    private readonly double[] direction;
    private Sensitivities? tangent;

    /// <param name="start">Parameters at which the mode is easy to find, and a guess at it.</param>
    public LaplaceObjective(CompiledModel model, ModelData data, WarmStart start, CancellationToken cancellation)
    {
        Density = new JointDensity(model, data);
        mode = new ModeFinder(Density, cancellation);
        Covariance = new BandInverse(mode.Factors);
        (lastParameters, stage) = (new double[model.ParameterCount], new double[model.ParameterCount]);
        (lastStates, v, direction) = (new double[Density.StateCount], new double[Density.StateCount], new double[Density.StateCount]);
        Restore(start);
    }

    public JointDensity Density { get; }

    /// <summary>û, block after block. This and the next three describe the last evaluation, if it succeeded.</summary>
    public double[] States => lastStates;

    /// <summary>The factors of H.</summary>
    public BandMatrix Factors => mode.Factors;

    /// <summary>W = H⁻¹ inside the band: the states' covariance, given the parameters.</summary>
    public BandInverse Covariance { get; }

    /// <summary>v = H⁻¹·∂t/∂u: the mode less the mean of the states, to first order.</summary>
    public ReadOnlySpan<double> Skew => v;

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient, double accuracy)
    {
        if (TryFollowMode(x, accuracy))
        {
            Covariance.Update();
            Density.HalfTraceSlopes(mode.States, Covariance, v, gradient);
            mode.Factors.Solve(v, v);

            // The Newton step that the tolerance left over corrects both f and t to first order.
            Vectors.AddScaled(v, 1, mode.Step, direction);
            Density.AddAdjointSlopes(mode.States, direction, gradient);
            double leftOver = Vectors.Dot(v, mode.Gradient) + 0.5 * Vectors.Dot(mode.Step, mode.Gradient);
            double nll = mode.Value - leftOver + 0.5 * mode.Factors.LogDeterminant() - 0.5 * v.Length * Math.Log(2 * Math.PI);

            if (double.IsFinite(nll) && double.IsFinite(Vectors.MaxAbs(gradient)))
            {
                Vectors.AddScaled(mode.States, -1, mode.Step, mode.States);
                mode.States.CopyTo(lastStates, 0);
                x.CopyTo(lastParameters);
                return nll;
            }
        }

        mode.StartFrom(lastStates);
        return double.PositiveInfinity;
    }

    public double[][] GuessHessian(IReadOnlyList<SearchAxis> axes) => AverageInformation.Of(this, axes);

    public void ExpectNeighbours() => tangent = new Sensitivities(this);

    /// <summary>Changes to other data of the same length.</summary>
    public void Use(ModelData data)
    {
        Density.Use(data);
        tangent = null;
    }

    public WarmStart Save() => new([.. lastParameters], [.. lastStates]);

    public void Restore(WarmStart start)
    {
        tangent = null;
        start.Parameters.CopyTo(lastParameters, 0);
        start.States.CopyTo(lastStates, 0);
        mode.StartFrom(lastStates);
    }

    public void Dispose()
    {
        Covariance.Dispose();
        mode.Dispose();
        Density.Dispose();
    }

    private bool TryFollowMode(ReadOnlySpan<double> theta, double tolerance)
    {
        if (tangent?.DistanceTo(theta) <= 2 * Curvature.Reach)
        {
            tangent.Predict(theta, mode.States);
            Density.SetParameters(theta);
            return mode.TryFind(tolerance, isClose: true);
        }

        tangent = null;
        double distance = Vectors.MaxAbsDifference(theta, lastParameters);
        if (!double.IsFinite(distance)) return false;

        int stages = (int)Math.Min(Math.Ceiling(distance / LongestStage), 16);
        for (int s = stages > 1 ? 0 : 1; s < stages; s++)
        {
            for (int p = 0; p < stage.Length; p++) stage[p] = lastParameters[p] + (theta[p] - lastParameters[p]) * s / stages;
            Density.SetParameters(stage);
            if (!mode.TryFind(tolerance: 1e-2)) mode.StartFrom(lastStates);
        }

        Density.SetParameters(theta);
        return mode.TryFind(tolerance);
    }
}
