using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;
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

    [Theory, InlineData(Reach.Basic, 80), InlineData(Reach.Keyed, 60), InlineData(Reach.Extended, 60), InlineData(Reach.WithBiology, 25)]
    public void The_joint_density_of_random_models_equals_a_plain_statement_of_it(Reach reach, int models) =>
        Expect.ForAll(Shapes(6, reach < Reach.Extended ? 160 : 20), models, shape =>
        {
            RandomStock model = RandomStocks.Make(shape.Item1, years: shape.Item2, reach < Reach.Extended ? 9 : 5, reach: reach);
            using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
            SamStructure whole = SamStructure.Of(model.Stock, model.Settings);
            Estimates guess = fitter.Structure.TablesOf(fitter.Start.Origin.States, shape.Item2) with { Further = fitter.Start.Further };
            var at = new WarmStart(
                Scattered(fitter, shape.Item1), [.. whole.StatesOf(guess).Select((state, i) => state + 0.1 * Math.Sin(i))]);
            SamData data = fitter.Data with { Kinks = new Kinks(model.Stock, whole, at, fitter.Start.Centres.LogSsb) };
            using LaplaceObjective objective = CompiledSam.For(whole).Objective(data, at, CancellationToken.None);
            Func<Parameter, double> theta = NaturalValues(whole, objective, at.Parameters);

            Expect.Close(
                PlainSam.JointDensity(model.Stock, model.Settings, theta, at.States),
                objective.Density.Evaluate(at.States, new double[at.States.Length]) - whole.Fields.Sum(OfProcessAlone),
                1e-9);

            double OfProcessAlone(FieldStructure field)
            {
                WarmStart flat = at with { States = new double[whole.Ages * (shape.Item2 + field.YearsBeyond)] };
                using LaplaceObjective alone =
                    CompiledSam.For(whole, field, isObserved: false).Objective(data, flat, CancellationToken.None);
                return alone.Evaluate(at.Parameters, new double[at.Parameters.Length], 1e-11);
            }
        });

    [Theory, InlineData(Reach.Basic, 10), InlineData(Reach.Keyed, 10), InlineData(Reach.Extended, 3)]
    public void The_marginal_likelihood_equals_Laplaces_formula_on_a_numerical_Hessian(Reach reach, int models) =>
        Expect.ForAll(Gen.Int, models, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 6, mostAges: 3, vulnerable: false, reach: reach);
        using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
        double[] x = Scattered(fitter, seed);
        double nll = fitter.Objective.Evaluate(x, new double[x.Length], 1e-10);
        (double[] u, Func<Parameter, double> theta) = (fitter.Objective.States, NaturalValues(fitter.Structure, fitter.Objective, x));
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

    [Theory, InlineData(Reach.Basic, 50), InlineData(Reach.Keyed, 20), InlineData(Reach.Extended, 15), InlineData(Reach.WithBiology, 6)]
    public void The_gradient_agrees_with_finite_differences(Reach reach, int models) =>
        Expect.ForAll(Shapes(12, reach < Reach.Extended ? 100 : 30), models, shape =>
        {
            RandomStock model = RandomStocks.Make(shape.Item1, years: shape.Item2, reach < Reach.Extended ? 9 : 5, reach: reach);
            using var fitter = new SamFitter(model.Stock, model.Settings, CancellationToken.None);
            double[] x = Scattered(fitter, shape.Item1), gradient = new double[x.Length];
            const double h = 1e-5;

            Assert.True(double.IsFinite(fitter.Searched.Evaluate(x, gradient, 1e-11)));

            // Richardson's extrapolation, since some models are too curved for a plain central difference.
            Expect.Close(x.Select((_, i) => (4 * Slope(i, h) - Slope(i, 2 * h)) / 3).ToArray(), gradient, 1e-6, absolute: 1e-5);

            double Slope(int i, double step) => (At(i, step) - At(i, -step)) / (2 * step);

            double At(int i, double by) =>
                fitter.Searched.Evaluate([.. x.Select((value, k) => k == i ? value + by : value)], new double[x.Length], 1e-11);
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
    [Theory, InlineData(Reach.Keyed, 8), InlineData(Reach.Extended, 16)]
    public void The_simulator_draws_from_the_density_of_every_option(Reach reach, int models) => Expect.ForAll(Gen.Int, models, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 10, mostAges: 4, vulnerable: false, reach);

        // Nothing is simulated for a missing value, so a series whose gaps are states is given none. Nor is a break, or the first year.
        SamSettings settings = model.Settings with { FBreakYears = [], InitialStates = false };
        SamStructure structure = SamStructure.Of(model.Stock, settings);
        Stock design = model.Stock with
        {
            Fleets = [.. model.Stock.Fleets.Zip(structure.Catches, (fleet, source) => source.MissingErrors == 0
                ? fleet
                : fleet with { Reported = AgeYearTable.From(
                    structure.Ages, 10, (a, y) => fleet.Reported[a, y] == 0 ? 0 : source.Series[a].IsListed ? 1 : double.NaN) })],
            Indices = [.. model.Stock.Indices.Select(index => Gaps.AreStates(index) ? index with { Values = new double[10] } : index)],
        };
        structure = SamStructure.Of(design, settings);
        (double[] n, double[] f) = ([.. model.Simulated.Numbers.InYear(0)], RandomStocks.FirstF(design, settings));
        (Stock Stock, double[] States)[] draws =
        [
            .. Enumerable.Range(0, 50)
                .Select(i => new SamSimulator(design, settings, p => model.Truth[p]).Simulate(n, f, new RandomStream(seed, "score", i)))
                .Select(draw => (draw.Stock, structure.StatesOf(draw.Numbers, draw.F, draw.Further))),
        ];

        // A large model has many parameters of each kind, and a few stand for them.
        Parameter[] kinds = [.. structure.Parameters().OrderBy(parameter => (seed ^ (31 * (int)parameter.Kind + parameter.Position)) % 17)
            .DistinctBy(parameter => parameter.Kind)];
        foreach (Parameter moved in reach == Reach.Keyed ? structure.Parameters() : kinds[..Math.Min(6, kinds.Length)])
        {
            double[] slopes = [.. draws.Select(draw => At(draw, 1.0001) - At(draw, 0.9999))];
            Expect.Close(0, slopes.Mean(), 0, absolute: 5 * slopes.StandardDeviation() / Math.Sqrt(slopes.Length), $"{moved}");

            double At((Stock Stock, double[] States) draw, double factor) =>
                PlainSam.JointDensity(draw.Stock, settings, p => model.Truth[p] * (p == moved ? factor : 1), draw.States);
        }
    });

    [Fact]
    public void The_series_of_a_fit_follow_from_its_numbers_and_F() =>
        Expect.ForAll(Gen.Int, 6, seed => SeriesFollow(RandomStocks.Make(seed, years: 30, mostAges: 5, vulnerable: false, Reach.Keyed)));

    /// <summary>These are small, because a model with many options at once is slow to fit.</summary>
    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void The_series_follow_with_fleets_and_modelled_biology_too() => Expect.ForAll(
        Gen.Int, 2, seed => SeriesFollow(RandomStocks.Make(seed, years: 10, mostAges: 3, vulnerable: false, Reach.WithBiology)));

    private static void SeriesFollow(RandomStock model)
    {
        Fit fit = model.Fit();
        Stock stock = fit.Estimates().Showing(model.Stock);
        int[] years = [.. Enumerable.Range(0, stock.Years.Count)];

        Assert.Null(ScenarioCheck.Problem(Codec.Decode<Scenario>(Codec.Encode(model.AsScenario()))));
        Expect.Close(years.Select(y => stock.Ssb(y, fit.Numbers, fit.F)), fit[SeriesKind.Ssb].Estimate, 1e-9);
        Expect.Close(years.Select(y => fit.F.InYear(y).Skip(1).Average()), fit[SeriesKind.MeanF].Estimate, 1e-9);
        Expect.Close(
            years.Select(y => fit.F.InYear(y)
                .Select((f, a) => Baranov.Catch(fit.Numbers[a, y], f, stock.NaturalMortality[a, y]) * stock.WeightInCatch[a, y]).Sum()),
            fit[SeriesKind.Catch].Estimate,
            1e-9);
        Assert.All(model.Settings.Ties, tie => Assert.Equal(fit[tie.Leader].Estimate, fit[tie.Follower].Estimate));
    }

    private static Gen<(int, int)> Shapes(int fewestYears, int mostYears) => Gen.Select(Gen.Int, Gen.Int[fewestYears, mostYears]);

    private static double[] Scattered(SamFitter fitter, int seed)
    {
        var random = new Random(seed);
        return [.. fitter.Start.Axes.Select(axis => axis.Start + 0.4 * (random.NextDouble() - 0.5))];
    }

    private static Func<Parameter, double> NaturalValues(SamStructure structure, LaplaceObjective objective, double[] x)
    {
        Dictionary<Parameter, double> links =
            structure.Parameters().Zip(Uncertainty.OfTransforms(objective.Density, x, null).Values).ToDictionary();
        return parameter => parameter.InverseLink(links[parameter]);
    }
}
