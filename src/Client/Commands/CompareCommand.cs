using System.CommandLine;
using ChubMackerel.Client.Explaining;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Client.Commands;

internal static class CompareCommand
{
    private static readonly Argument<string> Before = new("A") { Description = "The output folder of one run." };
    private static readonly Argument<string> After = new("B") { Description = "That of another. Changes are from A to B." };

    private static readonly Option<string[]> Scenario = new("--scenario")
    {
        Description = "The one scenario to compare. Give a second name if it has another in B.",
        HelpName = "NAME",
        Arity = new ArgumentArity(1, 2),
        AllowMultipleArgumentsPerToken = true,
    };

    private static readonly Option<bool> Explain = new("--explain")
    {
        Description = "Refit the steps between the runs, and say how much of the change each cause gives.",
    };

    private static readonly Option<int> Year =
        Options.Whole(
            "--year", "The year whose SSB and F are explained. Unless given, it is the last with catch in both runs.", null, 0, 9999);

    private static readonly Option<int> Orders =
        Options.Whole("--orders", "How many orders to sample, where there are more than eight causes.", null, 4, 1000);

    private static readonly Option<string?> Out =
        new("--out") { Description = "A folder for explained.html, a page with the waterfalls.", HelpName = "DIR" };

    public static Command Create()
    {
        var command = new Command("compare", "Say what differs between two runs, how far the results moved and, with --explain, why.")
        {
            Before, After, Scenario, Options.Json, Explain, Year, Orders, Out, Options.Workers,
        };
        foreach (Option option in ClusterOptions.OfClient) command.Add(option);
        command.SetAction(CompareAsync);
        return command;
    }

    private static async Task<int> CompareAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Option[] ofExplaining = [Year, Orders, Out, Options.Workers, .. ClusterOptions.OfClient];
        if (!parsed.GetValue(Explain) && Array.Find(ofExplaining, parsed.IsGiven) is { } idle)
        {
            throw new SettingException($"{idle.Name} has no effect without --explain.", "Add --explain, or remove it.");
        }

        bool onCluster = ClusterOptions.IsChosen(parsed);
        foreach (Argument<string> folder in new[] { Before, After }) OutputFolder.CheckWhole(parsed.GetRequiredValue(folder));
        using StoredRun a = new(parsed.GetRequiredValue(Before)), b = new(parsed.GetRequiredValue(After));
        a.CheckHasData();
        b.CheckHasData();
        (string InA, string InB)? only = parsed.GetValue(Scenario) is [var first, ..] names ? (first, names[^1]) : null;
        if (only is { } pair)
        {
            a.CheckHas(pair.InA, Scenario.Name);
            b.CheckHas(pair.InB, Scenario.Name);
        }

        var runs = new RunComparison(a, b, only);
        Explainer? explainer = parsed.GetValue(Explain) ? new(a, b, [.. runs.Pairs()], Given(Year), Given(Orders)) : null;
        if (explainer is { ScenarioCount: > 0 })
        {
            await (onCluster
                ? ClusterOptions.WithClusterAsync(parsed, submits: true, caller => RefitOnClusterAsync(caller, explainer), cancellation)
                : LocalRuns.RunOnceAsync(explainer, explainer.Add, parsed.GetValue(Options.Workers), cancellation));
        }

        Func<string, Explained>? explanationOf = explainer is null ? null : explainer.Of;
        if (parsed.GetValue(Options.Json)) ComparisonJson.Write(runs, Console.OpenStandardOutput(), explanationOf);
        else
        {
            ComparisonText.Write(runs);
            if (explanationOf is not null) ExplanationOutput.Write(runs, explanationOf);
        }

        if (parsed.GetValue(Out) is { } page) await ExplanationOutput.WritePageAsync(page, runs, explanationOf!);
        foreach (StoredRun run in new[] { a, b })
        {
            foreach (string warning in run.Doubts()) Console.Error.WriteLine($"warning: in {run.Folder}, {warning}");
        }

        return ExitStatus.Done;

        int? Given(Option<int> option) => parsed.IsGiven(option) ? parsed.GetValue(option) : null;
    }

    private static async Task<bool> RefitOnClusterAsync(Caller caller, Explainer explainer)
    {
        var client = new StudyClient(caller, StudyClient.DefaultId(explainer));
        await client.RunOnceAsync(explainer, explainer.Add);
        await client.DeleteAsync();
        return true;
    }
}
