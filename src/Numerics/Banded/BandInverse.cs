using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics.Banded;

/// <summary>The entries of W = A⁻¹ that lie inside the band of A, by Takahashi's recurrence.</summary>
/// <remarks>
/// From Lᵀ·W = D⁻¹·L⁻¹, whose right side is lower triangular with diagonal 1/D, each column follows from the b after it:
/// <code>
/// W[i,j] = −Σ W[i,j+s]·L[j+s,j]   over s = 1 … b, for i = j + 1 … j + b
/// W[j,j] = 1/D[j] − Σ L[j+s,j]·W[j+s,j]
/// </code>
/// A column is stored with both its halves, rows j − b … j + b, so that these sums read whole packs.
/// </remarks>
internal sealed unsafe class BandInverse : IDisposable
{
    private readonly BandMatrix factor;
    private readonly AlignedBuffer entries;

    public BandInverse(BandMatrix factor)
    {
        this.factor = factor;
        int half = Packs.RoundUp(factor.HalfBandwidth + 1);
        Stride = half + Packs.RoundUp(factor.HalfBandwidth);
        entries = new AlignedBuffer(checked((factor.Order + factor.HalfBandwidth) * Stride));
        Columns = entries.Start + half - 1;
    }

    public int Stride { get; }

    /// <summary>The diagonal entry of the first column.</summary>
    public double* Columns { get; }

    public double this[int row, int column] => Columns[column * Stride + row - column];

    /// <summary>Consecutive entries of a column, all inside the band.</summary>
    public ReadOnlySpan<double> Rows(int first, int count, int column) => new(Columns + column * Stride + first - column, count);

    /// <summary>Recomputes W from the factors that the matrix now holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update()
    {
        nint b = factor.HalfBandwidth, stride = Stride, alongRow = stride - 1;
        for (nint j = factor.Order - 1; j >= 0; j--)
        {
            double* u = factor.Columns + j * factor.Stride, w = Columns + j * stride;
            double minusInversePivot = factor.MinusInversePivots[j];
            Pack products = Pack.Zero;
            for (nint first = Packs.RoundUp((int)b) - Packs.Lanes + 1; first > 0; first -= Packs.Lanes)
            {
                Pack sum = Pack.Zero, other = Pack.Zero;
                double* later = w + b * alongRow + first;
                nint s = b;
                for (; s > 1; s -= 2, later -= 2 * alongRow)
                {
                    other = Packs.Fma(Vector512.Create(u[s]), Vector512.Load(later), other);
                    sum = Packs.Fma(Vector512.Create(u[s - 1]), Vector512.Load(later - alongRow), sum);
                }

                if (s > 0) other = Packs.Fma(Vector512.Create(u[s]), Vector512.Load(later), other);
                Pack insideBand =
                    Vector512.LessThan(Vector512.Create(-1L, 0, 1, 2, 3, 4, 5, 6), Vector512.Create((long)(b - first))).AsDouble();
                sum = ((sum + other) * Vector512.Create(minusInversePivot)) & insideBand;
                sum.Store(w + first);
                products = Packs.Fma(sum, Vector512.Load(u + first), products);
            }

            double* mirror = w + alongRow;
            for (nint s = 1; s <= b; s++, mirror += alongRow) *mirror = w[s];
            *w = (Packs.Sum(products) - 1) * minusInversePivot;
        }
    }

    public void Dispose() => entries.Dispose();
}
