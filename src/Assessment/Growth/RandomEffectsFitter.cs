using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Growth;

/// <summary>The fit in which year classes are random effects, integrated out by the Laplace approximation.</summary>
/// <remarks>
/// L∞, K and t0 can each explain much the same difference between year classes, so the likelihood may have several maxima. The search
/// starts from the pooled curve and from the typical year class, with each SD in turn the large one, and the best result is kept.
/// </remarks>
internal sealed class RandomEffectsFitter : IDisposable
{
    public const int FewestYearClasses = 3;

    /// <summary>The SD that stands for zero. It is smaller than the SAM's, because thousands of fish can tell 0.0001 from 0.</summary>
    private const double SmallestSd = 1e-5;

    /// <summary>Starting SDs, as multiples of the usual ones.</summary>
    private static readonly double[][] Spreads = [[1, 1, 1], [3, 0.3, 0.3], [0.3, 3, 0.3], [0.3, 0.3, 3]];

    private readonly FishGroup[] yearClasses;
    private readonly SearchAxis[] axes;
    private readonly LaplaceObjective objective;
    private readonly LikelihoodSearch search;

    private RandomEffectsFitter(FishGroup[] yearClasses, Centre centre, double[] spread)
    {
        this.yearClasses = yearClasses;
        (double count, double fish) = (yearClasses.Length, yearClasses.Sum(group => group.Count));

        // A change in t0 acts on the curve in proportion to K. The scales keep the gradient of a large sample from looking like a pit.
        double[] usual = [0.05, 0.15, 0.1 / Math.Exp(centre.Links[1])], sds = [.. usual.Zip(spread, (sd, times) => sd * times)];
        double[] scales = [.. usual.Select(sd => sd / Math.Sqrt(count)), 1, 1, 1, Math.Pow(fish, -0.25)];
        axes =
        [
            .. centre.Links.Select((link, i) => new SearchAxis(link / scales[i], Math.Pow(spread[i], -2))),
            .. sds.Select((sd, i) => new SearchAxis(Math.Log(sd), count) { Lower = new(Math.Log(usual[i] / 5), Math.Log(SmallestSd)) }),
            new SearchAxis(Math.Log(centre.ResidualSd) / scales[^1], 2 * Math.Sqrt(fish)),
        ];
        objective = new LaplaceObjective(
            GrowthModel.Instance.Compiled,
            GrowthModel.Instance.Read(yearClasses, hasRandomEffects: true, scales),
            new WarmStart(Start, [.. yearClasses.SelectMany(_ => centre.Links)]),
            CancellationToken.None);
        search = new LikelihoodSearch(objective, axes, CancellationToken.None);
    }

    private double[] Start => [.. axes.Select(axis => axis.Start)];

    public static GrowthOutcome Fit(FishGroup[] yearClasses, GrowthOutcome pooled, GrowthOutcome[] separate)
    {
        Centre[] centres = [.. Centre.Of([pooled]), .. Centre.Of(separate)];
        if (centres.Length == 0) return GrowthOutcome.Failed("neither the pooled fish nor any year class gives a curve to start from");

        GrowthOutcome failure = GrowthOutcome.Failed("the search did not converge"), best = failure;
        double lowest = double.PositiveInfinity;
        foreach ((Centre centre, double[] spread) in centres.SelectMany(centre => Spreads.Select(spread => (centre, spread))))
        {
            using var fitter = new RandomEffectsFitter(yearClasses, centre, spread);
            SearchPoint reached = fitter.search.Descend(fitter.Start);
            if (!(reached.Value < lowest - 10 * LikelihoodSearch.Gain)) continue;
            Optimum optimum = fitter.search.Minimise(reached.X);

            // A search that goes clearly lower without converging shows that the best so far is not the maximum.
            bool converged = optimum.IsConverged && !optimum.Curvature.Inert.Any(axis => axis < GrowthModel.States);
            double merit = optimum.Merit + (converged ? 0 : 0.01);
            if (merit < lowest) (best, lowest) = (converged ? fitter.EstimatesAt(optimum) : failure, merit);
        }

        return best;
    }

    public void Dispose()
    {
        search.Dispose();
        objective.Dispose();
    }

    private GrowthOutcome EstimatesAt(Optimum optimum)
    {
        QuantityEstimates[] links = Uncertainty.OfQuantities(objective, optimum.Curvature.Covariance);
        (double[] theta, double[][]? covariance) =
            Uncertainty.OfTransforms(objective.Density, optimum.Point.X, optimum.Curvature.Covariance);
        var fit = new GrowthFit(
            optimum.Point.Value,
            GrowthModel.Parameters,
            VonBertalanffy.FromLinks(theta),
            [.. covariance![..GrowthModel.States].Select(row => row[..GrowthModel.States])],
            Sd(GrowthModel.LogResidualSd))
        {
            YearClassSds = [.. Enumerable.Range(GrowthModel.FirstLogSd, GrowthModel.States).Select(Sd)],
            YearClasses =
                [.. yearClasses.Select((_, y) => CurveEstimate.OfLinks(i => links[i].Estimate[y], i => links[i].StandardError[y]))],
        };
        return yearClasses.Zip(fit.YearClasses).All(pair => pair.First.IsCondensedTrulyFor(pair.Second.Curve, fit.ResidualSd.Value))
            ? fit
            : GrowthOutcome.Failed(CurveFitter.TooSteep);

        GrowthEstimate Sd(int axis) => axes[axis].IsAtLimit(optimum.Point.X[axis])
            ? GrowthEstimate.Of(0, double.NaN)
            : GrowthEstimate.OfLog(theta[axis], covariance[axis][axis] > 0 ? Math.Sqrt(covariance[axis][axis]) : double.NaN);
    }

    /// <summary>A mean curve and σ to start from.</summary>
    private sealed record Centre(double[] Links, double ResidualSd)
    {
        /// <summary>The medians of some fits; none if all have failed.</summary>
        public static Centre[] Of(GrowthOutcome[] outcomes)
        {
            GrowthFit[] fits = [.. outcomes.Select(outcome => outcome.Fit).OfType<GrowthFit>()];
            double[] links = [.. Enumerable.Range(0, GrowthModel.States).Select(i => fits.Select(fit => fit.Curve.Links()[i]).Median())];
            return fits.Length > 0 ? [new Centre(links, fits.Select(fit => fit.ResidualSd.Value).Median())] : [];
        }
    }
}
