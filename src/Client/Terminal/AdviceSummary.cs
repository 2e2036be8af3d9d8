using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Records;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>The headline reference points and the risk table, for the terminal.</summary>
internal static class AdviceSummary
{
    private const int MostYearsShown = 8;

    public static void Write(ScenarioResult result)
    {
        if (result is not { Advice: { } advice, Scenario: { Advice: { } settings } scenario }) return;
        ReferenceSet points = advice.Reference.Points;
        string againstMsy = ReferenceNotes.UnplacedBreak(advice.Reference, settings.Reference) is not null
            ? ". The data do not place the hockey stick's break, so the stock is not judged against MSY"
            : points.Msy.F > 0
            ? $" and is {Words.Round(1 / points.Msy.F)} times Fmsy. SSB is {Words.Round(advice.Reference.Status.SsbOverMsy[^1])} of SSBmsy"
            : "";
        Console.WriteLine(
            $"\n{scenario.Name} ({AdviceText.Values(settings.Reference.BiasCorrected)}): current F leaves {points.CurrentPercentSpr:F1}% "
                + $"of unfished SPR{againstMsy}.");
        if (AbcRecords.Of(result) is { } abc) Write(abc.Line, scenario.Units?.Biomass);
        if (advice.Projection is not { } projection) return;
        Write(scenario, projection, advice.LargestCatch, result.Backtest);
        if (advice.Full is not { } full) return;
        Console.WriteLine(
            $"That table leaves out {string.Join("; ", AdviceText.LeftOutOf(scenario, settings.Projection!, advice.Assumptions!))}.\n"
            + "With projection.uncertainty = \"full\":");
        Write(scenario, full.Projection, full.LargestCatch, result.FullBacktest);
    }

    public static void Write(Pool pool, Pool full)
    {
        if (pool.Scenarios == 0) return;
        Console.WriteLine($"\nPooled over {Words.Count(pool.Scenarios, "weighted scenario")} ({ProjectionRecords.ValuesOf(pool)}):");
        WriteRisks(pool);
        if (pool.ShowsFull)
        {
            Console.WriteLine("With full uncertainty:");
            WriteRisks(full);
        }

        WriteUnlike(pool.Unlike);
    }

    public static void WriteUnlike(string[] names)
    {
        if (names.Length > 0)
        {
            Console.WriteLine($"The scenarios do not all mean the same by {Words.List(names)}, so only equals are pooled.");
        }
    }

    private static void Write(Results.AbcLine abc, string? unit)
    {
        if (abc.Failure is null)
        {
            Console.WriteLine(
                $"The ABC rule has its own Fmsy, a mean F of {Words.Round(abc.FmsyMeanF)}, and a target, limit and ban level of "
                + $"{Words.Round(abc.Target)}, {Words.Round(abc.Limit)} and {$"{Words.Round(abc.Ban)} {unit}".TrimEnd()}.");
        }

        Console.WriteLine(abc.Sentence(Words.Round, unit));
    }

    private static void Write(Scenario scenario, Projection projection, LargestCatch? largest, Backtest? backtest)
    {
        ProjectionSettings settings = scenario.Advice!.Projection!;
        WriteRisks(
            $"% above SSB of {scenario.Stock.LastCatchYear}",
            projection.Years,
            settings.PolicyNames.Zip(projection.Policies, (name, policy) => (name, policy.Above.FirstOrDefault())));
        if (largest is { Failure: null })
        {
            string amount = $"{Words.Round(largest.Catch)} {scenario.Units?.Biomass}".TrimEnd();
            Console.WriteLine($"Largest constant catch with {AdviceText.Describe(settings.LargestCatch!, scenario.FleetNames)}: {amount}.");
        }

        if (backtest?.Overall() is not { Forecasts: > 0 } skill) return;
        Console.WriteLine(
            $"{(skill.Coverage < Backtest.LeastCoverage ? "WARNING, too sure of itself" : "Backtest")}: its 90% bands held today's "
                + "estimate "
            + $"of SSB in {skill.Coverage * skill.Forecasts:F0} of {skill.Forecasts} past forecasts (bias {skill.Bias:+0%;-0%;0%}, CRPS "
            + $"{skill.Crps:F3}). That estimate is not the truth, and the forecasts overlap.");
    }

    private static void WriteRisks(Pool pool) => WriteRisks(
        "% above latest SSB",
        pool.Years,
        pool.Rows.Where(row => row.Level == Amount.LatestSsb).Select(row => (row.Policy, (double[]?)row.Probability)));

    /// <summary>A long projection shows its first years and its last.</summary>
    private static void WriteRisks(string heading, Interval years, IEnumerable<(string Policy, double[]? Above)> rows)
    {
        int[] shown = [.. Enumerable.Range(0, years.Count).Where(y => y < MostYearsShown - 1 || y == years.Count - 1)];
        Screen.Write(
            [heading, .. shown.Select(y => $"{years.First + y}")],
            rows.Select(row => shown.Select(y => row.Above?[y] >= 0 ? $"{100 * row.Above[y]:F0}" : "-").Prepend(row.Policy)),
            (column, i) => i == 0 ? column : column.RightAligned().Padding(0, 0, 1, 0));
    }
}
