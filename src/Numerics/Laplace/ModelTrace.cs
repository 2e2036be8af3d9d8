using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>State number <c>Index</c> of the block <c>Lag</c> before the current one.</summary>
internal readonly record struct LaggedState(int Lag, int Index);

/// <summary>
/// Where a model is written down. Its joint negative log density is a sum over blocks (years) of one function of the block's
/// states, those of earlier blocks, the parameters and the block's data. The model asks here for these inputs and does ordinary
/// arithmetic on them; <see cref="CompiledModel"/> derives everything else.
/// </summary>
/// <typeparam name="TData">What the model's data are read from, so that one trace serves every data set of the same structure.</typeparam>
internal sealed class ModelTrace<TData>(int statesPerBlock, int parameters) : ModelTrace(statesPerBlock, parameters)
{
    private readonly List<Func<TData, double>> scalarReaders = [];
    private readonly List<Func<TData, int, double>> columnReaders = [];

    /// <summary>A datum that is the same in every block.</summary>
    public Expr Scalar(Func<TData, double> read)
    {
        scalarReaders.Add(read);
        return NewScalar();
    }

    /// <summary>A datum with a value for each block. It must be finite even where a weight of 0 switches its term off.</summary>
    public Expr Column(Func<TData, int, double> read)
    {
        columnReaders.Add(read);
        return NewColumn();
    }

    /// <summary>The function that reads a data set, given its number of blocks.</summary>
    public Func<TData, int, ModelData> DataReader()
    {
        Func<TData, double>[] scalars = [.. scalarReaders];
        Func<TData, int, double>[] columns = [.. columnReaders];
        return (source, blocks) =>
        {
            var values = new double[columns.Length * blocks];
            for (int c = 0; c < columns.Length; c++)
            {
                for (int block = 0; block < blocks; block++) values[c * blocks + block] = columns[c](source, block);
            }

            return new ModelData(blocks, [.. scalars.Select(read => read(source))], values);
        };
    }
}

/// <summary>The inputs of a traced model.</summary>
internal abstract class ModelTrace
{
    private readonly Dictionary<LaggedState, Expr> states = [];
    private readonly List<Expr> scalars = [];
    private readonly List<Expr> columns = [];

    protected ModelTrace(int statesPerBlock, int parameters)
    {
        StatesPerBlock = statesPerBlock;
        Parameters = [.. Enumerable.Range(0, parameters).Select(_ => Graph.NewInput(Variation.Uniform))];
    }

    public ExpressionGraph Graph { get; } = new();

    public int StatesPerBlock { get; }

    /// <summary>The fixed effects θ, on the scale on which they are searched.</summary>
    public IReadOnlyList<Expr> Parameters { get; }

    public IReadOnlyList<Expr> Scalars => scalars;

    public IReadOnlyList<Expr> Columns => columns;

    /// <summary>The states that the model has asked for, in the order in which they lie in the state vector.</summary>
    public LaggedState[] Window() => [.. states.Keys.OrderByDescending(state => state.Lag).ThenBy(state => state.Index)];

    /// <summary>A random effect. A lag that reaches before the first block reads the first block.</summary>
    public Expr State(int index, int lag = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(lag);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)StatesPerBlock, nameof(index));
        var key = new LaggedState(lag, index);
        return states.TryGetValue(key, out Expr state) ? state : states[key] = Graph.NewInput(Variation.Varying);
    }

    protected Expr NewScalar()
    {
        scalars.Add(Graph.NewInput(Variation.Uniform));
        return scalars[^1];
    }

    protected Expr NewColumn()
    {
        columns.Add(Graph.NewInput(Variation.Varying));
        return columns[^1];
    }
}
