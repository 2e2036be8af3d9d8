using ChubMackerel.Numerics.Banded;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>The blocks on one side of a window, integrated out: what they add to the nll, given the states at its edge.</summary>
/// <remarks>
/// With B the edge, O the states beyond it, G = H[O,O]⁻¹·H[O,B], and δ the edge's move from where this was made, they add
/// <code>
/// to f:              pᵀ·δ + ½ δᵀ·P·δ,   p = ∂f/∂B − Gᵀ·∂f/∂O,   P = H[B,B] − H[B,O]·G
/// to ½ log det H:    lᵀ·δ,              l = ∂t/∂B − Gᵀ·∂t/∂O,   t = ½ log det H[O,O]
/// </code>
/// That is exact in a linear normal model. In any other, P also changes with δ, so δ must stay small.
/// </remarks>
internal sealed class FarBlocks(double[] at, double[] p, double[,] curvature, double[] l)
{
    /// <summary>A diagonal entry that stands for a state which is known.</summary>
    private const double Known = 1e100;

    /// <summary>No blocks at all.</summary>
    public static FarBlocks None { get; } = new([], [], new double[0, 0], []);

    /// <summary>How many states the edge has.</summary>
    public int Length => at.Length;

    /// <summary>Integrates out all of a density's states but its first or its last. Null if they are not at a minimum.</summary>
    public static FarBlocks? Of(JointDensity density, double[] u, bool keepsFirst)
    {
        int count = density.Model.LongestLag * density.Model.StatesPerBlock, edge = keepsFirst ? 0 : u.Length - count;
        using var h = new BandMatrix(u.Length, density.Model.HalfBandwidth);
        double[] g = new double[u.Length], t = new double[u.Length];
        density.Evaluate(u, g, h);

        // The edge's columns are taken out of H, which leaves H[O,O].
        double[][] columns = [.. Enumerable.Range(edge, count).Select(j => Column(h, j))];
        for (int j = edge; j < edge + count; j++)
        {
            foreach (int i in RowsOf(h, j)) h[i, j] = i == j ? Known : 0;
        }

        if (!h.TryFactorise()) return null;
        using var w = new BandInverse(h);
        w.Update();
        density.HalfTraceSlopes(u, w, t, new double[density.Model.ParameterCount]);
        density.Before?.AddLogDeterminantSlopes(t, first: 0);
        density.After?.AddLogDeterminantSlopes(t, first: u.Length - density.After.Length);

        (double[] p, double[] l, double[,] curvature) = (new double[count], new double[count], new double[count, count]);
        var response = new double[u.Length];
        for (int j = 0; j < count; j++)
        {
            h.Solve(columns[j], response);
            (p[j], l[j]) = (g[edge + j] - Vectors.Dot(response, g), t[edge + j] - Vectors.Dot(response, t));
            for (int i = 0; i < count; i++) curvature[i, j] = columns[i][edge + j] - Vectors.Dot(columns[i], response);
        }

        return new FarBlocks(u[edge..(edge + count)], p, curvature, l);
    }

    /// <summary>Returns its share of f, and adds its shares of the gradient and of H.</summary>
    /// <param name="first">Where the edge lies among the states.</param>
    public double Add(double[] u, int first, double[] gradient, BandMatrix? hessian)
    {
        double value = 0;
        for (int i = 0; i < at.Length; i++)
        {
            double pull = 0;
            for (int j = 0; j < at.Length; j++) pull += curvature[i, j] * (u[first + j] - at[j]);
            gradient[first + i] += p[i] + pull;
            value += (p[i] + pull / 2) * (u[first + i] - at[i]);
            if (hessian is null) continue;
            for (int j = Math.Max(0, i - hessian.HalfBandwidth); j <= i; j++) hessian[first + i, first + j] += curvature[i, j];
        }

        return value;
    }

    /// <summary>Its share of ½ log det H.</summary>
    public double HalfLogDeterminant(ReadOnlySpan<double> edge) => Vectors.Dot(l, edge) - Vectors.Dot(l, at);

    /// <summary>The largest element of δ.</summary>
    public double Move(ReadOnlySpan<double> edge) => Vectors.MaxAbsDifference(edge, at);

    private static IEnumerable<int> RowsOf(BandMatrix h, int column) =>
        Enumerable.Range(column - h.HalfBandwidth, 2 * h.HalfBandwidth + 1).Where(row => row >= 0 && row < h.Order);

    private static double[] Column(BandMatrix h, int column)
    {
        var values = new double[h.Order];
        foreach (int row in RowsOf(h, column)) values[row] = h[row, column];
        return values;
    }

    private void AddLogDeterminantSlopes(double[] slopes, int first)
    {
        for (int i = 0; i < l.Length; i++) slopes[first + i] += l[i];
    }
}
