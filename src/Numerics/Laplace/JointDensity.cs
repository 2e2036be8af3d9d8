using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Banded;
using ChubMackerel.Numerics.Evaluation;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>
/// A model bound to its data: the joint negative log density f(u, θ) of all blocks, and its derivatives. It moves values between
/// the state vector or a band matrix and the rows that the tapes work on, a tile of up to <see cref="Tape.RowLength"/> blocks at a time.
/// </summary>
/// <remarks>It belongs to one fit, and an evaluation allocates nothing.</remarks>
internal sealed unsafe class JointDensity : IDisposable
{
    private readonly AlignedBuffer memory;
    private readonly int[] offsets;

    /// <summary>The states that the frame was last prepared for, if there is only one tile.</summary>
    private readonly double[] prepared;

    private ModelData data;
    private int loadedTile;
    private bool isPrepared;

    public JointDensity(CompiledModel model, ModelData data)
    {
        Model = model;
        memory = new AlignedBuffer(model.FrameLength);
        offsets = [.. Enumerable.Range(0, model.Window.Length).Select(model.OffsetOf)];
        this.data = data;
        prepared = new double[Blocks <= Tape.RowLength ? StateCount : 0];
        Use(data);
    }

    public CompiledModel Model { get; }

    public int Blocks => data.Blocks;

    public int StateCount => data.Blocks * Model.StatesPerBlock;

    /// <summary>If given, it stands for the density of the first blocks, as many as the longest lag, and of all before them.</summary>
    public FarBlocks? Before { get; set; }

    /// <summary>If given, it stands for the blocks after the last.</summary>
    public FarBlocks? After { get; set; }

    private Tile FirstTile => TileAt(Before is null ? 0 : Model.LongestLag);

