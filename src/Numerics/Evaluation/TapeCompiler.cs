using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Numerics.Evaluation;

/// <summary>
/// Turns the part of a graph that some outputs need into a <see cref="Tape"/>. A product used by one sum only is fused with it,
/// and a row is reused as soon as its last reader has run.
/// </summary>
internal sealed class TapeCompiler
{
    /// <summary>Looking further ahead makes longer runs of one opcode, but keeps more rows alive.</summary>
    private const int LookAhead = 64;

    private readonly ExpressionGraph graph;
    private readonly FrameLayout inputs;
    private readonly int[] readers;
    private readonly Slot?[] slots;
    private readonly Stack<int> freeRows = [];
    private readonly List<(int, double)> constants = [];
    private readonly List<Instruction> uniform = [];
    private readonly List<Instruction> varying = [];
    private int frameLength;

    private TapeCompiler(ExpressionGraph graph, FrameLayout inputs)
    {
        (this.graph, this.inputs, frameLength) = (graph, inputs, inputs.Length);
        readers = new int[graph.Count];
        slots = new Slot?[graph.Count];
    }

    /// <param name="forOneBlock">Whether only the first entry of each output is read, so that a uniform one needs no row.</param>
    public static Tape Compile(ExpressionGraph graph, FrameLayout inputs, IEnumerable<Expr> outputs, bool forOneBlock = false)
    {
        int[] roots = [.. outputs.Select(graph.NodeOf)];
        var compiler = new TapeCompiler(graph, inputs);
        compiler.AppendSteps(roots, isGiven: inputs.Has);
        return compiler.Finish([.. roots.Select(compiler.SlotOf).Select(slot => forOneBlock ? slot.Offset : compiler.RowOf(slot))]);
    }

    /// <summary>A tape that computes some nodes into their places in a layout, where other tapes take them as inputs.</summary>
    public static Tape Filling(ExpressionGraph graph, FrameLayout layout, IEnumerable<Expr> nodes)
    {
        HashSet<int> filled = [.. nodes.Select(graph.NodeOf)];
        var compiler = new TapeCompiler(graph, layout);
        compiler.AppendSteps([.. filled.Order()], isGiven: node => layout.Has(node) && !filled.Contains(node));
        return compiler.Finish(outputs: []);
    }

    private Tape Finish(int[] outputs) => new([.. constants], [.. uniform], [.. varying], outputs, frameLength);

    private void AppendSteps(int[] roots, Func<int, bool> isGiven)
    {
        // Being an output counts as a reader that never finishes, which keeps the row.
        foreach (int root in roots) readers[root]++;
        var isComputed = new bool[graph.Count];
        for (int i = graph.Count - 1; i >= 0; i--)
        {
            if (readers[i] == 0 || graph[i].Left < 0 || isGiven(i)) continue;
            isComputed[i] = true;
            readers[graph[i].Left]++;
            if (graph[i].Right >= 0) readers[graph[i].Right]++;
        }

        Step?[] steps = [.. isComputed.Select((computed, i) => computed ? StepFor(graph[i]) : null)];
        List<int> order = DepthFirst(roots, steps);
        AppendInRuns([.. order.Where(node => graph[node].Variation != Variation.Varying)], steps);
        AppendInRuns([.. order.Where(node => graph[node].Variation == Variation.Varying)], steps);
    }

    private Step StepFor(Node node) => node.Operation switch
    {
        Operation.Add when Fuses(node.Right) => Fused(Opcode.MultiplyAdd, node.Right, node.Left),
        Operation.Add when Fuses(node.Left) => Fused(Opcode.MultiplyAdd, node.Left, node.Right),
        Operation.Subtract when Fuses(node.Right) => Fused(Opcode.SubtractProduct, node.Right, node.Left),
        Operation.Subtract when Fuses(node.Left) => Fused(Opcode.MultiplySubtract, node.Left, node.Right),
        Operation.Add => new(Opcode.Add, [node.Left, node.Right]),
        Operation.Subtract => new(Opcode.Subtract, [node.Left, node.Right]),
        Operation.Multiply => new(Opcode.Multiply, [node.Left, node.Right]),
        Operation.Negate => new(Opcode.Negate, [node.Left]),
        Operation.Reciprocal => new(Opcode.Reciprocal, [node.Left]),
        Operation.Exp => new(Opcode.Exp, [node.Left]),
        Operation.Log => new(Opcode.Log, [node.Left]),
        >= Operation.LogGamma => new(Opcode.LogGamma + (node.Operation - Operation.LogGamma), [node.Left]),
        _ => throw new InvalidOperationException($"{node.Operation} has no instruction."),
    };

