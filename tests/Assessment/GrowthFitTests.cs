using ChubMackerel.Assessment.Growth;
using ChubMackerel.ExampleStock;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;
using ChubMackerel.Numerics.Randomness;
using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public sealed class GrowthFitTests
{
    private static readonly VonBertalanffy Mean = new(382, 0.41, -1.8);
    private static readonly double[] Sds = [0.06, 0.2, 0.4];

    [Fact]
    public void The_papers_15415_fish_give_back_its_parameters()
    {
        // The paper's AIC of 134,911.9 for 15,415 fish implies a residual SD of about 19 mm.
        YearClassDesign[] truth = MortalityPaper.YearClasses();
        GrowthAnalysis[] samples = [.. Enumerable.Range(0, 12).Select(replicate =>
            new GrowthAnalysis(GrowthSimulator.Sample(truth, residualSd: 19, new RandomStream(1, "paper", replicate)), LengthUnit.Mm))];
        GrowthAnalysis growth = samples[0];
        GrowthFit mixed = growth.RandomEffects.Fit;

        Assert.Equal((15_415, 11), (growth.All.Count, growth.YearClasses.Length));
        Assert.All(Errors(mixed.Estimate, Mean), z => Assert.InRange(z, -2, 2));
        Expect.Close(19, mixed.ResidualSd.Value, relative: 0, absolute: 3 * mixed.ResidualSd.Se);
        Assert.True(mixed.Aic < growth.Pooled.Fit.Aic - 5000);
        foreach ((int i, GrowthEstimate sd) in mixed.YearClassSds.Index())
        {
            Assert.InRange(truth.Select(each => each.Curve.Links()[i]).PopulationStandardDeviation(), sd.Lower, sd.Upper);
        }

        // Each year class alone is recovered with errors of the stated size, and borrowing from the others brings it closer still.
        IEnumerable<double> alone = samples.SelectMany(
            each => truth.SelectMany((design, y) => Errors(each.ByYearClass[y].Fit.Estimate, design.Curve)));
        Assert.InRange(alone.RootMeanSquare(), 0.85, 1.15);
        Assert.All([0, 1, 2], i => Assert.True(
            Miss(i, (each, y) => each.RandomEffects.Fit.YearClasses[y].Curve) < Miss(i, (each, y) => each.ByYearClass[y].Fit.Curve)));

        // K and t0 vary by 2% from sample to sample, so their mean over the samples is held more closely than any one can be.
        VonBertalanffy[] curves = [.. samples.Select(each => each.RandomEffects.Fit.Curve)];
        Expect.Close([382, 0.41, -1.8], [curves.Average(c => c.Linf), curves.Average(c => c.K), curves.Average(c => c.T0)], relative: 0.03);

        double Miss(int i, Func<GrowthAnalysis, int, VonBertalanffy> fit) =>
            samples.SelectMany(each => truth.Select((design, y) => fit(each, y).Links()[i] - design.Curve.Links()[i])).RootMeanSquare();
    }

    /// <summary>The approximation is exact for a linear model, so its error must fade as the year classes come closer.</summary>
    [Theory, InlineData(1, 0.01), InlineData(0.1, 1e-4)]
    public void The_marginal_likelihood_of_a_small_sample_agrees_with_quadrature(double spread, double tolerance)
    {
        double[] sds = [.. Sds.Select(sd => spread * sd)], theta = [.. Mean.Links(), .. sds.Select(sd => Math.Log(sd)), Math.Log(19)];
        FishGroup[] groups = [.. Simulate(0, yearClasses: 3, fish: 6, sds).YearClasses.Select(each => each.Group)];
        var start = new WarmStart(theta, [.. groups.SelectMany(_ => Mean.Links())]);
        using var objective = new LaplaceObjective(
            GrowthModel.Instance.Compiled, GrowthModel.Instance.Read(groups, hasRandomEffects: true), start, CancellationToken.None);

        double laplace = objective.Evaluate(theta, new double[theta.Length], accuracy: 1e-10);

        var rule = new GaussLegendreRule(-6, 6, order: 72);
        (double Z, double Weight)[] nodes = [.. rule.Abscissas.Zip(rule.Weights, (z, w) => (z, w * Normal.PDF(0, 1, z)))];
        double exact = -groups.Sum(group => Math.Log(nodes.Sum(a => nodes.Sum(b => nodes.Sum(c => a.Weight * b.Weight * c.Weight
            * Math.Exp(-Nll(group.Fish, [theta[0] + sds[0] * a.Z, theta[1] + sds[1] * b.Z, theta[2] + sds[2] * c.Z, theta[6]])))))));
        Assert.Equal(exact, laplace, tolerance * groups.Length);
    }

    [Fact]
    public void A_curve_is_the_maximum_of_the_likelihood_written_fish_by_fish_and_has_its_curvature()
    {
        GrowthAnalysis growth = Simulate(0, yearClasses: 3, fish: 100, Sds);
        GrowthFit fit = growth.Pooled.Fit;
        double[] best = [.. fit.Curve.Links(), Math.Log(fit.ResidualSd.Value)];
        int[] axes = [0, 1, 2, 3];
        const double h = 1e-4;

        Matrix<double> covariance = Matrix<double>.Build
            .Dense(4, 4, (i, j) => (At(i, h, j, h) - At(i, h, j, -h) - At(i, -h, j, h) + At(i, -h, j, -h)) / (4 * h * h)).Inverse();

        Assert.Equal(2 * Nll(growth.All.Fish, best) + 8, fit.Aic, 1e-8);
        Assert.All(axes, i => Assert.Equal(0, (At(i, 1e-6, i, 0) - At(i, -1e-6, i, 0)) / 2e-6, 1e-5));
        Expect.Close(covariance.SubMatrix(0, 3, 0, 3).Enumerate(), fit.Covariance.SelectMany(row => row), relative: 1e-3);
        Expect.Close(fit.ResidualSd.Value * Math.Sqrt(covariance[3, 3]), fit.ResidualSd.Se, relative: 1e-3);

        double At(int i, double di, int j, double dj) =>
            Nll(growth.All.Fish, [.. axes.Select(a => best[a] + (a == i ? di : 0) + (a == j ? dj : 0))]);
    }

    [Fact]
    public void Random_effects_are_unbiased_and_their_standard_errors_are_those_of_repeated_samples()
    {
        GrowthFit[] fits = [.. Enumerable.Range(0, 100).Select(r => Simulate(r, yearClasses: 25, fish: 200, Sds).RandomEffects.Fit)];
        IEnumerable<double> ofYearClasses = fits.SelectMany(
            (fit, r) => Designs(r, yearClasses: 25, fish: 200, Sds).SelectMany((design, y) => Errors(fit.YearClasses[y], design.Curve)));
        Assert.InRange(ofYearClasses.RootMeanSquare(), 0.9, 1.1);

        // With 100 samples, a mean of errors has SD 0.1, and their SD has SD 0.07.
        foreach (int i in new[] { 0, 1, 2 })
        {
            double[] errors = [.. fits.Select(fit => Errors(fit.Estimate, Mean)[i])];
            Assert.InRange(errors.Mean(), -0.25, 0.25);
            Assert.InRange(errors.StandardDeviation(), 0.82, 1.2);
            Expect.Close(Sds[i], fits.Select(fit => fit.YearClassSds[i].Value).Median(), relative: 0.1);
        }
    }

    [Fact]
    public void Any_species_is_fitted_and_neither_the_unit_nor_the_order_of_its_fish_matters() =>
        Expect.ForAll(Gen.Int, count: 20, seed =>
        {
            var random = new RandomStream(seed, "species", 0);
            (double k, double linf) = (0.05 * Math.Pow(40, random.NextUniform()), 80 * Math.Pow(30, random.NextUniform()));
            (var mean, double life) = (new VonBertalanffy(linf, k, -random.NextUniform() / k), (3 + 8 * random.NextUniform()) / k);
            double[] sds = [.. new[] { 0.08, 0.2, 0.1 / k }.Select(sd => random.NextUniform() < 0.3 ? 0 : sd)];
            Fish[] fish = GrowthSimulator.Sample(
                Enumerable.Range(0, 3 + (int)(12 * random.NextUniform())).Select(y => new YearClassDesign(
                    y,
                    Fish: y == 0 ? 200 : 1 + (int)(150 * random.NextUniform()),
                    Youngest: 0,
                    Oldest: life / (1 + y / 3.0),
                    GrowthSimulator.YearClassCurve(mean, sds, random))),
                0.05 * linf,
                random);

            var mm = new GrowthAnalysis(fish, LengthUnit.Mm);
            var cm = new GrowthAnalysis([.. fish.Reverse().Select(f => f with { Length = f.Length / 10 })], LengthUnit.Cm);

            foreach ((GrowthFit a, GrowthFit b) in new[] { (mm.Pooled.Fit, cm.Pooled.Fit), (mm.RandomEffects.Fit, cm.RandomEffects.Fit) })
            {
                Expect.Close([a.Curve.Linf / 10, a.Curve.K, a.Curve.T0], [b.Curve.Linf, b.Curve.K, b.Curve.T0], relative: 1e-5);
                Assert.Equal(a.Nll - fish.Length * Math.Log(10), b.Nll, 1e-5);
            }

            // The pooled model is the one whose SDs are all 0.
            Assert.True(mm.RandomEffects.Fit.Nll < mm.Pooled.Fit.Nll + 1e-3);
        });

    [Fact]
    public void Random_effects_find_the_growth_that_pooling_hides()
    {
        // Older year classes are larger and are seen older, so the pooled lengths never level off.
        IEnumerable<YearClassDesign> designs = Enumerable.Range(0, 6)
            .Select(y => new YearClassDesign(y, 300, 0.8 * y, 3 + 1.6 * y, Mean with { Linf = 250 * Math.Pow(1.6, y) }));
        var growth = new GrowthAnalysis(GrowthSimulator.Sample(designs, residualSd: 3, new RandomStream(1, "hidden", 0)), LengthUnit.Mm);

        Assert.Null(growth.Pooled.Fit);
        Assert.Equal(Mean.K, growth.RandomEffects.Fit.Curve.K, 3 * growth.RandomEffects.Fit.Estimate.K.Se);
        Assert.InRange(growth.RandomEffects.Fit.Estimate.K.Se, 0, 0.02);
    }

    [Fact]
    public void Year_classes_with_the_same_fish_have_no_random_effects()
    {
        Fish[] one = Simulate(0, yearClasses: 1, fish: 200, Sds).All.Fish;
        Fish[] copies = [.. Enumerable.Range(0, 4).SelectMany(y => one.Select(f => f with { YearClass = y }))];
        var growth = new GrowthAnalysis(copies, LengthUnit.Mm);
        (GrowthFit pooled, GrowthFit mixed) = (growth.Pooled.Fit, growth.RandomEffects.Fit);

        Assert.Equal([0, 0, 0], mixed.YearClassSds.Select(sd => sd.Value));
        Assert.Equal(pooled.Nll, mixed.Nll, 1e-4);
        Assert.Equal(pooled.Nll, growth.ByYearClassTotal.Value.Nll, 1e-8);
        Expect.Close(pooled.Covariance.SelectMany(row => row), mixed.Covariance.SelectMany(row => row), relative: 0.01);
    }

    [Theory]
    [InlineData("straight", "does not level off"), InlineData("convex", "does not level off"), InlineData("falling", "does not rise")]
    [InlineData("step", "after the youngest age"), InlineData("exact", "exactly on a curve"), InlineData("level", "does not")]
    public void Lengths_that_follow_no_growth_curve_give_a_reason_and_no_numbers(string shape, string reason)
    {
        Fish[] fish = [.. Enumerable.Range(0, 40).Select(i => new Fish(i / 4, Length(i / 4) + (shape == "exact" ? 0 : i % 4 - 1.5), null))];

        GrowthOutcome outcome = new GrowthAnalysis(fish, LengthUnit.Mm).Pooled;

        Assert.Null(outcome.Fit);
        Assert.Contains(reason, outcome.Failure);

        double Length(double age) => shape switch
        {
            "straight" => 100 + 20 * age,
            "convex" => 100 + 3 * age * age,
            "falling" => 200 + 100 * Math.Exp(-age / 2),
            "step" => age == 0 ? 100 : 300 - age,
            "level" => 300,
            _ => Mean.LengthAt(age),
        };
    }

    private static GrowthAnalysis Simulate(int replicate, int yearClasses, int fish, double[] sds) => new(
        GrowthSimulator.Sample(Designs(replicate, yearClasses, fish, sds), residualSd: 19, new RandomStream(1, "fish", replicate)),
        LengthUnit.Mm);

    private static YearClassDesign[] Designs(int replicate, int yearClasses, int fish, double[] sds)
    {
        var random = new RandomStream(1, "year classes", replicate);
        return [.. Enumerable.Range(2000, yearClasses)
            .Select(year => new YearClassDesign(year, fish, 0.3, 9, GrowthSimulator.YearClassCurve(Mean, sds, random)))];
    }

    /// <summary>The model stated again plainly, in log L∞, log K, t0 and log σ.</summary>
    private static double Nll(Fish[] fish, double[] x)
    {
        (double linf, double k, double sd, double squares) = (Math.Exp(x[0]), Math.Exp(x[1]), Math.Exp(x[3]), 0);
        foreach (Fish one in fish)
        {
            double z = (one.Length - linf * (1 - Math.Exp(-k * (one.Age - x[2])))) / sd;
            squares += z * z;
        }

        return squares / 2 + fish.Length * (x[3] + Constants.LogSqrt2Pi);
    }

    /// <summary>In standard errors.</summary>
    private static double[] Errors(CurveEstimate fit, VonBertalanffy truth) =>
    [
        Math.Log(fit.Linf.Value / truth.Linf) * fit.Linf.Value / fit.Linf.Se,
        Math.Log(fit.K.Value / truth.K) * fit.K.Value / fit.K.Se,
        (fit.T0.Value - truth.T0) / fit.T0.Se,
    ];
}
