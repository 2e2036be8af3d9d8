namespace ChubMackerel.Numerics.Expressions;

/// <summary>
/// A number in a model: either a plain value or a node of an <see cref="ExpressionGraph"/>. Arithmetic on plain values is
/// done at once, so one equation serves both for tracing and for ordinary calculation.
/// </summary>
internal readonly record struct Expr
{
    private readonly double constant;

    public Expr(double value) => constant = value;

    public Expr(ExpressionGraph graph, int node) => (Graph, Node) = (graph, node);

    /// <summary>The graph that holds this expression, or null for a plain value.</summary>
    public ExpressionGraph? Graph { get; }

    public int Node { get; }

    public bool IsConstant => Graph is null;

    public double Value => IsConstant ? constant : throw new InvalidOperationException("A traced expression has no value yet.");

    public bool Is(double value) => IsConstant && constant == value;

    public static implicit operator Expr(double value) => new(value);

    public static Expr operator +(Expr a, Expr b) => (a.Graph ?? b.Graph)?.Add(a, b) ?? a.constant + b.constant;

    public static Expr operator -(Expr a, Expr b) => a + -b;

    public static Expr operator *(Expr a, Expr b) => (a.Graph ?? b.Graph)?.Multiply(a, b) ?? a.constant * b.constant;

    public static Expr operator /(Expr a, Expr b) => a * (b.Graph?.Reciprocal(b) ?? 1 / b.constant);

    public static Expr operator -(Expr a) => a.Graph?.Negate(a) ?? -a.constant;

    public static Expr Exp(Expr a) => a.Graph?.Exp(a) ?? Math.Exp(a.constant);

    public static Expr Log(Expr a) => a.Graph?.Log(a) ?? Math.Log(a.constant);

    public static Expr LogGamma(Expr a) => a.Graph?.Unary(Operation.LogGamma, a) ?? MathNet.Numerics.SpecialFunctions.GammaLn(a.constant);

    public static Expr Sqrt(Expr a) => Exp(0.5 * Log(a));

    /// <summary>tanh(x).</summary>
    public static Expr Tanh(Expr x) => 2 * InverseLogit(2 * x) - 1;

    public static Expr Square(Expr a) => a * a;

    /// <summary>The logistic function 1 / (1 + exp(−x)).</summary>
    public static Expr InverseLogit(Expr x) => 1 / (1 + Exp(-x));

    public static Expr Sum(IEnumerable<Expr> terms) => terms.Aggregate(default(Expr), (sum, term) => sum + term);

    public override string ToString() => IsConstant ? FormattableString.Invariant($"{constant}") : $"node {Node}";
}
