using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Growth;

/// <summary>The fit in which year classes are random effects, integrated out by the Laplace approximation.</summary>
internal static class RandomEffectsFitter
{
    public const int FewestYearClasses = 3;

    /// <summary>The SD that stands for zero. It is smaller than the SAM's, because thousands of fish can tell 0.0001 from 0.</summary>
    private const double SmallestSd = 1e-5;

    /// <param name="pooled">The fit of one curve to all the fish, which is the start.</param>
    public static GrowthOutcome Fit(FishGroup[] yearClasses, GrowthFit pooled, CancellationToken cancellation)
    {
        SearchAxis[] axes = Axes(yearClasses, pooled);
        double[] start = [.. axes.Select(axis => axis.Start)];
        using LaplaceObjective objective = Objective(yearClasses, start, cancellation);
        using var search = new LikelihoodSearch(objective, axes, cancellation);
        Optimum optimum = search.Minimise(start);
        if (!optimum.IsConverged || optimum.Curvature.Inert.Any(axis => axis < GrowthModel.States))
        {
            return GrowthOutcome.Failed("the search did not converge");
        }

        (double[] theta, double[][] covariance) = (optimum.Point.X, optimum.Curvature.Covariance!);
        QuantityEstimates[] links = Uncertainty.OfQuantities(objective, covariance);
        var fit = new GrowthFit(
            optimum.Point.Value,
            GrowthModel.Parameters,
            VonBertalanffy.FromLinks(theta),
            [.. covariance[..GrowthModel.States].Select(row => row[..GrowthModel.States])],
            Sd(GrowthModel.LogResidualSd))
        {
            YearClassSds = [.. Enumerable.Range(GrowthModel.FirstLogSd, GrowthModel.States).Select(Sd)],
            YearClasses = [.. yearClasses.Select((_, y) => CurveEstimate.OfLinks(i => links[i].Estimate[y], i => links[i].StandardError[y]))],
        };
        return yearClasses.Zip(fit.YearClasses).All(pair => pair.First.IsCondensedTrulyFor(pair.Second.Curve, fit.ResidualSd.Value))
            ? fit
            : GrowthOutcome.Failed(CurveFitter.TooSteep);

        GrowthEstimate Sd(int axis) => axes[axis].IsAtLimit(theta[axis])
            ? GrowthEstimate.Of(0, double.NaN)
            : GrowthEstimate.OfLog(theta[axis], covariance[axis][axis] > 0 ? Math.Sqrt(covariance[axis][axis]) : double.NaN);
    }

    /// <summary>The marginal likelihood. Every year class starts on the mean curve.</summary>
    public static LaplaceObjective Objective(FishGroup[] yearClasses, double[] theta, CancellationToken cancellation) => new(
        GrowthModel.Instance.Compiled,
        GrowthModel.Instance.Read(yearClasses, hasRandomEffects: true),
        new WarmStart(theta, [.. yearClasses.SelectMany(_ => theta[..GrowthModel.States])]),
        cancellation);

    private static SearchAxis[] Axes(FishGroup[] yearClasses, GrowthFit pooled)
    {
        // A change in t0 acts on the curve in proportion to K.
        double[] sds = [0.05, 0.15, 0.1 / pooled.Curve.K];
        return
        [
            .. pooled.Curve.Links().Select((link, i) =>
                new SearchAxis(link, 1 / (sds[i] * sds[i] / yearClasses.Length + pooled.Covariance[i][i]))),
            .. sds.Select(sd => new SearchAxis(Math.Log(sd), yearClasses.Length) { Lower = new(Math.Log(sd / 5), Math.Log(SmallestSd)) }),
            new SearchAxis(Math.Log(pooled.ResidualSd.Value), 2.0 * yearClasses.Sum(group => group.Count)),
        ];
    }
}
