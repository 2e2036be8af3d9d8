using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>How the Laplace approximation changes with the data of one block after another, the parameters held.</summary>
/// <remarks>
/// Such a change moves distant states little. So only a window of blocks is solved for, the rest being <see cref="FarBlocks"/>, and the
/// cost of a change does not grow with the series. The window is widened whenever an edge moves further than <see cref="LongestMove"/>.
/// </remarks>
/// <param name="data">It is changed in place.</param>
/// <param name="start">Its states are a guess at the mode. They are changed in place.</param>
internal sealed class LocalLaplace(CompiledModel model, ModelData data, WarmStart start, CancellationToken cancellation) : IDisposable
{
    private const double Tolerance = 1e-8, LongestMove = 0.04;

    /// <summary>The blocks that a window has on each side, and the fewest that are worth leaving out of it.</summary>
    private const int LeastMargin = 24, FewestFar = 48;

    /// <summary>A window begins at a multiple of this, and ends a lag after one.</summary>
    private const int Stride = 8;

    private readonly int size = model.StatesPerBlock, lag = model.LongestLag;

    /// <summary>By the first block of their edge; null where the blocks could not be integrated out.</summary>
    private readonly Dictionary<int, FarBlocks?> earlier = [], later = [];

    private (int Before, int After) margin = (LeastMargin, LeastMargin);
    private (JointDensity Density, ModeFinder Mode)? solver;
    private bool hasMode;

    /// <summary>
    /// The nll with a block's data taken from each version in turn, less one constant; +∞ where they do not determine the states. The block
    /// then keeps the last version, for which no value is given. Each call must be for a later block.
    /// </summary>
    /// <param name="isLast">Whether the blocks after it are left out.</param>
    public double[] InTurn(int block, IReadOnlyList<ModelData> versions, bool isLast)
    {
        double[]? values = null;
        while (values is null) values = TryInTurn(block, versions, isLast);
        versions[^1].CopyBlock(block, data, block);
        return values;
    }

    public void Dispose()
    {
        solver?.Mode.Dispose();
        solver?.Density.Dispose();
    }

    /// <summary>Null if the window was too narrow. It has then been widened.</summary>
    private double[]? TryInTurn(int block, IReadOnlyList<ModelData> versions, bool isLast)
    {
        (int first, int last) = ((block - margin.Before) / Stride * Stride, ((block + margin.After) / Stride + 1) * Stride);
        FarBlocks? before = hasMode ? Earlier(first) : null, after = hasMode && !isLast ? Later(last) : null;
        (first, int end) = (before is null ? 0 : first, isLast ? block + 1 : after is null ? data.Blocks : last + lag);
        ModelData window = data.Slice(first, end - first);
        (JointDensity density, ModeFinder mode) = SolverFor(window);
        (density.Before, density.After) = (before, after);
        (before, after) = (before ?? FarBlocks.None, after ?? FarBlocks.None);

        double[] states = start.States[(first * size)..(end * size)], values = new double[versions.Count - 1];
        mode.StartFrom(states);
        for (int i = 0; i < values.Length; i++)
        {
            versions[i].CopyBlock(block, window, block - first);
            density.Use(window);
            if (!mode.TryFind(Tolerance))
            {
                values[i] = double.PositiveInfinity;
                mode.StartFrom(states);
                continue;
            }

            mode.States.CopyTo(states, 0);
            Span<double> head = states.AsSpan(..before.Length), tail = states.AsSpan(^after.Length..);
            if (before.Move(head) > LongestMove || after.Move(tail) > LongestMove)
            {
                margin = (Widened(margin.Before, before.Move(head)), Widened(margin.After, after.Move(tail)));
                return null;
            }

            values[i] = mode.Value + 0.5 * mode.Factors.LogDeterminant() + before.HalfLogDeterminant(head) + after.HalfLogDeterminant(tail);
            hasMode = true;
        }

        states.CopyTo(start.States, first * size);
        return values;

        static int Widened(int margin, double move) => move > LongestMove ? margin + Stride : margin;
    }

    /// <summary>Null where a window should rather reach to the first block.</summary>
    private FarBlocks? Earlier(int edge)
    {
        if (edge < FewestFar) return null;
        if (earlier.TryGetValue(edge, out FarBlocks? known)) return known;
        FarBlocks? previous = earlier.GetValueOrDefault(edge - Stride);
        return earlier[edge] = Integrated(previous is null ? 0 : edge - Stride, edge + lag, previous, after: null, keepsFirst: false);
    }

    /// <summary>Null where a window should rather reach to the last block.</summary>
    private FarBlocks? Later(int edge)
    {
        if (edge > data.Blocks - FewestFar) return null;
        if (later.TryGetValue(edge, out FarBlocks? known)) return known;
        FarBlocks? next = Later(edge + Stride);
        return later[edge] = Integrated(edge, next is null ? data.Blocks : edge + Stride + lag, FarBlocks.None, next, keepsFirst: true);
    }

    private FarBlocks? Integrated(int first, int end, FarBlocks? before, FarBlocks? after, bool keepsFirst)
    {
        using var density = new JointDensity(model, data.Slice(first, end - first)) { Before = before, After = after };
        density.SetParameters(start.Parameters);
        return FarBlocks.Of(density, start.States[(first * size)..(end * size)], keepsFirst);
    }

    private (JointDensity, ModeFinder) SolverFor(ModelData window)
    {
        if (solver is { } same && same.Density.Blocks == window.Blocks) return same;
        Dispose();
        var density = new JointDensity(model, window);
        density.SetParameters(start.Parameters);
        return (solver = (density, new ModeFinder(density, cancellation))).Value;
    }
}
