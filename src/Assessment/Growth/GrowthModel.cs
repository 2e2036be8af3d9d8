using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Growth;

/// <summary>The growth model of Nishijima and others (NPFC TWG CMSA04 WP05), written for one year class y.</summary>
/// <remarks>
/// <code>
/// length ~ Normal(L∞,y · (1 − exp(−K_y · (age − t0,y))), σ²)
/// log L∞,y ~ Normal(log L∞, σ_L²)      log K_y ~ Normal(log K, σ_K²)      t0,y ~ Normal(t0, σ_t²)
/// </code>
/// The states are log L∞,y, log K_y and t0,y. The parameters are their three means, the logs of their three SDs, and log σ.
/// With the second line switched off, the mode of the states is a group's own least-squares curve.
/// </remarks>
internal sealed class GrowthModel
{
    public const int States = 3, FirstLogSd = 3, LogResidualSd = 6, Parameters = 7;

    private static readonly Lazy<GrowthModel> Once = new(() => new GrowthModel());

    private readonly ModelTrace<Data> trace = new(States, Parameters);
    private readonly Func<Data, int, ModelData> read;
    private readonly Expr[] theta;

    private GrowthModel()
    {
        theta = [.. trace.Parameters.Select((x, i) => x * trace.Scalar(data => data.Scales?[i] ?? 1))];
        Expr[] links = [.. Enumerable.Range(0, States).Select(i => trace.State(i))];
        Compiled = new CompiledModel(trace, LengthDensity(links) + YearClassDensity(links), quantities: links, transforms: theta);
        read = trace.DataReader();
    }

    /// <summary>The model never changes, so it is traced once.</summary>
    public static GrowthModel Instance => Once.Value;

    public CompiledModel Compiled { get; }

    /// <param name="scales">What a step of 1 in the search means for each parameter; 1 unless given.</param>
    public ModelData Read(FishGroup[] groups, bool hasRandomEffects, double[]? scales = null) =>
        read(new Data(groups, hasRandomEffects, scales), groups.Length);

    /// <summary>Σ (length − L(age))² / 2σ² + n · (log σ + ½ log 2π).</summary>
    private Expr LengthDensity(Expr[] links)
    {
        Expr logSd = theta[LogResidualSd];
        Expr sumOfSquares = Column(group => group.Condensed.Scatter) + Expr.Sum(Enumerable.Range(0, CondensedPoints.Most).Select(j =>
        {
            Expr age = Column(group => Point(group, j).X), length = Column(group => Point(group, j).Y);
            Expr expected = VonBertalanffy.Length(Expr.Exp(links[0]), Expr.Exp(links[1]), links[2], age);
            return Column(group => Point(group, j).Weight) * Expr.Square(length - expected);
        }));
        return 0.5 * Expr.Exp(-2 * logSd) * sumOfSquares + Densities.Normal(Column(group => group.Count), 0, logSd);
    }

    private Expr YearClassDensity(Expr[] links)
    {
        Expr on = trace.Scalar(data => data.HasRandomEffects ? 1 : 0);
        return Expr.Sum(links.Select((link, i) => Densities.Normal(on, link - theta[i], theta[FirstLogSd + i])));
    }

    private Expr Column(Func<FishGroup, double> value) => trace.Column((data, block) => value(data.Groups[block]));

    private static WeightedPoint Point(FishGroup group, int j) =>
        j < group.Condensed.Points.Length ? group.Condensed.Points[j] : group.Condensed.Points[0] with { Weight = 0 };

    private sealed record Data(FishGroup[] Groups, bool HasRandomEffects, double[]? Scales);
}
