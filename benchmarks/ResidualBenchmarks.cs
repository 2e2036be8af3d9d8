using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Benchmarks;

/// <summary>All one-step-ahead residuals of the base case, and of its years laid end to end ten times, without the fit.</summary>
internal static class ResidualBenchmarks
{
    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("One-step-ahead residuals");
        Baseline baseline = await Baseline.GetAsync();
        double[] seconds = Measure.CpuSeconds(rounds: 7, ResidualsOf(copies: 1), ResidualsOf(copies: 10));
        (double share, double growth) = (seconds[0] / baseline.FitWithErrorsSeconds, seconds[1] / seconds[0]);
        Scoreboard.Show("53 years; 530 years", $"{1000 * seconds[0]:F0}; {1000 * seconds[1]:F0} ms");
        board.Target("53 years, in baseline fits with errors", $"{share:F2}", "at most 0.2", share <= 0.2);
        board.Target("530 years / 53 years", $"{growth:F1}", "at most 20", growth <= 20);
    }

    private static Action ResidualsOf(int copies)
    {
        Scenario scenario = Places.BaseCase;
        scenario = scenario with { Stock = Evaluation.Repeated(scenario.Stock, copies), Diagnostics = new() { OneStepAhead = true } };
        Outcome? fit = null;
        return () =>
        {
            OneStepResult? result = Measure.Finish(scenario, unit => unit is FitUnit ? fit ??= unit.Run(default) : null).OneStepAhead;
            if (result?.Lost(scenario.Stock).Years is not []) throw new InvalidOperationException("Some residuals were lost.");
        };
    }
}
