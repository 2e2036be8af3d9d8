using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics.Evaluation;

internal enum Opcode
{
    Add,
    Subtract,
    Multiply,

    /// <summary>a·b + c</summary>
    MultiplyAdd,

    /// <summary>a·b − c</summary>
    MultiplySubtract,

    /// <summary>c − a·b</summary>
    SubtractProduct,
    Negate,
    Reciprocal,
    Exp,
    Log,
    LogGamma,
    Digamma,
    Trigamma,
    Tetragamma,
    Copy,
}

/// <summary>A place in a frame, in doubles. A row has stride 8; a value shared by all blocks is one pack, with stride 0.</summary>
internal readonly record struct Slot(int Offset, int Stride);

internal readonly record struct Instruction(Opcode Opcode, int Target, Slot A, Slot B, Slot C);

/// <summary>
/// An immutable straight-line program. Each instruction runs over a whole row of blocks (years), so the cost of interpreting it
/// is paid once per row. The caller owns the frame: the memory that holds inputs, temporaries and outputs.
/// </summary>
internal sealed class Tape(
    (int Offset, double Value)[] constants, Instruction[] uniform, Instruction[] varying, int[] outputs, int frameLength)
{
    /// <summary>
    /// Blocks in a row. Longer series go row by row, so the frame stays in cache; nine packs spread evenly over cache sets.
    /// </summary>
    public const int RowLength = 9 * Packs.Lanes;

    /// <summary>The offset of each output's row.</summary>
    public ReadOnlySpan<int> Outputs => outputs;

    public int FrameLength => frameLength;

    /// <summary>Computes the first <paramref name="blocks"/> entries of every output. The rest of the last pack is meaningless.</summary>
    public unsafe void Run(double* frame, int blocks)
    {
        foreach ((int offset, double value) in constants) Vector512.Create(value).Store(frame + offset);
        Execute(uniform, frame, Packs.Lanes);
        Execute(varying, frame, Packs.RoundUp(blocks));
    }

    /// <summary>The processor cannot foresee the next opcode, so it is looked up once for each run of like instructions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Execute(Instruction[] instructions, double* frame, nint length)
    {
        fixed (Instruction* first = instructions)
        {
            for (Instruction* next = first, end = first + instructions.Length; next < end;)
            {
                next = next->Opcode switch
                {
                    Opcode.Add => ExecuteRun(Opcode.Add, next, end, frame, length),
                    Opcode.Subtract => ExecuteRun(Opcode.Subtract, next, end, frame, length),
                    Opcode.Multiply => ExecuteRun(Opcode.Multiply, next, end, frame, length),
                    Opcode.MultiplyAdd => ExecuteRun(Opcode.MultiplyAdd, next, end, frame, length),
                    Opcode.MultiplySubtract => ExecuteRun(Opcode.MultiplySubtract, next, end, frame, length),
                    Opcode.SubtractProduct => ExecuteRun(Opcode.SubtractProduct, next, end, frame, length),
                    Opcode.Negate => ExecuteRun(Opcode.Negate, next, end, frame, length),
                    Opcode.Reciprocal => ExecuteRun(Opcode.Reciprocal, next, end, frame, length),
                    Opcode.Exp => ExecuteRun(Opcode.Exp, next, end, frame, length),
                    Opcode.Log => ExecuteRun(Opcode.Log, next, end, frame, length),
                    Opcode.Copy => ExecuteRun(Opcode.Copy, next, end, frame, length),
                    _ => ExecuteGamma(next, frame, length),
                };
            }
        }
    }

    private static unsafe Instruction* ExecuteGamma(Instruction* next, double* frame, nint length)
    {
        double* a = frame + next->A.Offset;
        for (double* target = frame + next->Target, last = target + length; target < last; target += Packs.Lanes, a += next->A.Stride)
        {
            GammaPacks.LogGamma(next->Opcode - Opcode.LogGamma, in *(Pack*)a, out *(Pack*)target);
        }

        return next + 1;
    }

    /// <summary>Returns the instruction after the run. Inlined with a constant opcode, it keeps only that opcode's line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Instruction* ExecuteRun(Opcode opcode, Instruction* next, Instruction* end, double* frame, nint length)
    {
        do
        {
            double* target = frame + next->Target, last = target + length;
            double* a = frame + next->A.Offset, b = frame + next->B.Offset, c = frame + next->C.Offset;
            nint da = next->A.Stride, db = next->B.Stride, dc = next->C.Stride;
            do
            {
                if (opcode == Opcode.Add) *(Pack*)target = *(Pack*)a + *(Pack*)b;
                else if (opcode == Opcode.Subtract) *(Pack*)target = *(Pack*)a - *(Pack*)b;
                else if (opcode == Opcode.Multiply) *(Pack*)target = *(Pack*)a * *(Pack*)b;
                else if (opcode == Opcode.MultiplyAdd) *(Pack*)target = Packs.Fma(*(Pack*)a, *(Pack*)b, *(Pack*)c);
                else if (opcode == Opcode.MultiplySubtract) *(Pack*)target = Packs.Fma(*(Pack*)a, *(Pack*)b, -*(Pack*)c);
                else if (opcode == Opcode.SubtractProduct) *(Pack*)target = Packs.Fma(-*(Pack*)a, *(Pack*)b, *(Pack*)c);
                else if (opcode == Opcode.Negate) *(Pack*)target = -*(Pack*)a;
                else if (opcode == Opcode.Reciprocal) *(Pack*)target = Pack.One / *(Pack*)a;
                else if (opcode == Opcode.Exp) Packs.Exp(in *(Pack*)a, out *(Pack*)target);
                else if (opcode == Opcode.Log) Packs.Log(in *(Pack*)a, out *(Pack*)target);
                else *(Pack*)target = *(Pack*)a;
                a += da;
                b += db;
                c += dc;
            }
            while ((target += Packs.Lanes) < last);
        }
        while (++next < end && next->Opcode == opcode);
        return next;
    }
}
