using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Tests.Assessment;

public class SamModelTests
{
    [Theory, InlineData(0.001), InlineData(0.28), InlineData(5.0)]
    public void Baranov_catch_equals_fishing_deaths_integrated_through_the_year(double f)
    {
        double deaths = MathNet.Numerics.Integrate.GaussLegendre(t => f * 1000 * Math.Exp(-(f + 0.4) * t), 0, 1, 32);

        Expect.Close(deaths, Math.Exp(Baranov.LogCatch(Math.Log(1000), Math.Log(f), 0.4).Value), 1e-12);
    }

    [Fact]
    public void The_joint_density_of_random_models_equals_a_plain_statement_of_it() => Expect.ForAll(Gen.Select(Gen.Int, Gen.Int[5, 160]), 80, shape =>
    {
        RandomStock model = RandomStocks.Make(shape.Item1, years: shape.Item2);
        using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
        double[] u = fitter.Start.Origin.States;
        Func<Parameter, double> theta = NaturalValues(fitter, Scattered(fitter, shape.Item1));

        Expect.Close(
            PlainSam.JointDensity(model.Stock, model.Settings, theta, u), fitter.Objective.Density.Evaluate(u, new double[u.Length]), 1e-9);
    });

    [Fact]
    public void The_marginal_likelihood_equals_Laplaces_formula_on_a_numerical_Hessian() => Expect.ForAll(Gen.Int, 12, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 6, mostAges: 3, vulnerable: false);
        using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
        double[] x = Scattered(fitter, seed);
        double nll = fitter.Objective.Evaluate(x, new double[x.Length], 1e-10);
        (double[] u, Func<Parameter, double> theta) = (fitter.Objective.States, NaturalValues(fitter, x));
        const double h = 5e-4;

        Matrix<double> hessian = Matrix<double>.Build.Dense(
            u.Length, u.Length, (i, j) => (At(i, h, j, h) - At(i, h, j, -h) - At(i, -h, j, h) + At(i, -h, j, -h)) / (4 * h * h));

        Assert.All(Enumerable.Range(0, u.Length), i => Expect.Close(0, (At(i, 1e-5, 0, 0) - At(i, -1e-5, 0, 0)) / 2e-5, 0, absolute: 1e-6));
        Expect.Close(
            At(0, 0, 0, 0) + 0.5 * Math.Log(hessian.Determinant()) - 0.5 * u.Length * Math.Log(2 * Math.PI), nll, 0, absolute: 1e-4);

        double At(int i, double di, int j, double dj) =>
            PlainSam.JointDensity(
                model.Stock, model.Settings, theta, [.. u.Select((value, k) => value + (k == i ? di : 0) + (k == j ? dj : 0))]);
    });

    [Fact]
    public void The_gradient_agrees_with_finite_differences_on_random_models() => Expect.ForAll(Gen.Select(Gen.Int, Gen.Int[12, 100]), 60, shape =>
    {
        RandomStock model = RandomStocks.Make(shape.Item1, years: shape.Item2);
        using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
        double[] x = Scattered(fitter, shape.Item1), gradient = new double[x.Length];
        const double h = 1e-5;

        Assert.True(double.IsFinite(fitter.Objective.Evaluate(x, gradient, 1e-11)));

        Expect.Close(x.Select((_, i) => (At(i, h) - At(i, -h)) / (2 * h)).ToArray(), gradient, 1e-6, absolute: 1e-5);

        double At(int i, double by) =>
            fitter.Objective.Evaluate([.. x.Select((value, k) => k == i ? value + by : value)], new double[x.Length], 1e-11);
    });

    [Fact]
    public void A_likelihood_and_its_gradient_allocate_nothing()
    {
        RandomStock model = RandomStocks.Make(3, years: 100);
        using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
        double[] first = Scattered(fitter, 1), second = Scattered(fitter, 2), gradient = new double[first.Length];
        fitter.Objective.Evaluate(first, gradient, 1e-9);
        fitter.Objective.Evaluate(second, gradient, 1e-9);

        long before = GC.GetAllocatedBytesForCurrentThread();
        double nll = fitter.Objective.Evaluate(first, gradient, 1e-9);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(double.IsFinite(nll));
    }

    private static double[] Scattered(SamFitter fitter, int seed)
    {
        var random = new Random(seed);
        return [.. fitter.Start.Axes.Select(axis => axis.Start + 0.4 * (random.NextDouble() - 0.5))];
    }

    private static Func<Parameter, double> NaturalValues(SamFitter fitter, double[] x)
    {
        Dictionary<Parameter, double> links =
            fitter.Structure.Parameters().Zip(Uncertainty.OfTransforms(fitter.Objective.Density, x, null).Values).ToDictionary();
        return parameter => parameter.InverseLink(links[parameter]);
    }
}
