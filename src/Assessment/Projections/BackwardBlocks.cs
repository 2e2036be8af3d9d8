using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Backward resampling for one replicate: the near future is like the recent past, and later years reach further back.</summary>
/// <remarks>
/// The residuals are cut into blocks from the latest back, the oldest block taking the remainder. In its j-th period of as many years,
/// the replicate picks one of the latest j blocks, with chances in proportion to their sizes, and draws each year from that block.
/// </remarks>
/// <param name="residuals">Oldest first.</param>
internal sealed class BackwardBlocks(double[] residuals, int length, RandomStream random)
{
    private readonly int blocks = Math.Max(1, residuals.Length / length);
    private int drawn, block;

    public double Next()
    {
        if (drawn % length == 0) block = Math.Min(random.NextIndex(InLatest(drawn / length + 1)) / length, blocks - 1);
        drawn++;
        return residuals[^(1 + InLatest(block) + random.NextIndex(InLatest(block + 1) - InLatest(block)))];
    }

    /// <summary>How many residuals so many of the latest blocks hold.</summary>
    private int InLatest(int count) => count >= blocks ? residuals.Length : count * length;
}
