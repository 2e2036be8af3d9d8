using ChubMackerel.Assessment.Growth;
using ChubMackerel.ExampleStock;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Benchmarks;

/// <summary>The random-effects growth fit against TMB's base case, and its growth with the number of fish.</summary>
internal static class GrowthBenchmarks
{
    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("Growth with random effects, from the fish to all standard errors");
        Baseline baseline = await Baseline.GetAsync();
        Fish[] sample = Simulate(times: 1), larger = Simulate(times: 10);
        double[] seconds = Measure.CpuSeconds(rounds: 9, () => Fit(sample), () => Fit(larger));

        Scoreboard.Show("TMB, the base case with errors", $"{1000 * baseline.FitWithErrorsSeconds:F0} ms");
        Scoreboard.Show($"{sample.Length:N0} fish", $"{1000 * seconds[0]:F1} ms");
        Scoreboard.Show($"{larger.Length:N0} fish", $"{1000 * seconds[1]:F1} ms");
        double share = seconds[0] / baseline.FitWithErrorsSeconds;
        board.Target($"{sample.Length:N0} fish / TMB's base case", $"{share:F3}", "under 1", share < 1);
        board.Target("ten times the fish / the same", $"{seconds[1] / seconds[0]:F1}", "at most 12", seconds[1] / seconds[0] <= 12);
    }

    private static GrowthFit Fit(Fish[] fish) => new GrowthAnalysis(fish, LengthUnit.Mm).RandomEffects.Fit
        ?? throw new InvalidOperationException("The growth fit did not converge.");

    /// <summary>From the year classes in the working paper's Table 1. No two fish have the same age, which is the dearest case.</summary>
    private static Fish[] Simulate(int times) => GrowthSimulator.Sample(
        from line in File.ReadLines(Places.Shared("papers/2021-natural-mortality.txt"))
        let cells = line.Split('\t')
        where cells is ["-", _, _, _, _, _, _, _, _]
        let x = cells[5].Split('-').Concat(cells[1..3]).Concat(cells[6..]).Select(double.Parse).ToArray()
        select new YearClassDesign((int)x[3], times * (int)x[2], x[0], x[1], new VonBertalanffy(x[4], x[5], x[6])),
        residualSd: 19,
        new RandomStream(seed: 1, "growth benchmark", times));
}
