namespace ChubMackerel.Numerics.Expressions;

internal enum Operation : byte
{
    Constant,
    Input,
    Add,
    Subtract,
    Multiply,
    Negate,
    Reciprocal,
    Exp,
    Log,
    LogGamma,

    /// <summary>This and the next two are the derivatives of log Γ.</summary>
    Digamma,
    Trigamma,
    Tetragamma,
}

/// <summary>How often a node's value changes. Only varying nodes are computed for every block.</summary>
internal enum Variation : byte
{
    Constant,

    /// <summary>The same in every block: it depends on parameters alone.</summary>
    Uniform,
    Varying,
}

/// <summary>One operation and its operands, which are earlier nodes or −1. An input's <c>Value</c> only tells it from the others.</summary>
internal readonly record struct Node(Operation Operation, Variation Variation, int Left = -1, int Right = -1, double Value = 0)
{
    /// <summary>Whether it takes many times as long as a product.</summary>
    public bool IsCostly => Operation >= Operation.Reciprocal;
}