    private bool Fuses(int node) => readers[node] == 1 && graph[node] is { Operation: Operation.Multiply, Variation: Variation.Varying };

    private Step Fused(Opcode opcode, int product, int other) => new(opcode, [graph[product].Left, graph[product].Right, other]);

    /// <summary>The nodes with steps, each after its operands. The stack is explicit because sums over many ages are deep.</summary>
    private static List<int> DepthFirst(int[] roots, Step?[] steps)
    {
        var order = new List<int>();
        bool[] done = [.. steps.Select(step => step is null)];
        var pending = new Stack<int>(Enumerable.Reverse(roots));
        while (pending.TryPeek(out int node))
        {
            int waiting = pending.Count;
            foreach (int operand in done[node] ? [] : steps[node]!.Operands)
            {
                if (!done[operand]) pending.Push(operand);
            }

            if (pending.Count > waiting) continue;
            if (!done[node]) order.Add(node);
            done[pending.Pop()] = true;
        }

        return order;
    }

    /// <summary>Appends the nodes in order, but lets each bring forward the nearby ones that are ready and have its opcode.</summary>
    private void AppendInRuns(int[] order, Step?[] steps)
    {
        for (int first = 0; first < order.Length; first++)
        {
            if (slots[order[first]] is not null) continue;
            foreach (int node in order.AsSpan(first, Math.Min(LookAhead, order.Length - first)))
            {
                Step step = steps[node]!;
                if (step.Opcode == steps[order[first]]!.Opcode && slots[node] is null && IsReady(step))
                {
                    slots[node] = Append(step, node);
                }
            }
        }

        bool IsReady(Step step)
        {
            foreach (int operand in step.Operands)
            {
                if (steps[operand] is not null && slots[operand] is null) return false;
            }

            return true;
        }
    }

    private Slot SlotOf(int node) => slots[node] ??= Leaf(node);

    private Slot Leaf(int node)
    {
        if (inputs.Has(node)) return inputs[node];
        Slot slot = NewPack();
        constants.Add((slot.Offset, graph[node].Value));
        return slot;
    }

    private Slot Append(Step step, int node)
    {
        var operands = new Slot[3];
        for (int i = 0; i < step.Operands.Length; i++)
        {
            int operand = step.Operands[i];
            operands[i] = SlotOf(operand);
            bool isTemporaryRow = operands[i].Stride > 0 && !inputs.Has(operand);
            if (--readers[operand] == 0 && isTemporaryRow) freeRows.Push(operands[i].Offset);
        }

        bool varies = graph[node].Variation == Variation.Varying;
        Slot target = inputs.Has(node) ? inputs[node] : varies ? NewRow() : NewPack();
        (varies ? varying : uniform).Add(new Instruction(step.Opcode, target.Offset, operands[0], operands[1], operands[2]));
        return target;
    }

    private int RowOf(Slot slot)
    {
        if (slot.Stride > 0) return slot.Offset;
        int row = NewRow().Offset;
        varying.Add(new Instruction(Opcode.Copy, row, slot, default, default));
        return row;
    }

    private Slot NewRow() => new(freeRows.TryPop(out int row) ? row : Reserve(Tape.RowLength), Packs.Lanes);

    private Slot NewPack() => new(Reserve(Packs.Lanes), 0);

    private int Reserve(int length) => (frameLength += length) - length;

    private sealed record Step(Opcode Opcode, int[] Operands);
}
