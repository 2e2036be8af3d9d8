namespace ChubMackerel.Numerics.Expressions;

/// <summary>Reverse-mode differentiation of a graph into further nodes of the same graph, so it can be applied again.</summary>
internal static class Derivatives
{
    /// <summary>∂y/∂x for each of the inputs x. A derivative that vanishes by structure is the plain value 0.</summary>
    public static Expr[] Gradient(Expr y, IReadOnlyList<Expr> inputs)
    {
        if (y.Graph is not { } graph) return new Expr[inputs.Count];

        bool[] depends = NodesThatDependOn(inputs, graph, y.Node);
        var adjoint = new Expr[y.Node + 1];
        adjoint[y.Node] = 1;
        for (int i = y.Node; i >= 0; i--)
        {
            Node node = graph[i];
            if (adjoint[i].Is(0) || node.Left < 0) continue;

            if (node.Operation == Operation.Multiply && node.Left == node.Right)
            {
                adjoint[node.Left] += 2 * adjoint[i] * graph.At(node.Left);
                continue;
            }

            if (depends[node.Left]) adjoint[node.Left] += adjoint[i] * PartialByLeft(graph, i);
            if (node.Right >= 0 && depends[node.Right]) adjoint[node.Right] += adjoint[i] * PartialByRight(graph, node);
        }

        return [.. inputs.Select(x => x.Node <= y.Node ? adjoint[x.Node] : 0)];
    }

    private static Expr PartialByLeft(ExpressionGraph graph, int i) => graph[i].Operation switch
    {
        Operation.Add or Operation.Subtract => 1,
        Operation.Negate => -1,
        Operation.Multiply => graph.At(graph[i].Right),
        Operation.Reciprocal => -Expr.Square(graph.At(i)),
        Operation.Exp => graph.At(i),
        Operation.Log => 1 / graph.At(graph[i].Left),
        Operation.LogGamma or Operation.Digamma or Operation.Trigamma => graph.Unary(graph[i].Operation + 1, graph.At(graph[i].Left)),
        var other => throw new InvalidOperationException($"{other} has no derivative."),
    };

    private static Expr PartialByRight(ExpressionGraph graph, Node node) => node.Operation switch
    {
        Operation.Add => 1,
        Operation.Subtract => -1,
        Operation.Multiply => graph.At(node.Left),
        var other => throw new InvalidOperationException($"{other} has no second operand."),
    };

    private static bool[] NodesThatDependOn(IReadOnlyList<Expr> inputs, ExpressionGraph graph, int last)
    {
        var depends = new bool[last + 1];
        foreach (Expr input in inputs)
        {
            if (input.Node <= last) depends[input.Node] = true;
        }

        for (int i = 0; i <= last; i++)
        {
            Node node = graph[i];
            depends[i] |= (node.Left >= 0 && depends[node.Left]) || (node.Right >= 0 && depends[node.Right]);
        }

        return depends;
    }
}
