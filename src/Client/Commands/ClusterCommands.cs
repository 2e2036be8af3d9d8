using System.CommandLine;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client.Estimates;
using ChubMackerel.Client.Reports;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Client.Commands;

/// <summary>A study's life on a cluster, a step at a time.</summary>
internal static class ClusterCommands
{
    public static Command[] Create() =>
    [
        Define(new("submit", "Send a study to a cluster, print its id and return.") { Options.Study, Options.Id }, SubmitAsync),
        Define(new("list", "List a cluster's studies."), ListAsync),
        OnStudy(new("status", "Show how far a study has got."), StatusAsync),
        OnStudy(new("watch", "Follow a study until it ends."), WatchAsync),
        OnStudy(new("fetch", "Write a finished study's output folder.") { Options.Out }, FetchAsync),
        OnStudy(new("cancel", "Stop a study. Submitting it again goes on from where it was."), CancelAsync),
        Define(new("delete", "Erase a study that has finished or was cancelled.") { Options.StudyId }, DeleteAsync),
    ];

    public static async Task<StudyClient> SubmitAsync(Caller caller, ParseResult parsed, StudyFile study)
    {
        var client = new StudyClient(caller, parsed.GetValue(Options.Id) ?? StudyClient.DefaultId(study));
        long? room = await caller.Room!.FreeBytesAsync();
        bool isNew = await client.SubmitAsync(study);
        Console.Error.WriteLine(isNew ? $"Submitted as {client.Id}." : $"The cluster has this study already, as {client.Id}.");
        if (isNew && room is { } free) WarnIfTooLarge(WorkEstimate.Of(study, WorkEstimate.Patience, caller.Cancellation), free);
        return client;
    }

    private static void WarnIfTooLarge(WorkEstimate estimate, long free)
    {
        if (estimate.Cost.StoredBytes <= free) return;
        Console.Error.WriteLine(
            $"warning: The study needs {estimate.Sureness} {WorkEstimate.Size(estimate.Cost.StoredBytes)} of Redis's memory, less any "
            + $"outcomes that it reuses, and {WorkEstimate.Size(free)} is left. It will pause when Redis is full. "
            + "Raise maxmemory, or make room with chub delete.");
    }

    private static Command Define(Command command, Func<ParseResult, CancellationToken, Task<int>> action)
    {
        foreach (Option option in ClusterOptions.OfClient.Append(Options.Json)) command.Add(option);
        command.SetAction(action);
        return command;
    }

    private static Command OnStudy(Command command, Func<StudyClient, ParseResult, Task<int>> action)
    {
        command.Add(Options.StudyId);
        return Define(command, (parsed, cancellation) => ClusterOptions.WithClusterAsync(
            parsed,
            submits: false,
            caller => action(new StudyClient(caller, parsed.GetRequiredValue(Options.StudyId)), parsed),
            cancellation));
    }

    private static async Task<int> SubmitAsync(ParseResult parsed, CancellationToken cancellation)
    {
        StudyFile study = StudyFile.Read(parsed.GetRequiredValue(Options.Study));
        StudyClient client =
            await ClusterOptions.WithClusterAsync(parsed, submits: true, caller => SubmitAsync(caller, parsed, study), cancellation);
        Console.WriteLine(parsed.GetValue(Options.Json) ? new JsonObject { ["id"] = client.Id } : client.Id);
        return ExitStatus.Done;
    }

    private static async Task<int> ListAsync(ParseResult parsed, CancellationToken cancellation)
    {
        StudyStatus[] studies = await ClusterOptions.WithClusterAsync(
            parsed, submits: false, caller => caller.CallAsync(() => StatusView.AllAsync(caller.Grains)), cancellation);
        if (parsed.GetValue(Options.Json))
        {
            Console.WriteLine(new JsonObject { ["studies"] = new JsonArray([.. studies.Select(study => StatusView.ToJson(study, []))]) });
        }
        else StatusText.WriteList(studies);
        return ExitStatus.Done;
    }

    private static async Task<int> StatusAsync(StudyClient client, ParseResult parsed)
    {
        StudyStatus status = await client.StatusAsync();
        if (parsed.GetValue(Options.Json)) Console.WriteLine(StatusView.ToJson(status, await client.ScenariosAsync(status)));
        else StatusText.Write(status);
        StoreNotices.Print(StoreNotices.Of(status));
        return ExitStatus.Done;
    }

    private static async Task<int> WatchAsync(StudyClient client, ParseResult parsed)
    {
        StudyStatus last = await ProgressDisplay.ShowAsync(client.WatchAsync());
        await StatusAsync(client, parsed);
        return last.State != StudyState.Finished
            ? ExitStatus.Failed
            : last.Totals.NotConverged > 0 ? ExitStatus.NotConverged : ExitStatus.Done;
    }

    private static async Task<int> FetchAsync(StudyClient client, ParseResult parsed)
    {
        StudyStatus status = StudyClient.Finished(await client.StatusAsync());
        using OutputFolder folder = OutputFolder.Open(parsed.GetValue(Options.Out) ?? $"{client.Id}-results", []);
        FetchedRun run = await client.FetchAsync(status, folder);
        await client.PruneAsync();
        return await run.FinishAsync(parsed.GetValue(Options.Json));
    }

    private static async Task<int> CancelAsync(StudyClient client, ParseResult parsed)
    {
        await client.CancelAsync();
        return Say(parsed, (await client.StatusAsync()).State.Word());
    }

    private static async Task<int> DeleteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string id = parsed.GetRequiredValue(Options.StudyId);
        try
        {
            await ClusterOptions.WithClusterAsync(
                parsed, submits: false, caller => new StudyClient(caller, id).DeleteAsync(), cancellation);
        }
        catch (FullWithoutSilosException full) when (full.Studies.Contains(id))
        {
            await ClusterClient.EraseAsync(ClusterOptions.AccessOf(parsed), id, cancellation);
        }

        return Say(parsed, "deleted");
    }

    private static int Say(ParseResult parsed, string state)
    {
        string id = parsed.GetRequiredValue(Options.StudyId);
        Console.Error.WriteLine($"Study {id} is {state}.");
        if (parsed.GetValue(Options.Json)) Console.WriteLine(new JsonObject { ["id"] = id, ["state"] = state });
        return ExitStatus.Done;
    }
}
