using System.Runtime.CompilerServices;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>
/// A model's density f(u, θ) for one block, and every derivative of it that the Laplace approximation needs, as tapes.
/// It is immutable, so fits of the same structure share it.
/// </summary>
internal sealed class CompiledModel
{
    /// <param name="density">One block's share of the joint negative log density.</param>
    /// <param name="quantities">Functions of one block's own states and data, to be reported with standard errors.</param>
    /// <param name="transforms">Functions of the parameters and scalars, to be reported with standard errors.</param>
    public CompiledModel(ModelTrace trace, Expr density, IReadOnlyList<Expr> quantities, IReadOnlyList<Expr> transforms)
    {
        (StatesPerBlock, ParameterCount) = (trace.StatesPerBlock, trace.Parameters.Count);
        (QuantityCount, TransformCount) = (quantities.Count, transforms.Count);
        Expr[] own = [.. Enumerable.Range(0, StatesPerBlock).Select(index => trace.State(index))];
        Window = trace.Window();
        Expr[] u = [.. Window.Select(state => trace.State(state.Index, state.Lag))];
        IReadOnlyList<Expr> theta = trace.Parameters;

        var layout = new FrameLayout();
        ParametersAt = layout.Place(theta);
        ScalarsAt = layout.Place(trace.Scalars);
        ColumnsAt = layout.Place(trace.Columns);
        StatesAt = layout.Place(u);

        Expr[] gradient = Derivatives.Gradient(density, u);
        (int Row, int Column, Expr Value)[] hessian = NonZero(gradient, row => u[..(row + 1)]);
        HessianEntries = [.. hessian.Select(entry => (entry.Row, entry.Column))];
        HalfBandwidth = HessianEntries.Select(entry => OffsetOf(entry.Row) - OffsetOf(entry.Column)).Append(StatesPerBlock - 1).Max();
        Expr[] entries = [.. hessian.Select(entry => entry.Value)];

        ExpressionGraph graph = trace.Graph;
        Expr[] uniform =
            [.. graph.OperationsOf([density, .. gradient, .. entries]).Where(x => graph[x.Node].Variation != Variation.Varying)];
        Expr[] costly = [.. graph.OperationsOf([density, .. gradient]).Except(uniform).Where(x => graph[x.Node].IsCostly)];
        layout.Place([.. uniform, .. costly]);
        ExtrasAt = layout.Length;
        (OfParameters, OfStates) = (TapeCompiler.Filling(graph, layout, uniform), TapeCompiler.Filling(graph, layout, costly));

        Gradient = Compile([density, .. gradient]);
        Hessian = Compile([density, .. gradient, .. entries]);
        GaussNewton = Compile([density, .. gradient, .. Expressions.GaussNewton.Of(graph, entries)]);

        Expr[] w = NewExtras(hessian.Length);
        Expr t = Expr.Sum(hessian.Select((entry, e) => HalfTraceTerm(entry, w[e])));
        Expr[] slopesOfT = Derivatives.Gradient(t, [.. u, .. theta]);
        HalfTrace = Compile(slopesOfT, w);

        Expr[] v = NewExtras(u.Length);
        Adjoint = Compile(Derivatives.Gradient(density - Expr.Sum(v.Zip(gradient, (a, b) => a * b)), theta), v);

        (int Row, int Column, Expr Value)[] mixed = NonZero(gradient, _ => theta);
        MixedEntries = [.. mixed.Select(entry => (entry.Row, entry.Column))];
        Mixed = Compile(mixed.Select(entry => entry.Value));

        (int Row, int Column, Expr Value)[] pairs = NonZero(Derivatives.Gradient(density, theta), row => [.. theta.Take(row + 1)]);
        ParameterEntries = [.. pairs.Select(entry => (entry.Row, entry.Column))];
        ByParameters = Compile(pairs.Select(entry => entry.Value));

        Expr[] ownW = NewExtras(own.Length * (own.Length + 1) / 2);
        Quantities = Compile(quantities.SelectMany(QuantityOutputs), ownW);
        Transforms =
            TapeCompiler.Compile(graph, layout, transforms.SelectMany(g => Derivatives.Gradient(g, theta).Prepend(g)), forOneBlock: true);
        Tape[] tapes =
            [OfParameters, OfStates, Gradient, Hessian, GaussNewton, HalfTrace, Adjoint, Mixed, ByParameters, Quantities, Transforms];
        FrameLength = tapes.Max(tape => tape.FrameLength);

        IEnumerable<Expr> QuantityOutputs(Expr g)
        {
            if (!Derivatives.Gradient(g, [.. u[..^own.Length], .. theta]).All(slope => slope.Is(0)))
            {
                throw new ArgumentException("A quantity may depend only on its own block's states and data.", nameof(quantities));
            }

            Expr[] slopes = Derivatives.Gradient(g, own);
            Expr halfTrace = Expr.Sum(NonZero(slopes, row => own[..(row + 1)])
                .Select(entry => HalfTraceTerm(entry, ownW[entry.Row * (entry.Row + 1) / 2 + entry.Column])));
            return [g, halfTrace, .. slopes];
        }

        Expr[] NewExtras(int count) => [.. Enumerable.Range(0, count).Select(_ => graph.NewInput(Variation.Varying))];

        Tape Compile(IEnumerable<Expr> outputs, Expr[]? extras = null)
        {
            var inputs = new FrameLayout(extends: layout);
            inputs.Place(extras ?? []);
            return TapeCompiler.Compile(graph, inputs, outputs);
        }
    }