    /// <summary>Changes to other data of the same length.</summary>
    public void Use(ModelData other)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other.Blocks, data.Blocks);
        (data, loadedTile) = (other, -1);
        SetUniform(data.Scalars, Model.ScalarsAt);
    }

    public void SetParameters(ReadOnlySpan<double> theta) => SetUniform(theta[..Model.ParameterCount], Model.ParametersAt);

    /// <summary>Returns f, and gives ∂f/∂u and, if there is a matrix to fill, H or Gauss and Newton's stand-in for it.</summary>
    public double Evaluate(double[] u, double[] gradient, BandMatrix? hessian = null, bool gaussNewton = false)
    {
        Tape tape = hessian is null ? Model.Gradient : gaussNewton ? Model.GaussNewton : Model.Hessian;
        double value = 0;
        gradient.AsSpan().Clear();
        hessian?.ClearColumns(0, FirstTile.First * Model.StatesPerBlock);
        for (Tile tile = FirstTile; tile.Count > 0; tile = Next(tile))
        {
            Run(tape, tile, u);
            value += Sum(tape.Outputs[0], tile);
            for (int state = 0; state < offsets.Length; state++) Scatter(tape.Outputs[1 + state], state, tile, gradient);
            if (hessian is not null) Assemble(tape.Outputs[(1 + offsets.Length)..], tile, hessian);
        }

        return value + (Before?.Add(u, 0, gradient, hessian) ?? 0) + (After?.Add(u, StateCount - After.Length, gradient, hessian) ?? 0);
    }

    /// <summary>Gives ∂t/∂u and ∂t/∂θ for t = ½ Σ W·H with W constant: the slopes of ½ log det H.</summary>
    public void HalfTraceSlopes(double[] u, BandInverse w, double[] byState, Span<double> byParameter)
    {
        Tape tape = Model.HalfTrace;
        byState.AsSpan().Clear();
        byParameter.Clear();
        for (Tile tile = FirstTile; tile.Count > 0; tile = Next(tile))
        {
            Prepare(tile, u);
            int row = Model.ExtrasAt;
            foreach ((int i, int j) in Model.HessianEntries)
            {
                Gather(w, i, j, tile, row);
                row += Tape.RowLength;
            }

            tape.Run(memory.Start, tile.Count);
            for (int state = 0; state < offsets.Length; state++) Scatter(tape.Outputs[state], state, tile, byState);
            for (int p = 0; p < Model.ParameterCount; p++) byParameter[p] += Sum(tape.Outputs[offsets.Length + p], tile);
        }
    }

    /// <summary>Adds ∂(f − vᵀ·∂f/∂u)/∂θ with v constant.</summary>
    public void AddAdjointSlopes(double[] u, double[] v, Span<double> byParameter)
    {
        for (Tile tile = FirstTile; tile.Count > 0; tile = Next(tile))
        {
            Prepare(tile, u);
            Gather(v, tile, Model.ExtrasAt);
            Model.Adjoint.Run(memory.Start, tile.Count);
            for (int p = 0; p < Model.ParameterCount; p++) byParameter[p] += Sum(Model.Adjoint.Outputs[p], tile);
        }
    }

    /// <summary>∂²f/∂u∂θ: for each eight parameters, a pack for each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double>[][] MixedDerivatives(double[] u)
    {
        var byParameters = new Vector512<double>[Packs.RoundUp(Model.ParameterCount) / Packs.Lanes][];
        for (int eight = 0; eight < byParameters.Length; eight++) byParameters[eight] = new Vector512<double>[StateCount];
        for (Tile tile = FirstTile; tile.Count > 0; tile = Next(tile))
        {
            Run(Model.Mixed, tile, u);
            for (int e = 0; e < Model.MixedEntries.Length; e++)
            {
                (int state, int p) = Model.MixedEntries[e];
                fixed (Vector512<double>* packs = byParameters[p / Packs.Lanes].AsSpan(0, StateCount))
                {
                    Scatter(Model.Mixed.Outputs[e], state, tile, (double*)packs + p % Packs.Lanes, spacing: Packs.Lanes);
                }
            }
        }

        return byParameters;
    }

    /// <summary>Adds the lower triangle of ∂²f/∂θ∂θ.</summary>
    public void AddParameterCurvature(double[] u, double[][] matrix)
    {
        for (Tile tile = FirstTile; tile.Count > 0; tile = Next(tile))
        {
            Run(Model.ByParameters, tile, u);
            for (int e = 0; e < Model.ParameterEntries.Length; e++)
            {
                matrix[Model.ParameterEntries[e].Row][Model.ParameterEntries[e].Column] += Sum(Model.ByParameters.Outputs[e], tile);
            }
        }
    }

    /// <summary>Gives the outputs of <see cref="CompiledModel.Quantities"/>, output by block.</summary>
    public void Quantities(double[] u, BandInverse w, double[,] outputs)
    {
        int firstOwn = offsets.Length - Model.StatesPerBlock;
        for (Tile tile = FirstTile; tile.Count > 0; tile = Next(tile))
        {
            Prepare(tile, u);
            int row = Model.ExtrasAt;
            for (int i = firstOwn; i < offsets.Length; i++)
            {
                for (int j = firstOwn; j <= i; j++, row += Tape.RowLength) Gather(w, i, j, tile, row);
            }

            Model.Quantities.Run(memory.Start, tile.Count);
            for (int k = 0; k < Model.Quantities.Outputs.Length; k++)
            {
                for (int t = 0; t < tile.Count; t++) outputs[k, tile.First + t] = memory.Start[Model.Quantities.Outputs[k] + t];
            }
        }
    }

    /// <summary>Gives the outputs of <see cref="CompiledModel.Transforms"/>.</summary>
    public void Transforms(Span<double> outputs)
    {
        Model.Transforms.Run(memory.Start, blocks: 1);
        for (int k = 0; k < outputs.Length; k++) outputs[k] = memory.Start[Model.Transforms.Outputs[k]];
    }

    public void Dispose() => memory.Dispose();

    private Tile Next(Tile tile) => TileAt(tile.First + tile.Count);

    private Tile TileAt(int first)
    {
        int count = Math.Min(Tape.RowLength, Blocks - first);
        return new Tile(first, count, Math.Clamp(Model.LongestLag - first, 0, count));
    }

    private void SetUniform(ReadOnlySpan<double> values, int offset)
    {
        for (int i = 0; i < values.Length; i++) Vector512.Create(values[i]).Store(memory.Start + offset + i * Packs.Lanes);
        Model.OfParameters.Run(memory.Start, blocks: 1);
        isPrepared = false;
    }

    private void Run(Tape tape, Tile tile, double[] u)
    {
        Prepare(tile, u);
        tape.Run(memory.Start, tile.Count);
    }

    /// <summary>Loads a tile's data and states. It spoils the extra rows, so they are gathered after it.</summary>
    private void Prepare(Tile tile, double[] u)
    {
        if (loadedTile != tile.First)
        {
            for (int start = tile.First, row = Model.ColumnsAt; start < data.Columns.Length; start += Blocks, row += Tape.RowLength)
            {
                data.Columns.AsSpan(start, tile.Count).CopyTo(new Span<double>(memory.Start + row, tile.Count));
            }

            (loadedTile, isPrepared) = (tile.First, false);
        }

        // An evaluation runs several tapes at the same states.
        Span<double> states = u.AsSpan(0, prepared.Length);
        if (!isPrepared || !MemoryMarshal.AsBytes(states).SequenceEqual(MemoryMarshal.AsBytes(prepared.AsSpan())))
        {
            Gather(u, tile, Model.StatesAt);
            Model.OfStates.Run(memory.Start, tile.Count);
            states.CopyTo(prepared);
            isPrepared = prepared.Length > 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(double[] vector, Tile tile, int firstRow)
    {
        int size = Model.StatesPerBlock;
        double* row = memory.Start + firstRow;
        fixed (double* start = vector.AsSpan(0, StateCount))
        {
            for (int state = 0; state < offsets.Length; state++, row += Tape.RowLength)
            {
                for (int t = 0; t < tile.Early; t++) row[t] = start[Model.PositionOf(state, tile.First + t)];
                CopyStrided(start + tile.Regular * size + offsets[state], size, row + tile.Early, row + tile.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(BandInverse w, int i, int j, Tile tile, int offset)
    {
        int size = Model.StatesPerBlock;
        double* row = memory.Start + offset;
        for (int t = 0; t < tile.Early; t++) row[t] = w[Model.PositionOf(i, tile.First + t), Model.PositionOf(j, tile.First + t)];
        double* source = w.Columns + (tile.Regular * size + offsets[j]) * w.Stride + offsets[i] - offsets[j];
        CopyStrided(source, size * w.Stride, row + tile.Early, row + tile.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int offset, int state, Tile tile, double[] vector)
    {
        fixed (double* start = vector.AsSpan(0, StateCount)) Scatter(offset, state, tile, start, spacing: 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scatter(int offset, int state, Tile tile, double* start, int spacing)
    {
        int size = Model.StatesPerBlock;
        double* row = memory.Start + offset;
        for (int t = 0; t < tile.Early; t++) start[Model.PositionOf(state, tile.First + t) * spacing] += row[t];
        AddStrided(row + tile.Early, row + tile.Count, start + (tile.Regular * size + offsets[state]) * spacing, size * spacing);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assemble(ReadOnlySpan<int> rows, Tile tile, BandMatrix hessian)
    {
        int size = Model.StatesPerBlock;
        hessian.ClearColumns(tile.First * size, tile.Count * size);
        for (int e = 0; e < rows.Length; e++)
        {
            (int i, int j) = Model.HessianEntries[e];
            double* row = memory.Start + rows[e];
            for (int t = 0; t < tile.Early; t++)
            {
                // Two lags of one state can both fall on the first block; the entry and its mirror image then meet on the diagonal.
                (int p, int q) = (Model.PositionOf(i, tile.First + t), Model.PositionOf(j, tile.First + t));
                hessian[p, q] += p == q && i != j ? 2 * row[t] : row[t];
            }

            double* target = hessian.Columns + (tile.Regular * size + offsets[j]) * hessian.Stride + offsets[i] - offsets[j];
            AddStrided(row + tile.Early, row + tile.Count, target, size * hessian.Stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum(int offset, Tile tile)
    {
        double* row = memory.Start + offset, end = row + tile.Count;
        Vector512<double> packs = Vector512<double>.Zero;
        for (; row + Packs.Lanes <= end; row += Packs.Lanes) packs += Vector512.Load(row);
        double sum = Packs.Sum(packs);
        for (; row < end; row++) sum += *row;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyStrided(double* source, nint stride, double* row, double* end)
    {
        for (; row < end; row++, source += stride) *row = *source;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddStrided(double* row, double* end, double* target, nint stride)
    {
        for (; row < end; row++, target += stride) *target += *row;
    }

    /// <summary>Consecutive blocks. The first <c>Early</c> of them have lags that reach before the first block of all.</summary>
    private readonly record struct Tile(int First, int Count, int Early)
    {
        public int Regular => First + Early;
    }
}
