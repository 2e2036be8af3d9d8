using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Banded;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Growth;

/// <summary>One curve for one group of fish, by maximum likelihood, which here is least squares.</summary>
internal static class CurveFitter
{
    public const int FewestFish = 10, FewestAges = 3;

    public const string TooSteep = "the curve bends too sharply within the sample's ages to be computed accurately";

    /// <summary>Why a group is too small for a curve of its own, or null.</summary>
    public static string? Shortage(FishGroup group) =>
        group.Count < FewestFish ? $"there are too few fish ({group.Count}, where a curve needs {FewestFish})"
        : group.Condensed.Points.Length < FewestAges
            ? $"the fish are of too few different ages ({group.Condensed.Points.Length}, where a curve needs {FewestAges})"
        : null;

    public static GrowthOutcome Fit(FishGroup group)
    {
        if (Shortage(group) is { } shortage) return GrowthOutcome.Failed(shortage);

        // K × the range of ages runs from 0.01, which is a straight line, to 100, which is a step.
        double range = group.Condensed.Points[^1].X - group.Condensed.Points[0].X;
        Trial[] scan = [.. Enumerable.Range(-50, 101).Select(step => BestAt(Math.Pow(10, step / 25.0) / range, group.Condensed))];
        Trial best = scan.MinBy(trial => trial.SumOfSquares);
        double margin = 1e-9 * best.SumOfSquares;
        return !(best.Curve.Linf > 0 && double.IsFinite(best.Curve.T0)) ? GrowthOutcome.Failed("length does not rise with age")
            : scan[0].SumOfSquares <= best.SumOfSquares + margin ? GrowthOutcome.Failed("length does not level off with age")
            : scan[^1].SumOfSquares <= best.SumOfSquares + margin ? GrowthOutcome.Failed("length does not rise after the youngest age")
            : Polish(group, best.Curve);
    }

    /// <summary>Given K, length is linear in exp(−K · age), so a regression gives L∞ and t0. A scan of K then misses no minimum.</summary>
    private static Trial BestAt(double k, CondensedPoints data)
    {
        WeightedPoint[] points = data.Points;
        double total = points.Sum(p => p.Weight), youngest = points[0].X;
        double meanDecay = Mean(p => Decay(p.X)), meanLength = Mean(p => p.Y);
        double slope = Mean(p => (Decay(p.X) - meanDecay) * (p.Y - meanLength)) / Mean(p => Math.Pow(Decay(p.X) - meanDecay, 2));
        double linf = meanLength - slope * meanDecay;
        return new Trial(new(linf, k, youngest + Math.Log(-slope / linf) / k), data.SumOfSquares(age => linf + slope * Decay(age)));

        double Decay(double age) => Math.Exp(-k * (age - youngest));

        double Mean(Func<WeightedPoint, double> value) => points.Sum(p => p.Weight * value(p)) / total;
    }

    /// <summary>Newton's method. The curve does not depend on σ, and its covariance, the inverse Hessian, is proportional to σ².</summary>
    private static GrowthOutcome Polish(FishGroup group, VonBertalanffy start)
    {
        using var density = new JointDensity(GrowthModel.Instance.Compiled, GrowthModel.Instance.Read([group], hasRandomEffects: false));
        using var mode = new ModeFinder(density, CancellationToken.None);
        double workingSd = 0.1 * group.MeanLength;
        var theta = new double[GrowthModel.Parameters];
        theta[GrowthModel.LogResidualSd] = Math.Log(workingSd);
        density.SetParameters(theta);
        mode.StartFrom(start.Links());
        if (!mode.TryFind(tolerance: 1e-10)) return GrowthOutcome.Failed("the search did not converge");

        var curve = VonBertalanffy.FromLinks(mode.States);
        double sd = Math.Sqrt(group.SumOfSquares(curve) / group.Count), scale = Math.Pow(sd / workingSd, 2);
        if (sd < 1e-7 * workingSd) return GrowthOutcome.Failed("the lengths lie exactly on a curve, so they cannot be measurements");
        if (!group.IsCondensedTrulyFor(curve, sd)) return GrowthOutcome.Failed(TooSteep);

        using var inverse = new BandInverse(mode.Factors);
        inverse.Update();
        int[] links = [.. Enumerable.Range(0, GrowthModel.States)];
        return new GrowthFit(
            Nll: group.Count * (Math.Log(sd) + 0.5 * Math.Log(2 * Math.PI) + 0.5),
            Parameters: GrowthModel.States + 1,
            curve,
            [.. links.Select(i => links.Select(j => scale * inverse[Math.Max(i, j), Math.Min(i, j)]).ToArray())],
            GrowthEstimate.OfLog(Math.Log(sd), 1 / Math.Sqrt(2 * group.Count)));
    }

    private readonly record struct Trial(VonBertalanffy Curve, double SumOfSquares);
}
