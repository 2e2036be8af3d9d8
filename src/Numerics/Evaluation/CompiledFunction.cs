using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Numerics.Evaluation;

/// <summary>Some outputs of a graph as a function of its inputs, for a model that is not a sum over blocks. It is immutable.</summary>
internal sealed unsafe class CompiledFunction
{
    private readonly Tape tape;
    private readonly int[] offsets;

    public CompiledFunction(ExpressionGraph graph, IReadOnlyList<Expr> inputs, IEnumerable<Expr> outputs)
    {
        var layout = new FrameLayout();
        offsets = [.. inputs.Select(input => layout.Place([input]))];
        tape = TapeCompiler.Compile(graph, layout, outputs, forOneBlock: true);
    }

    public int OutputCount => tape.Outputs.Length;

    /// <summary>The working memory of one caller.</summary>
    public AlignedBuffer NewFrame() => new(tape.FrameLength);

    public void Evaluate(AlignedBuffer frame, ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        for (int i = 0; i < offsets.Length; i++) Vector512.Create(inputs[i]).Store(frame.Start + offsets[i]);
        tape.Run(frame.Start, blocks: 1);
        for (int i = 0; i < outputs.Length; i++) outputs[i] = frame.Start[tape.Outputs[i]];
    }
}
