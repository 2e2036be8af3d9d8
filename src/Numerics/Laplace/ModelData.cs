namespace ChubMackerel.Numerics.Laplace;

/// <summary>The values of a model's scalars, and of its columns one after another.</summary>
internal sealed record ModelData(int Blocks, double[] Scalars, double[] Columns)
{
    private int ColumnCount => Columns.Length / Blocks;

    /// <summary>A copy of some consecutive blocks.</summary>
    public ModelData Slice(int first, int count)
    {
        var columns = new double[ColumnCount * count];
        for (int c = 0; c < ColumnCount; c++) Columns.AsSpan(c * Blocks + first, count).CopyTo(columns.AsSpan(c * count));
        return new(count, Scalars, columns);
    }

    public void CopyBlock(int block, ModelData target, int targetBlock)
    {
        for (int c = 0; c < ColumnCount; c++) target.Columns[c * target.Blocks + targetBlock] = Columns[c * Blocks + block];
    }
}
