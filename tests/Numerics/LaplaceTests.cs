using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Tests.Numerics;

public class LaplaceTests
{
    /// <summary>u[t] = φ·u[t − lag] + normal(0, σ), with no carry-over in the first `lag` years; y[t] = μ + u[t] + normal(0, τ).</summary>
    [Theory, InlineData(1, 1), InlineData(9, 1), InlineData(72, 2), InlineData(73, 3), InlineData(150, 5)]
    public void Laplace_is_exact_on_a_linear_Gaussian_model(int years, int lag)
    {
        var random = new Random(years);
        Vector<double> y = Vector<double>.Build.Dense(years, _ => 3 * random.NextDouble());
        double[] theta = [0.6, Math.Log(0.5), Math.Log(0.3), 1.2];

        var trace = new ModelTrace<Vector<double>>(statesPerBlock: 1, parameters: 4);
        Expr u = trace.State(0), carries = trace.Column((_, t) => t >= lag ? 1 : 0);
        Expr density = Normal(u - trace.Parameters[0] * carries * trace.State(0, lag), trace.Parameters[1])
            + Normal(trace.Column((data, t) => data[t]) - trace.Parameters[3] - u, trace.Parameters[2]);
        using var objective = new LaplaceObjective(
            new CompiledModel(trace, density, [u, Expr.Exp(u)], []),
            trace.DataReader()(y, years),
            new WarmStart(theta, new double[years]),
            CancellationToken.None);
        var gradient = new double[4];
        double nll = objective.Evaluate(theta, gradient, 1e-10);

        // Only μ is uncertain, with variance 0.04.
        double[][] covariance = [.. theta.Select((_, i) => theta.Select((_, j) => i == 3 && j == 3 ? 0.04 : 0).ToArray())];
        QuantityEstimates[] estimates = Uncertainty.OfQuantities(objective, covariance);

        Matrix<double> prior = Prior(theta), gain = prior * Marginal(theta).Inverse();
        Vector<double> mean = gain * (y - theta[3]), variance = (prior - gain * prior).Diagonal();
        Expect.Close(Exact(theta), nll, 1e-12);
        Expect.Close(
            Enumerable.Range(0, 4).Select(i => (Exact(Moved(i, 1e-5)) - Exact(Moved(i, -1e-5))) / 2e-5).ToArray(),
            gradient,
            1e-7,
            absolute: 1e-7);
        Expect.Close(mean, estimates[0].Estimate, 0, absolute: 1e-11);
        Expect.Close((variance + 0.04 * gain.RowSums().PointwisePower(2)).PointwiseSqrt(), estimates[0].StandardError, 1e-10);
        Expect.Close(mean.PointwiseExp().PointwiseMultiply(1 + variance / 2), estimates[1].BiasCorrected, 1e-10);

        double[] Moved(int i, double by) => [.. theta.Select((x, k) => k == i ? x + by : x)];

        Matrix<double> Prior(double[] p)
        {
            Matrix<double> spread =
                Matrix<double>.Build.Dense(years, years, (t, s) => t >= s && (t - s) % lag == 0 ? Math.Pow(p[0], (t - s) / lag) : 0);
            return Math.Exp(2 * p[1]) * spread.TransposeAndMultiply(spread);
        }

        Matrix<double> Marginal(double[] p) => Prior(p) + Math.Exp(2 * p[2]) * Matrix<double>.Build.DenseIdentity(years);

        double Exact(double[] p)
        {
            var factors = Marginal(p).Cholesky();
            return 0.5 * (years * Math.Log(2 * Math.PI) + factors.DeterminantLn + (y - p[3]) * factors.Solve(y - p[3]));
        }
    }

    [Fact]
    public void On_a_skewed_model_the_likelihood_and_the_corrected_mean_approach_quadrature()
    {
        // A Poisson count of 40 with log mean u ~ normal(θ, 1). The approximation's error is of order 1/40 in the nll, and 1/40² in the
        // mean.
        static Expr Density(Expr u, Expr theta) => Expr.Exp(u) - 40 * (u - 2.7) + Normal(u - theta, 0);
        static double Integral(Func<double, double> g) => Integrate.GaussLegendre(u => g(u) * Math.Exp(-Density(u, 1).Value), 1, 6, 200);
        var trace = new ModelTrace<int>(1, 1);
        var model = new CompiledModel(trace, Density(trace.State(0), trace.Parameters[0]), [trace.State(0)], []);
        using var objective = new LaplaceObjective(model, trace.DataReader()(0, 1), new WarmStart([1], [-5]), CancellationToken.None);

        double nll = objective.Evaluate([1], new double[1], 1e-10);
        QuantityEstimates u = Uncertainty.OfQuantities(objective, null)[0];

        double mean = Integral(x => x) / Integral(_ => 1);
        Expect.Close(-Math.Log(Integral(_ => 1)), nll, 0, absolute: 1 / (12 * 37.0));
        Expect.Close(mean, u.BiasCorrected[0], 0, absolute: 1e-4);
        Assert.True(Math.Abs(u.Estimate[0] - mean) > 0.01, "The mode itself is far from the mean, or this test shows nothing.");
    }

    private static Expr Normal(Expr residual, Expr logSd) =>
        0.5 * Expr.Square(residual / Expr.Exp(logSd)) + logSd + 0.5 * Math.Log(2 * Math.PI);
}
