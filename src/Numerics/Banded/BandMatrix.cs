using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Four = System.Runtime.Intrinsics.Vector256<double>;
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
        entries = new AlignedBuffer(checked((halfBandwidth + PaddedOrder) * Stride));
        inversePivots = new AlignedBuffer(halfBandwidth + PaddedOrder);
        work = new AlignedBuffer(PaddedOrder + 2 * Packs.RoundUp(halfBandwidth));
    }

    public int Order { get; }

    public int HalfBandwidth { get; }

    /// <summary>Doubles from one column to the next.</summary>
    public int Stride { get; }

    /// <summary>The diagonal entry of the first column.</summary>
    public double* Columns => entries.Start + HalfBandwidth * Stride;

    /// <summary>−1/D, once factorised. The sign turns every subtraction into a fused multiply-add.</summary>
    public double* MinusInversePivots => inversePivots.Start + HalfBandwidth;

    /// <summary>The order in whole blocks of four rows. The columns that pad it are zero.</summary>
    private int PaddedOrder => (Order + 3) / 4 * 4;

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
    public void Solve(ReadOnlySpan<double> right, Span<double> x)
    {
        double* y = work.Start + Packs.RoundUp(HalfBandwidth);
        right[..Order].CopyTo(new Span<double>(y, Order));
        new Span<double>(y + Order, PaddedOrder - Order).Clear();
        SubstituteForward(y);
        SubstituteBack(y);
        new Span<double>(y, Order).CopyTo(x);
    }

    /// <summary>Solves for eight right-hand sides at once, in place: one in each lane of a pack for each row.</summary>
    public void Solve(Span<Pack> x)
    {
        SubstituteForward(x);
        SubstituteBack(x);
    }

    /// <summary>Turns eight vectors x into z = ±D^(−½)·L⁻¹·x, so that xᵀ·A⁻¹·x′ = zᵀ·z′, for half the cost of solving.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void HalfSolve(Span<Pack> x)
    {
        SubstituteForward(x);
        for (int j = 0; j < Order; j++) x[j] *= Vector512.Create(Math.Sqrt(Columns[j * Stride]));
    }

    /// <summary>
    /// The last elements of a normal vector whose precision is A. They depend on no earlier ones, so they come from the last columns of
    /// the factors alone, which are copied.
    /// </summary>
    public BandNormals LastElements(int count)
    {
        var columns = new double[count][];
        for (int i = 0; i < count; i++)
        {
            int length = Math.Min(HalfBandwidth + 1, count - i);
            columns[i] = new Span<double>(Columns + (Order - count + i) * Stride, length).ToArray();
        }

        return new BandNormals(columns);
    }

    public void Dispose()
    {
        entries.Dispose();
        inversePivots.Dispose();
        work.Dispose();
    }

    /// <summary>Solves U·y = right in place, leaving −y. Four rows take their terms from earlier rows together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteForward(double* y)
    {
        nint b = HalfBandwidth, stride = Stride, alongRow = stride - 1;
        double* c0 = Columns, inversePivot = MinusInversePivots;
        for (double* end = y + PaddedOrder; y < end; y += 4, inversePivot += 4, c0 += 4 * stride)
        {
            Four sums = Vector256.Load(y);
            double* left = c0 - b * alongRow;
            for (double* known = y - b; known < y; known++, left += alongRow)
            {
                sums = Vector256.FusedMultiplyAdd(Vector256.Load(left), Vector256.Create(*known), sums);
            }

            double* c1 = c0 + stride, c2 = c1 + stride;
            double y0 = y[0] = sums[0] * inversePivot[0];
            double y1 = y[1] = Fma(c0[1], y0, sums[1]) * inversePivot[1];
            double y2 = y[2] = Fma(c1[1], y1, Fma(c0[2], y0, sums[2])) * inversePivot[2];
            y[3] = Fma(c2[1], y2, Fma(c1[2], y1, Fma(c0[3], y0, sums[3]))) * inversePivot[3];
        }
    }

    /// <summary>Solves Lᵀ·x = y in place, given −y, four rows at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteBack(double* first)
    {
        nint stride = Stride, farthest = (HalfBandwidth + 3) / 4 * 4, j = PaddedOrder - 4;
        double* c0 = Columns + j * stride, inversePivot = MinusInversePivots + j;
        for (double* y = first + j; y >= first; y -= 4, inversePivot -= 4, c0 -= 4 * stride)
        {
            double* c1 = c0 + stride, c2 = c1 + stride, c3 = c2 + stride;
            Four s0 = Four.Zero, s1 = Four.Zero, s2 = Four.Zero, s3 = Four.Zero;
            for (nint s = farthest; s > 0; s -= 4)
            {
                Four known = Vector256.Load(y + s);
                s0 = Vector256.FusedMultiplyAdd(Vector256.Load(c0 + s), known, s0);
                s1 = Vector256.FusedMultiplyAdd(Vector256.Load(c1 + s - 1), known, s1);
                s2 = Vector256.FusedMultiplyAdd(Vector256.Load(c2 + s - 2), known, s2);
                s3 = Vector256.FusedMultiplyAdd(Vector256.Load(c3 + s - 3), known, s3);
            }

            double x3 = Fma(Packs.Sum(s3), inversePivot[3], -y[3]);
            double x2 = Fma(Fma(c2[1], x3, Packs.Sum(s2)), inversePivot[2], -y[2]);
            double x1 = Fma(Fma(c1[1], x2, Fma(c1[2], x3, Packs.Sum(s1))), inversePivot[1], -y[1]);
            double x0 = Fma(Fma(c0[1], x1, Fma(c0[2], x2, Fma(c0[3], x3, Packs.Sum(s0)))), inversePivot[0], -y[0]);
            Vector256.Create(x0, x1, x2, x3).Store(y);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteForward(Span<Pack> x)
    {
        nint stride = Stride, alongRow = stride - 1, b = HalfBandwidth;
        double* column = Columns, inversePivots = MinusInversePivots;
        fixed (Pack* first = x[..Order])
        {
            for (nint j = 0; j < Order; j++, column += stride)
            {
                nint reach = Math.Min(j, b);
                double* left = column - reach * alongRow;
                Pack sum = first[j];
                for (nint s = reach; s > 0; s--, left += alongRow) sum = Packs.Fma(Vector512.Create(*left), first[j - s], sum);
                first[j] = sum * Vector512.Create(inversePivots[j]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteBack(Span<Pack> x)
    {
        nint stride = Stride;
        fixed (Pack* first = x[..Order])
        {
            for (nint j = Order - 1; j >= 0; j--)
            {
                double* column = Columns + j * stride;
                Pack sum = Pack.Zero;
                for (nint s = Math.Min(Order - 1 - j, HalfBandwidth); s > 0; s--)
                {
                    sum = Packs.Fma(Vector512.Create(column[s]), first[j + s], sum);
                }

                first[j] = Packs.Fma(sum, Vector512.Create(MinusInversePivots[j]), -first[j]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Fma(double a, double b, double c) => Math.FusedMultiplyAdd(a, b, c);
}
