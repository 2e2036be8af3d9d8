namespace ChubMackerel.Numerics.Expressions;

/// <summary>
/// The Hessian of r²/2σ² is (∇r·∇rᵀ + r·∇²r)/σ². Gauss and Newton leave out its second part, which is to take every residual r as 0.
/// </summary>
internal static class GaussNewton
{
    /// <summary>Entries of a Hessian, with 0 in place of each of the graph's <see cref="ExpressionGraph.Residuals"/>.</summary>
    public static Expr[] Of(ExpressionGraph graph, IReadOnlyList<Expr> entries)
    {
        var changed = new Expr?[graph.Count];
        for (int i = 0; i < changed.Length; i++)
        {
            Node node = graph[i];
            if (graph.Residuals.Contains(i)) changed[i] = 0;
            else if (IsChanged(node.Left) || IsChanged(node.Right)) changed[i] = Rebuilt(node);
        }

        return [.. entries.Select(entry => entry.IsConstant ? entry : Now(entry.Node))];

        bool IsChanged(int node) => node >= 0 && changed[node] is not null;

        Expr Now(int node) => changed[node] ?? graph.At(node);

        Expr Rebuilt(Node node) => node.Operation switch
        {
            Operation.Add => Now(node.Left) + Now(node.Right),
            Operation.Subtract => Now(node.Left) - Now(node.Right),
            Operation.Multiply => Now(node.Left) * Now(node.Right),
            Operation.Negate => -Now(node.Left),
            _ => graph.Unary(node.Operation, Now(node.Left)),
        };
    }
}
