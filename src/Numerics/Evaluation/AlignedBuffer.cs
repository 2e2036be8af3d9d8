using System.Runtime.InteropServices;

namespace ChubMackerel.Numerics.Evaluation;

/// <summary>Zeroed doubles that start on a cache line, outside the managed heap: a fit's large arrays then cause no collection.</summary>
internal sealed unsafe class AlignedBuffer : IDisposable
{
    private readonly int length;

    public AlignedBuffer(int length)
    {
        this.length = length;
        Start = (double*)NativeMemory.AlignedAlloc(checked((nuint)length * sizeof(double)), alignment: 64);
        Span.Clear();
    }

    public double* Start { get; private set; }

    public Span<double> Span => new(Start, length);

    public void Dispose()
    {
        NativeMemory.AlignedFree(Start);
        Start = null;
    }
}
