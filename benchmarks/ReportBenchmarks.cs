namespace ChubMackerel.Benchmarks;

internal static class ReportBenchmarks
{
    public static Task RunAsync(Scoreboard board) => Task.FromResult(board);
}
