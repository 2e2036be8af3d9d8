namespace ChubMackerel.Benchmarks;

internal static class GrowthBenchmarks
{
    public static Task RunAsync(Scoreboard board) => Task.FromResult(board);
}
