namespace ChubMackerel.Numerics.Expressions;

/// <summary>
/// The record of a traced calculation. Equal subexpressions are one node, zeros and ones fold away, signs move outward and
/// factors that are the same in every block are gathered, so that derivatives built from the graph stay short.
/// </summary>
/// <remarks>A node's operands always come before it. The rules assume finite values: 0 × x is 0.</remarks>
internal sealed class ExpressionGraph
{
    private readonly List<Node> nodes = [];
    private readonly Dictionary<Node, int> known = [];

    public int Count => nodes.Count;

    /// <summary>The nodes that are the error of some density, and not a bare input.</summary>
    public HashSet<int> Residuals { get; } = [];

    public Node this[int node] => nodes[node];

    public Expr NewInput(Variation variation) => Intern(new Node(Operation.Input, variation, Value: nodes.Count));

    public Expr At(int node) => nodes[node].Operation == Operation.Constant ? nodes[node].Value : new Expr(this, node);

    public int NodeOf(Expr x) =>
        x.IsConstant ? Intern(new Node(Operation.Constant, Variation.Constant, Value: x.Value)).Node
        : x.Graph == this ? x.Node
        : throw new InvalidOperationException("The expression belongs to another graph.");

    /// <summary>The operations that go into some results, in order.</summary>
    public IEnumerable<Expr> OperationsOf(IEnumerable<Expr> results)
    {
        var isNeeded = new bool[Count];
        foreach (Expr result in results.Where(result => !result.IsConstant)) isNeeded[result.Node] = true;
        for (int i = Count - 1; i >= 0; i--)
        {
            if (isNeeded[i] && nodes[i].Left >= 0) isNeeded[nodes[i].Left] = true;
            if (isNeeded[i] && nodes[i].Right >= 0) isNeeded[nodes[i].Right] = true;
        }

        return Enumerable.Range(0, isNeeded.Length).Where(i => isNeeded[i] && nodes[i].Left >= 0).Select(At);
    }

    public void MarkResidual(Expr x)
    {
        if (Is(Operation.Negate, x, out Expr inner, out _)) x = inner;
        if (nodes[x.Node].Operation is Operation.Add or Operation.Subtract or Operation.Multiply) Residuals.Add(x.Node);
    }

    public Expr Add(Expr a, Expr b)
    {
        if (a.Is(0)) return b;
        if (b.Is(0)) return a;
        if (a == b) return 2 * a;
        return (Is(Operation.Negate, a, out Expr minusA, out _), Is(Operation.Negate, b, out Expr minusB, out _)) switch
        {
            (true, true) => -(minusA + minusB),
            (true, false) => Subtract(b, minusA),
            (false, true) => Subtract(a, minusB),
            _ => Commutative(Operation.Add, a, b),
        };
    }

    public Expr Multiply(Expr a, Expr b)
    {
        if (VariationOf(a) > VariationOf(b)) (a, b) = (b, a);
        if (a.Is(0)) return 0;
        if (a.Is(1)) return b;
        if (Is(Operation.Negate, a, out Expr minusA, out _)) return -(minusA * b);
        if (Is(Operation.Negate, b, out Expr minusB, out _)) return -(a * minusB);
        if (a.IsConstant && a.Value < 0) return -(-a * b);

        // a·(c·x) becomes (a·c)·x where a and c both change less often than x.
        bool gathers = Is(Operation.Multiply, b, out Expr c, out Expr x) && VariationOf(a) < VariationOf(x)
            && VariationOf(c) < VariationOf(x);
        return gathers ? a * c * x : Commutative(Operation.Multiply, a, b);
    }

    public Expr Negate(Expr a) => Is(Operation.Negate, a, out Expr inner, out _) ? inner : Unary(Operation.Negate, a);

    public Expr Reciprocal(Expr a) => Is(Operation.Negate, a, out Expr inner, out _) ? -Reciprocal(inner) : Unary(Operation.Reciprocal, a);

    public Expr Exp(Expr a) => Unary(Operation.Exp, a);

    public Expr Log(Expr a) => Is(Operation.Exp, a, out Expr inner, out _) ? inner : Unary(Operation.Log, a);

    public Expr Unary(Operation operation, Expr a) => Intern(new Node(operation, VariationOf(a), NodeOf(a)));

    /// <summary>a − b and b − a share one node.</summary>
    private Expr Subtract(Expr a, Expr b) =>
        a == b ? 0 : NodeOf(a) < NodeOf(b) ? Binary(Operation.Subtract, a, b) : -Binary(Operation.Subtract, b, a);

    /// <summary>The operand that changes less often goes on the left.</summary>
    private Expr Commutative(Operation operation, Expr a, Expr b) =>
        (VariationOf(a) == VariationOf(b) ? NodeOf(a) < NodeOf(b) : VariationOf(a) < VariationOf(b))
            ? Binary(operation, a, b)
            : Binary(operation, b, a);

    private Expr Binary(Operation operation, Expr a, Expr b) =>
        Intern(new Node(operation, VariationOf(a) > VariationOf(b) ? VariationOf(a) : VariationOf(b), NodeOf(a), NodeOf(b)));

    private Variation VariationOf(Expr x) => x.IsConstant ? Variation.Constant : nodes[x.Node].Variation;

    private bool Is(Operation operation, Expr x, out Expr left, out Expr right)
    {
        left = right = default;
        if (x.IsConstant || nodes[x.Node].Operation != operation) return false;
        Node node = nodes[x.Node];
        left = At(node.Left);
        if (node.Right >= 0) right = At(node.Right);
        return true;
    }

    private Expr Intern(Node node)
    {
        if (!known.TryGetValue(node, out int index))
        {
            known[node] = index = nodes.Count;
            nodes.Add(node);
        }

        return new Expr(this, index);
    }
}
