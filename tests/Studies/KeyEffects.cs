using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats;

namespace ChubMackerel.Tests.Studies;

/// <summary>Finds the keys of a generated study that can be taken out without any change in its results or notices.</summary>
internal sealed class KeyEffects(GeneratedStudy study)
{
    /// <summary>Results that only repeat a setting, and so show no effect.</summary>
    private static readonly HashSet<string> Echoes =
    [
        "assumptions", "description", "values", "f_years", "biology_years", "fitted_years", "convention", "catch_equation",
        "implementation_sd", "max_f", "process_error", "first_policy_year", "risk_limit",
    ];

    /// <summary>These are given their defaults, which is what they mean. The rest are of another scenario than the one that is run.</summary>
    private static readonly string[] Exempt = ["format = 1", "model.kind = 'sam'", "model.lambda = 'auto'", "scenario.other."];

    /// <summary>Most keys show in the fit or the advice, so the costly work is only done for those that do not.</summary>
    private static readonly Func<Scenario, Scenario>[] Stages =
    [
        whole => whole.Model.IsImported ? whole : Lighter(whole) with { Advice = null, Diagnostics = new DiagnosticSettings { RefitPowers = whole.Diagnostics.RefitPowers } },
        whole => Lighter(whole) with { Diagnostics = whole.Diagnostics with { Retrospective = 0 } },
        whole => whole,
    ];

    private readonly Scenario whole = study.Read();
    private readonly Dictionary<int, string> usual = [];

    public bool IsIdle(string key)
    {
        if (Exempt.Any(start => $"{key} = {study.Settings[key]}".StartsWith(start, StringComparison.Ordinal))) return false;
        Scenario without;
        try
        {
            without = study.Read(study.Settings.Where(setting => setting.Key != key));
        }
        catch (InputException)
        {
            return false;
        }

        if (without.ReportRank != whole.ReportRank || !without.Notices.SequenceEqual(whole.Notices)) return false;
        if (whole.Notices.Any(notice => notice.Contains(key, StringComparison.Ordinal))) return false;
        if (Codec.Encode(without).SequenceEqual(Codec.Encode(whole))) return true;
        return Stages.Index().All(stage => (usual.GetValueOrDefault(stage.Index) ?? (usual[stage.Index] = ResultsOf(stage.Item(whole)))) == ResultsOf(stage.Item(without)));
    }

    /// <summary>Without simulations, but for any refits that a projection starts from.</summary>
    private static Scenario Lighter(Scenario whole) => whole with
    {
        ClosedLoop = null,
        Simulation = whole.Simulation is { } simulation ? simulation with { Replicates = 0, EstimateWith = [] } : null,
    };

    private static void DropEchoes(JsonNode node)
    {
        foreach (string echo in node is JsonObject ? Echoes : []) node.AsObject().Remove(echo);
        foreach (JsonNode inner in node switch { JsonObject members => members.Select(m => m.Value), JsonArray items => items, _ => [] }) DropEchoes(inner);
    }

    private string ResultsOf(Scenario scenario)
    {
        StudyRun run = study.Run(scenario);
        DropEchoes(run.Json);
        return run.Json.ToJsonString() + string.Concat(run.Result.Simulation?.Exported.Select(data => data.Stock.Indices[0].Values[^1]) ?? []);
    }
}