    public int StatesPerBlock { get; }

    public int ParameterCount { get; }

    public int QuantityCount { get; }

    public int TransformCount { get; }

    /// <summary>The states u that one block's density reads. Rows and columns below count along this list.</summary>
    public LaggedState[] Window { get; }

    public int LongestLag => Window[0].Lag;

    /// <summary>The entries of H = ∂²f/∂u∂u, on or below the diagonal, that do not vanish.</summary>
    public (int Row, int Column)[] HessianEntries { get; }

    /// <summary>The entries of ∂²f/∂u∂θ that do not vanish.</summary>
    public (int State, int Parameter)[] MixedEntries { get; }

    /// <summary>The entries of ∂²f/∂θ∂θ, on or below the diagonal, that do not vanish.</summary>
    public (int Row, int Column)[] ParameterEntries { get; }

    /// <summary>That of H, and at least a block wide, because a quantity's variance needs the covariances within its block.</summary>
    public int HalfBandwidth { get; }

    /// <summary>Computes what the other tapes share that depends on the parameters and scalars alone.</summary>
    public Tape OfParameters { get; }

    /// <summary>Computes the exponentials, logarithms and the like that the later tapes share.</summary>
    public Tape OfStates { get; }

    /// <summary>Gives f and ∂f/∂u.</summary>
    public Tape Gradient { get; }

    /// <summary>Gives f, ∂f/∂u and the entries of H.</summary>
    public Tape Hessian { get; }

    /// <summary>The same with the <see cref="Expressions.GaussNewton"/> matrix in place of H.</summary>
    public Tape GaussNewton { get; }

    /// <summary>Takes W = H⁻¹ at the entries of H; gives ∂t/∂u and ∂t/∂θ for t = ½ Σ W·H with W constant.</summary>
    public Tape HalfTrace { get; }

    /// <summary>Takes a vector v over the window; gives ∂(f − vᵀ·∂f/∂u)/∂θ with v constant.</summary>
    public Tape Adjoint { get; }

    /// <summary>Gives the entries of ∂²f/∂u∂θ.</summary>
    public Tape Mixed { get; }

    /// <summary>Gives the entries of ∂²f/∂θ∂θ.</summary>
    public Tape ByParameters { get; }

    /// <summary>Takes the block's own lower triangle of W, by rows; gives g, ½ tr(W·∇²g) and ∇g for each quantity g.</summary>
    public Tape Quantities { get; }

    /// <summary>Gives g and ∂g/∂θ for each transform g.</summary>
    public Tape Transforms { get; }

    public int ParametersAt { get; }

    public int ScalarsAt { get; }

    public int ColumnsAt { get; }

    public int StatesAt { get; }

    /// <summary>The offset of the rows that a tape takes beyond parameters, data and states.</summary>
    public int ExtrasAt { get; }

    public int FrameLength { get; }

    /// <summary>Where a state of the window lies in the state vector, counted from the start of the current block.</summary>
    public int OffsetOf(int state) => Window[state].Index - Window[state].Lag * StatesPerBlock;

    /// <summary>Where a state of a block's window lies in the state vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionOf(int state, int block) => Math.Max(0, block - Window[state].Lag) * StatesPerBlock + Window[state].Index;

    private static (int Row, int Column, Expr Value)[] NonZero(Expr[] rows, Func<int, IReadOnlyList<Expr>> inputsOfRow) =>
    [
        .. rows.SelectMany((y, row) => Derivatives.Gradient(y, inputsOfRow(row)).Select((value, column) => (row, column, value)))
            .Where(entry => !entry.value.Is(0)),
    ];

    /// <summary>An entry below the diagonal stands for its mirror image too.</summary>
    private static Expr HalfTraceTerm((int Row, int Column, Expr Value) entry, Expr w) =>
        (entry.Row == entry.Column ? 0.5 * w : w) * entry.Value;
}
