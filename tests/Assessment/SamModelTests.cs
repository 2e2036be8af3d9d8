using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Randomness;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public class SamModelTests
{
    [Theory, InlineData(0.001), InlineData(0.28), InlineData(5.0)]
    public void Baranov_catch_equals_fishing_deaths_integrated_through_the_year(double f)
    {
        double deaths = MathNet.Numerics.Integrate.GaussLegendre(t => f * 1000 * Math.Exp(-(f + 0.4) * t), 0, 1, 32);

        Expect.Close(deaths, Math.Exp(Baranov.LogCatch(Math.Log(1000), Math.Log(f), 0.4).Value), 1e-12);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void The_joint_density_of_random_models_equals_a_plain_statement_of_it(bool keyed) => Expect.ForAll(Shapes(5, 160), 80, shape =>
    {
        RandomStock model = RandomStocks.Make(shape.Item1, years: shape.Item2, keyed: keyed);
        using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
        double[] u = [.. fitter.Start.Origin.States.Select((state, i) => state == 0 ? 0.3 * Math.Sin(i) : state)];
        Func<Parameter, double> theta = NaturalValues(fitter, Scattered(fitter, shape.Item1));

        Expect.Close(
            PlainSam.JointDensity(model.Stock, model.Settings, theta, u), fitter.Objective.Density.Evaluate(u, new double[u.Length]), 1e-9);
    });

    [Theory, InlineData(false), InlineData(true)]
    public void The_marginal_likelihood_equals_Laplaces_formula_on_a_numerical_Hessian(bool keyed) => Expect.ForAll(Gen.Int, 12, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 6, mostAges: 3, vulnerable: false, keyed: keyed);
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

    [Theory, InlineData(false, 60), InlineData(true, 25)]
    public void The_gradient_agrees_with_finite_differences(bool keyed, int models) => Expect.ForAll(Shapes(12, 100), models, shape =>
    {
        RandomStock model = RandomStocks.Make(shape.Item1, years: shape.Item2, keyed: keyed);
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

    /// <summary>The slope of a log density in any of its parameters has mean 0 under that density.</summary>
    [Fact]
    public void The_simulator_draws_from_the_density_of_every_option() => Expect.ForAll(Gen.Int, 16, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 12, mostAges: 5, vulnerable: false, keyed: true);

        // Nothing is simulated for a missing value, so a linked series is given none. A break year's step has no density.
        SamSettings settings = model.Settings with { FBreakYears = [] };
        Stock design = model.Stock with
        {
            Catch = settings.LinkedCatchAges is [] ? model.Stock.Catch : model.Stock.Weight,
            Indices = [.. model.Stock.Indices.Select(index => index.HasVarianceLink ? index with { Values = new double[12] } : index)],
        };
        (double[] n, double[] f) = ([.. model.Simulated.Numbers.InYear(0)], [.. design.Ages.Values().Select(_ => 0.3)]);
        (Stock Stock, double[] States)[] draws =
        [
            .. Enumerable.Range(0, 60)
                .Select(i => new SamSimulator(design, settings, p => model.Truth[p]).Simulate(n, f, new RandomStream(seed, "score", i)))
                .Select(draw => (draw.Stock, SamStructure.Of(design, settings).StatesOf(draw.Numbers, draw.F))),
        ];

        foreach (Parameter moved in model.Truth.Keys)
        {
            double[] slopes = [.. draws.Select(draw => At(draw, 1.0001) - At(draw, 0.9999))];
            Expect.Close(0, slopes.Mean(), 0, absolute: 5 * slopes.StandardDeviation() / Math.Sqrt(slopes.Length), $"{moved}");

            double At((Stock Stock, double[] States) draw, double factor) =>
                PlainSam.JointDensity(draw.Stock, settings, p => model.Truth[p] * (p == moved ? factor : 1), draw.States);
        }
    });

    [Fact]
    public void The_series_of_a_keyed_fit_follow_from_its_numbers_and_F() => Expect.ForAll(Gen.Int, 8, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 30, mostAges: 6, vulnerable: false, keyed: true);
        (Stock stock, Fit fit) = (model.Stock, model.Fit());
        int[] years = [.. Enumerable.Range(0, 30)];

        Assert.Null(ScenarioCheck.Problem(Codec.Decode<Scenario>(Codec.Encode(model.AsScenario()))));
        Expect.Close(years.Select(y => stock.Ssb(y, fit.Numbers, fit.F)), fit[SeriesKind.Ssb].Estimate, 1e-9);
        Expect.Close(years.Select(y => fit.F.InYear(y).Skip(1).Average()), fit[SeriesKind.MeanF].Estimate, 1e-9);
        Expect.Close(
            years.Select(y => fit.F.InYear(y)
                .Select((f, a) => Baranov.Catch(fit.Numbers[a, y], f, stock.NaturalMortality[a, y]) * stock.WeightInCatch[a, y]).Sum()),
            fit[SeriesKind.Catch].Estimate,
            1e-9);
        Assert.All(model.Settings.Ties, tie => Assert.Equal(fit[tie.Leader].Estimate, fit[tie.Follower].Estimate));
    });

    private static Gen<(int, int)> Shapes(int fewestYears, int mostYears) => Gen.Select(Gen.Int, Gen.Int[fewestYears, mostYears]);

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
