using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Tests.Numerics;

public class SearchTests
{
    private static readonly SearchAxis Plain = new(0, 1), LogSd = new(Math.Log(0.3), 1) { Lower = new(Math.Log(0.05), Math.Log(1e-4)) };

    [Fact]
    public void Rosenbrocks_valley_is_followed_to_its_minimum_and_the_covariance_is_the_inverse_Hessian()
    {
        Optimum optimum = Minimise(
            x => (
                Math.Pow(1 - x[0], 2) + 100 * Math.Pow(x[1] - x[0] * x[0], 2),
                [-2 * (1 - x[0]) - 400 * x[0] * (x[1] - x[0] * x[0]), 200 * (x[1] - x[0] * x[0])]),
            [Plain, Plain],
            [-1.2, 1]);

        Assert.True(optimum.IsConverged);
        Expect.Close([1, 1], optimum.Point.X, 1e-7);
        Expect.Close([0.5, 1, 1, 2.005], optimum.Curvature.Covariance.SelectMany(row => row), 1e-2);
    }

    [Theory, InlineData(0.2), InlineData(0.01)]
    public void A_search_that_starts_on_the_plateau_of_a_collapsed_SD_finds_the_true_SD(double sd)
    {
        // (σ²/sd² − 1)² has next to no gradient in log σ at σ = 0.0001, and its minimum at sd.
        Optimum optimum = Minimise(x => (Math.Pow(Ratio(x) - 1, 2), [4 * Ratio(x) * (Ratio(x) - 1)]), [LogSd], [LogSd.Lower.Limit]);

        Assert.True(optimum.IsConverged);
        Expect.Close(sd, Math.Exp(optimum.Point.X[0]), 1e-6);

        double Ratio(double[] x) => Math.Exp(2 * x[0]) / (sd * sd);
    }

    [Fact]
    public void A_true_boundary_is_converged_with_a_covariance_for_the_rest()
    {
        Optimum optimum =
            Minimise(x => (5 * Math.Exp(2 * x[0]) + 2 * Math.Pow(x[1] - 3, 2), [10 * Math.Exp(2 * x[0]), 4 * (x[1] - 3)]), [LogSd, Plain]);

        Assert.True(optimum.IsConverged);
        Assert.Equal(LogSd.Lower.Limit, optimum.Point.X[0]);
        Assert.Equal([1], optimum.FreeAxes);
        Expect.Close(0.25, optimum.Curvature.Covariance[1][1], 1e-6);
    }

    [Fact]
    public void A_start_on_a_saddle_is_noticed_and_left()
    {
        Optimum optimum =
            Minimise(x => (Math.Pow(x[0] * x[0] - 1, 2) + x[1] * x[1], [4 * x[0] * (x[0] * x[0] - 1), 2 * x[1]]), [Plain, Plain]);

        Assert.True(optimum.IsConverged);
        Expect.Close(0, optimum.Point.Value, 0, absolute: 1e-12);
    }

    [Fact]
    public void A_bottomless_pit_does_not_outrank_a_true_minimum()
    {
        // (x − 1)² + 0.2·log|x + 2| falls without limit at −2, and has a minimum where (x − 1)(x + 2) = −0.1.
        // The step of 20 puts the start already below that minimum.
        Optimum optimum = Minimise(
            x => (Math.Pow(x[0] - 1, 2) + 0.2 * Math.Log(Math.Abs(x[0] + 2)) - (x[0] < -1.9 ? 20 : 0), [2 * (x[0] - 1) + 0.2 / (x[0] + 2)]),
            [Plain],
            [-1.98]);

        Assert.True(optimum.IsConverged);
        Expect.Close((Math.Sqrt(8.6) - 1) / 2, optimum.Point.X[0], 1e-7);
    }

    [Fact]
    public void Two_parameters_that_only_act_as_a_sum_are_named_and_the_fit_is_not_converged()
    {
        Optimum optimum = Minimise(
            x => (Math.Pow(x[0] + x[2] - 1, 2) + x[1] * x[1], [2 * (x[0] + x[2] - 1), 2 * x[1], 2 * (x[0] + x[2] - 1)]),
            [Plain, Plain, Plain]);

        Assert.False(optimum.IsConverged);
        Assert.Equal([0, 2], optimum.Curvature.Confounded);
    }

    [Fact]
    public void A_function_with_no_minimum_or_no_value_ends_as_not_converged()
    {
        Assert.False(Minimise(x => (x[0], [1]), [Plain]).IsConverged);
        Assert.True(Minimise(_ => (double.PositiveInfinity, [0]), [Plain]).Point.Failed);
    }

    private static Optimum Minimise(Func<double[], (double, double[])> function, SearchAxis[] axes, double[] start = null)
    {
        using var search = new LikelihoodSearch(new Formula(function), axes, CancellationToken.None);
        return search.Minimise(start ?? [.. axes.Select(axis => axis.Start)]);
    }

    private sealed class Formula(Func<double[], (double Value, double[] Gradient)> function) : IObjective
    {
        public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient, double accuracy)
        {
            (double value, double[] slopes) = function(x.ToArray());
            slopes.CopyTo(gradient);
            return value;
        }

        public WarmStart Save() => new([], []);

        public void Restore(WarmStart start)
        {
        }
    }
}
