using System.Text.Json.Nodes;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>A study's status as the studies page and <c>chub status --json</c> give it.</summary>
internal static class StatusView
{
    /// <summary>The scenarios of the first few parts that are under way.</summary>
    public static async Task<ScenarioProgress[]> ScenariosAsync(IGrainFactory grains, StudyStatus status) =>
        [.. (await Task.WhenAll(status.ActiveParts.Select(part => grains.Part(status.Id, status.Submission, part).ScenariosAsync())))
            .SelectMany(part => part)];

    public static async Task<StudyStatus[]> AllAsync(IGrainFactory grains, int newest = int.MaxValue)
    {
        string[] ids = await grains.Studies().ListAsync(onlyOpen: false), open = await grains.Studies().ListAsync(onlyOpen: true);
        IEnumerable<string> wanted = ids.Where((id, i) => i >= ids.Length - newest || open.Contains(id));
        return [.. (await Task.WhenAll(wanted.Select(id => grains.Study(id).StatusAsync(TimeSpan.Zero)))).OfType<StudyStatus>()];
    }

    public static JsonObject ToJson(StudyStatus status, ScenarioProgress[] scenarios) => new()
    {
        ["id"] = status.Id,
        ["name"] = status.Header.Name,
        ["state"] = Word(status.State),
        ["engine"] = status.Header.Engine,
        ["submitted"] = status.Submitted,
        ["started"] = status.Started,
        ["ended"] = status.Ended,
        ["fraction"] = status.Fraction,
        ["seconds_left"] = status.SecondsLeft,
        ["waiting"] = status.Waiting,
        ["scenario_count"] = status.Header.Scenarios,
        ["scenarios_done"] = status.Totals.ScenariosDone,
        ["not_converged"] = status.Totals.NotConverged,
        ["work"] = Each(
            status.Totals.Work,
            t => new()
            {
                ["kind"] = Word(t.Kind),
                ["known"] = t.Known,
                ["done"] = t.Done,
                ["reused"] = t.Reused,
                ["given_up"] = t.GivenUp,
                ["damaged"] = t.Damaged,
            }),
        ["active_scenarios"] = Each(scenarios, s => new() { ["name"] = s.Name, ["known"] = s.Known, ["done"] = s.Done }),
        ["silos"] = Each(status.Silos, s => new()
        {
            ["silo"] = s.Silo,
            ["workers"] = s.Workers,
            ["fits"] = s.Fits,
            ["fits_per_second"] = status.State == StudyState.Running ? s.FitsPerSecond : 0,
            ["compute_seconds"] = s.ComputeSeconds,
            ["state"] = status.State == StudyState.Running ? Word(s.State) : null,
            ["busy_workers"] = status.State == StudyState.Running ? s.Busy : 0,
        }),
        ["throughput"] = Each(status.Throughput ?? [], t => new() { ["at"] = t.At, ["fits_per_second"] = t.FitsPerSecond }),
        ["failures"] = Each(status.Totals.Failures, f => new() { ["scenario"] = f.Scenario, ["reason"] = f.Reason }),
        ["notices"] = new JsonArray([.. (status.Notices ?? []).Select(notice => (JsonNode)notice)]),
    };

    private static string Word(Enum value) => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static JsonArray Each<T>(IEnumerable<T> items, Func<T, JsonObject> toJson) => [.. items.Select(toJson)];
}
