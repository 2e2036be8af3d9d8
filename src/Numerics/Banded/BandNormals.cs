namespace ChubMackerel.Numerics.Banded;

/// <summary>A normal vector with mean 0 whose precision is the band matrix L·D·Lᵀ.</summary>
/// <param name="columns">Those of L·D, from the diagonal down.</param>
internal sealed class BandNormals(double[][] columns)
{
    /// <summary>Turns independent standard normals z into a draw x, by Lᵀ·x = z/√D.</summary>
    public void Correlate(Span<double> z)
    {
        for (int i = columns.Length - 1; i >= 0; i--)
        {
            double[] column = columns[i];
            z[i] = z[i] / Math.Sqrt(column[0]) - Vectors.Dot(column.AsSpan(1), z.Slice(i + 1, column.Length - 1)) / column[0];
        }
    }
}
