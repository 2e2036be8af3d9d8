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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Execute(Instruction[] instructions, double* frame, nint length)
    {
        foreach (ref readonly Instruction instruction in instructions.AsSpan())
        {
            double* target = frame + instruction.Target, end = target + length;
            double* a = frame + instruction.A.Offset, b = frame + instruction.B.Offset, c = frame + instruction.C.Offset;
            nint da = instruction.A.Stride, db = instruction.B.Stride, dc = instruction.C.Stride;
            switch (instruction.Opcode)
            {
                case Opcode.Add:
                    for (; target < end; target += Packs.Lanes, a += da, b += db) *(Pack*)target = *(Pack*)a + *(Pack*)b;
                    break;
                case Opcode.Subtract:
                    for (; target < end; target += Packs.Lanes, a += da, b += db) *(Pack*)target = *(Pack*)a - *(Pack*)b;
                    break;
                case Opcode.Multiply:
                    for (; target < end; target += Packs.Lanes, a += da, b += db) *(Pack*)target = *(Pack*)a * *(Pack*)b;
                    break;
                case Opcode.MultiplyAdd:
                    for (; target < end; target += Packs.Lanes, a += da, b += db, c += dc)
                    {
                        *(Pack*)target = Packs.Fma(*(Pack*)a, *(Pack*)b, *(Pack*)c);
                    }

                    break;
                case Opcode.MultiplySubtract:
                    for (; target < end; target += Packs.Lanes, a += da, b += db, c += dc)
                    {
                        *(Pack*)target = Packs.Fma(*(Pack*)a, *(Pack*)b, -*(Pack*)c);
                    }

                    break;
                case Opcode.SubtractProduct:
                    for (; target < end; target += Packs.Lanes, a += da, b += db, c += dc)
                    {
                        *(Pack*)target = Packs.Fma(-*(Pack*)a, *(Pack*)b, *(Pack*)c);
                    }

                    break;
                case Opcode.Negate:
                    for (; target < end; target += Packs.Lanes, a += da) *(Pack*)target = -*(Pack*)a;
                    break;
                case Opcode.Reciprocal:
                    for (; target < end; target += Packs.Lanes, a += da) *(Pack*)target = Pack.One / *(Pack*)a;
                    break;
                case Opcode.Exp:
                    for (; target < end; target += Packs.Lanes, a += da) Packs.Exp(in *(Pack*)a, out *(Pack*)target);
                    break;
                case Opcode.Log:
                    for (; target < end; target += Packs.Lanes, a += da) Packs.Log(in *(Pack*)a, out *(Pack*)target);
                    break;
                case Opcode.Copy:
                    for (; target < end; target += Packs.Lanes, a += da) *(Pack*)target = *(Pack*)a;
                    break;
            }
        }
    }
}
