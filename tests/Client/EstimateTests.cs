using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client.Estimates;
using ChubMackerel.Formats.Study;
using ChubMackerel.Tests.Reporting;

namespace ChubMackerel.Tests.Client;

public sealed class EstimateTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Jitter_counts_once_for_each_distinct_model()
    {
        string levels = string.Concat(Enumerable.Range(0, 30).Select(i => $"[grid.m.m{i}]\ndata.natural_mortality = {0.4 + i / 1000.0}\n"));
        sandbox.Small($"[diagnostics]\njitter = 100000\n[scenario.a]\n[scenario.twin]\n{levels}");

        WorkEstimate estimate = Estimate(Timeout.InfiniteTimeSpan);

        Assert.Equal((30 * 100_001, false), (estimate.Cost.Fits, estimate.IsLowerBound));
        Assert.Matches(@"^about 3,000,030 fits, [\d.]+ (min|h|days) of CPU time on this machine, and [\d.]+ [MG]B of", $"{estimate}");
        Assert.StartsWith("at least ", $"{Estimate(TimeSpan.Zero)}");
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_fits_foreseen_are_those_that_a_run_begins()
    {
        sandbox.Small(
            """
            [diagnostics]
            retrospective = 2
            leave_one_out = true
            [projection]
            last_year = 2028
            replicates = 2000
            [simulation]
            replicates = 21
            [closed_loop]
            replicates = 7
            risk_level = "0.5 * median_ssb"
            procedure.f40 = { f = "f_spr.40" }
            [scenario.a]
            """);
        int begun = 0;
        Planning.Finish(sandbox.Read().Single(), unit =>
        {
            if (unit.Kind == WorkKind.ClosedLoop) Assert.InRange(unit.Fits, 1, 32);
            if (unit is BlockUnit block) return block.Run(() => begun++, CancellationToken.None);
            begun += unit.Fits;
            return null;
        });

        JsonNode estimate = JsonNode.Parse((await Child.ChubAsync("check", sandbox.Study, "--json")).Output)["estimate"];

        Assert.InRange(begun, 50, 100);
        Assert.Equal(begun, (int)estimate["fits"]);
    }

    private WorkEstimate Estimate(TimeSpan patience) => WorkEstimate.Of(StudyFile.Read(sandbox.Study), patience, CancellationToken.None);
}
