using ChubMackerel.Numerics.Banded;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Tests.Numerics;

/// <summary>The cheaper stand-ins that the searches use, each against the exact thing.</summary>
public class ShortCutTests
{
    [Fact]
    public void The_Gauss_Newton_matrix_leaves_out_the_residuals_own_curvature()
    {
        var trace = new ModelTrace<int>(statesPerBlock: 1, parameters: 1);
        var model = new CompiledModel(trace, Densities.Normal(1, 5 - Expr.Exp(trace.State(0)), trace.Parameters[0]), [], []);
        using var density = new JointDensity(model, trace.DataReader()(0, 1));
        using var h = new BandMatrix(1, 0);
        density.SetParameters([Math.Log(0.5)]);

        density.Evaluate([Math.Log(2)], new double[1], h, gaussNewton: true);
        Expect.Close(2 * 2 / 0.25, h[0, 0], 1e-12);
        density.Evaluate([Math.Log(2)], new double[1], h);
        Expect.Close((2 * 2 - 3 * 2) / 0.25, h[0, 0], 1e-12);
    }

    [Fact]
    public void In_a_linear_model_the_guessed_Hessian_of_the_means_and_the_predicted_mode_are_exact()
    {
        // An AR(1) state about 0, observed with a mean that is a sum of 11 waves.
        const int means = 11, years = 90;
        var random = new Random(1);
        double[] theta = new double[means], moved = [.. theta.Select(_ => random.NextDouble())];
        var trace = new ModelTrace<double[]>(statesPerBlock: 1, means);
        Expr mean = Expr.Sum(trace.Parameters.Select((p, k) => p * trace.Column((_, t) => Math.Cos(0.1 * k * t))));
        Expr density = Densities.Normal(1, trace.State(0) - 0.7 * trace.State(0, 1), -1)
            + Densities.Normal(1, trace.Column((y, t) => y[t]) - mean - trace.State(0), -0.5);
        using var objective = new LaplaceObjective(
            new CompiledModel(trace, density, [], []),
            trace.DataReader()([.. Enumerable.Range(0, years).Select(_ => random.NextDouble())], years),
            new WarmStart(theta, new double[years]),
            CancellationToken.None);
        SearchPoint origin = SearchPoint.Evaluate(objective, theta, 1e-12);
        var predicted = new double[years];

        double[][] guess = objective.GuessHessian([.. theta.Select(_ => new SearchAxis(0, 1))]);
        new Sensitivities(objective).Predict(moved, predicted);

        Expect.Close(SearchPoint.Evaluate(objective, moved, 1e-12).WarmStart.States, predicted, 0, absolute: 1e-10);
        Assert.All(Enumerable.Range(0, means), i => Expect.Close(
            SearchPoint.Evaluate(objective, origin.With(i, 1), 1e-12).Gradient.Zip(origin.Gradient, (a, b) => a - b).ToArray(),
            guess[i],
            0,
            absolute: 1e-9));
    }

    /// <summary>
    /// A second series joins a first, year by year. With a carry-over of 0.999 and little data, the window must widen. It is exact in a
    /// linear model, and good to three decimals in a bent one.
    /// </summary>
    [Theory, InlineData(1, 0.8, 0.0, 0.0, 1e-8), InlineData(3, 0.8, 0.0, 0.0, 1e-8), InlineData(1, 0.999, 3.0, 0.0, 1e-8)]
    [InlineData(2, 0.9, 0.0, 0.3, 1e-3), InlineData(1, 0.999, 2.0, 0.02, 1e-3)]
    public void A_window_gives_the_change_in_the_whole_likelihood(int lag, double carry, double logSd, double bend, double tolerance)
    {
        const int years = 200;
        var random = new Random(lag);
        double[] first = [.. Enumerable.Range(0, years).Select(_ => random.NextDouble())], second = [.. first.Select(y => 3 - y)];
        var trace = new ModelTrace<int>(statesPerBlock: 1, parameters: 1);
        Expr u = trace.State(0), seen = u + bend * Expr.Exp(u), on = trace.Column((joined, t) => t < joined ? 1 : 0);
        Expr density = Densities.Normal(1, u - carry * trace.State(0, lag), -1.5)
            + Densities.Normal(1, trace.Column((_, t) => first[t]) - seen, trace.Parameters[0])
            + Densities.Normal(on, trace.Column((_, t) => second[t]) - seen, trace.Parameters[0] / 2);
        var model = new CompiledModel(trace, density, [], []);
        Func<int, int, ModelData> read = trace.DataReader();
        using var local = new LocalLaplace(model, read(0, years), new([logSd], new double[years]), CancellationToken.None);
        ModelData[] versions = [read(0, years), read(years, years), read(years, years)];

        double[] rises =
            [.. Enumerable.Range(0, years).Select(t => local.InTurn(t, versions, isLast: false)).Select(nll => nll[1] - nll[0])];

        double[] whole = [.. Enumerable.Range(0, years + 1).Select(Whole)];
        Expect.Close(whole.Zip(whole.Skip(1), (before, after) => after - before).ToArray(), rises, 0, absolute: tolerance);

        double Whole(int joined)
        {
            using var objective = new LaplaceObjective(model, read(joined, years), new([logSd], new double[years]), CancellationToken.None);
            return objective.Evaluate([logSd], new double[1], 1e-11);
        }
    }
}
