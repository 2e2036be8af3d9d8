using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Randomness;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Growth;

/// <summary>An M from elsewhere, such as FishLife's, which counts towards the median.</summary>
internal sealed record OutsideValue(string Name, double M);

/// <summary>An M and its 95% interval, which is NaN where it has none.</summary>
internal readonly record struct Mortality(double Value, double Lower, double Upper);

/// <summary>Every estimator that a life history allows, their median, and M at age.</summary>
/// <remarks>
/// Given the covariance of log L∞, log K and t0, each interval is the middle 95% of the values at curves drawn from that normal
/// distribution. The delta method would not do, because the median has kinks. The error of the estimators themselves is not included.
/// </remarks>
internal sealed class MortalityTable(LifeHistory stock, OutsideValue[] others, double[][]? covariance = null)
{
    /// <summary>The ends of an interval are then right to about 0.5% of its width.</summary>
    private const int Draws = 20_000;

    private readonly LifeHistory[] draws = covariance is null ? [] : Draw(stock, covariance);

    public LifeHistory Stock => stock;

    public OutsideValue[] Others => others;

    public bool HasIntervals => draws.Length > 0;

    /// <summary>Those whose inputs are known.</summary>
    public Estimator[] Estimators { get; } = [.. Enum.GetValues<Estimator>().Where(each => stock.Lacks(each.Needs()).Length == 0)];

    public IEnumerable<Estimator> LeftOut => Enum.GetValues<Estimator>().Except(Estimators);

    /// <summary>Of the estimators and the outside values; NaN if there are none.</summary>
    public Mortality Median =>
        Summarise(each => Estimators.Select(estimator => estimator.Of(each)).Concat(others.Select(other => other.M)).Median());

    public Mortality this[Estimator estimator] =>
        estimator.UsesGrowth() ? Summarise(each => estimator.Of(each)) : new(estimator.Of(stock), double.NaN, double.NaN);

    public Mortality this[AgeForm form, int age] => Summarise(each => form.At(each.Growth, age));

    private static LifeHistory[] Draw(LifeHistory stock, double[][] covariance)
    {
        double[][] factor = Matrix<double>.Build.DenseOfRowArrays(covariance).Cholesky().Factor.ToRowArrays();
        var random = new RandomStream(seed: 0, "growth", replicate: 0);
        return [.. Enumerable.Range(0, Draws).Select(_ =>
        {
            double[] z = [.. factor.Select(_ => random.NextNormal())];
            double[] links = [.. stock.Growth.Links().Zip(factor, (link, row) => link + Vectors.Dot(row, z))];
            return stock with { Growth = VonBertalanffy.FromLinks(links) };
        })];
    }

    private Mortality Summarise(Func<LifeHistory, double> m)
    {
        if (!HasIntervals) return new(m(stock), double.NaN, double.NaN);
        double[] values = [.. draws.Select(m)];
        Array.Sort(values);
        return new(m(stock), values[Draws / 40], values[^(Draws / 40 + 1)]);
    }
}
