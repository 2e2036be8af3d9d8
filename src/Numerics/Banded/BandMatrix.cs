using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics.Banded;

/// <summary>A symmetric band matrix that is factorised in place as L·D·Lᵀ, in time linear in its order.</summary>
/// <remarks>
/// Column j holds rows j … j + b and then zeros, so that a whole pack may be read from any row of the band. After
/// <see cref="TryFactorise"/> it holds U = L·D, computed from the columns to its left:
/// <code>U[i,j] = A[i,j] − Σ U[i,k]·U[j,k]/D[k]   over k = j − b … j − 1,   and D[j] = U[j,j].</code>
/// Each column is summed in registers and stored once. There are b zero columns before the first, so no loop has an edge case.
/// </remarks>
internal sealed unsafe class BandMatrix : IDisposable
{
    /// <summary>A pivot smaller than this share of its diagonal entry is rounding error: the matrix is singular.</summary>
    private const double SmallestPivot = 1e-14;

    private readonly AlignedBuffer entries;
    private readonly AlignedBuffer inversePivots;
    private readonly AlignedBuffer work;

    public BandMatrix(int order, int halfBandwidth)
    {
        (Order, HalfBandwidth) = (order, halfBandwidth);
        Stride = Packs.RoundUp(halfBandwidth + Packs.Lanes);
        entries = new AlignedBuffer(checked((halfBandwidth + order) * Stride));
        inversePivots = new AlignedBuffer(halfBandwidth + order);
        work = new AlignedBuffer(order + 2 * halfBandwidth);
    }

    public int Order { get; }

    public int HalfBandwidth { get; }

    /// <summary>Doubles from one column to the next.</summary>
    public int Stride { get; }

    /// <summary>The diagonal entry of the first column.</summary>
    public double* Columns => entries.Start + HalfBandwidth * Stride;

    /// <summary>−1/D, once factorised. The sign turns every subtraction into a fused multiply-add.</summary>
    public double* MinusInversePivots => inversePivots.Start + HalfBandwidth;

    /// <summary>An entry inside the band, which stands for its mirror image too.</summary>
    public ref double this[int row, int column] => ref Columns[Math.Min(row, column) * Stride + Math.Abs(row - column)];

    public void Clear() => ClearColumns(0, Order);

    public void ClearColumns(int first, int count) => new Span<double>(Columns + first * Stride, count * Stride).Clear();

    public void AddToDiagonal(double ridge)
    {
        for (int j = 0; j < Order; j++) Columns[j * Stride] += ridge;
    }

    /// <summary>Factorises in place. False means that the matrix is not positive definite, and leaves it spoilt.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactorise()
    {
        nint b = HalfBandwidth, stride = Stride, alongRow = stride - 1;
        double* column = Columns, inversePivot = MinusInversePivots;
        for (int j = Order; j > 0; j--, column += stride, inversePivot++)
        {
            double diagonal = *column;
            for (nint first = 0; first <= b; first += 2 * Packs.Lanes)
            {
                // The column s places to the left reaches b − s rows below j: the far ones touch only the upper pack.
                nint s = b - first;
                double* left = column - s * alongRow;
                Pack upper = Vector512.Load(column + first);
                for (nint nearest = Math.Max(0, s - Packs.Lanes); s > nearest; s--, left += alongRow)
                {
                    upper = Packs.Fma(Vector512.Create(*left * inversePivot[-s]), Vector512.Load(left + first), upper);
                }

                if (s > 0)
                {
                    Pack lower = Vector512.Load(column + first + Packs.Lanes);
                    for (; s > 0; s--, left += alongRow)
                    {
                        Pack multiplier = Vector512.Create(*left * inversePivot[-s]);
                        upper = Packs.Fma(multiplier, Vector512.Load(left + first), upper);
                        lower = Packs.Fma(multiplier, Vector512.Load(left + first + Packs.Lanes), lower);
                    }

                    lower.Store(column + first + Packs.Lanes);
                }

                upper.Store(column + first);
            }

            if (!(*column > SmallestPivot * Math.Abs(diagonal))) return false;
            *inversePivot = -1 / *column;
        }

        return true;
    }

    /// <summary>log det A = Σ log D, taking a logarithm only when the running product grows extreme.</summary>
    public double LogDeterminant()
    {
        double sum = 0, product = 1;
        for (int j = 0; j < Order; j++)
        {
            product *= Columns[j * Stride];
            if (product is > 1e100 or < 1e-100) (sum, product) = (sum + Math.Log(product), 1);
        }

        return sum + Math.Log(product);
    }

    /// <summary>Solves A·x = <paramref name="right"/> with the factors. The two spans may be the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> right, Span<double> x)
    {
        nint b = HalfBandwidth, stride = Stride, alongRow = stride - 1, order = Order;
        double* y = work.Start + b, columns = Columns, inversePivot = MinusInversePivots;
        right[..Order].CopyTo(new Span<double>(y, Order));

        // U·y = right, leaving −y. Each sum ends with its newest term, so that neighbouring rows overlap in the processor.
        for (nint j = 0; j < order; j++)
        {
            double sum = y[j];
            double* entry = columns + j * stride - b * alongRow;
            for (double* known = y + j - b, end = y + j; known < end; known++, entry += alongRow)
            {
                sum = Math.FusedMultiplyAdd(*entry, *known, sum);
            }

            y[j] = sum * inversePivot[j];
        }

        // Lᵀ·x = y.
        for (nint j = order - 1; j >= 0; j--)
        {
            double sum = 0;
            double* column = columns + j * stride, below = y + j;
            for (nint s = b; s > 0; s--) sum = Math.FusedMultiplyAdd(column[s], below[s], sum);
            y[j] = Math.FusedMultiplyAdd(sum, inversePivot[j], -y[j]);
        }

        new Span<double>(y, Order).CopyTo(x);
    }

    /// <summary>
    /// Turns independent standard normals z into the last elements of a normal vector whose precision is A, by Lᵀ·x = z/√D. Those
    /// elements depend on no earlier ones, so they come from the last columns of the factors alone.
    /// </summary>
    public void Correlate(Span<double> z)
    {
        for (int i = z.Length - 1; i >= 0; i--)
        {
            double* column = Columns + (Order - z.Length + i) * Stride;
            z[i] /= Math.Sqrt(*column);
            for (int s = 1; s <= HalfBandwidth && i + s < z.Length; s++) z[i] -= column[s] / *column * z[i + s];
        }
    }

    public void Dispose()
    {
        entries.Dispose();
        inversePivots.Dispose();
        work.Dispose();
    }
}
