using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Studies;

/// <summary>Finds the keys of a generated study that can be taken out without any change in its results or notices.</summary>
internal sealed class KeyEffects(GeneratedStudy study, StudyRun run)
{
    /// <summary>Results that only repeat a setting, and so show no effect.</summary>
    private static readonly HashSet<string> Echoes =
    [
        "assumptions", "description", "values", "f_years", "biology_years", "fitted_years", "convention", "catch_equation",
        "implementation_sd", "max_f", "process_error", "first_policy_year", "risk_limit", "uncertainty", "leaves_out",
        .. ResultChecks.BasisFields,
    ];

    /// <summary>A title, some keys that state what holds without them, and those of an index or a scenario that is not run.</summary>
    private static readonly string[] Exempt =
        ["name = ", "format = 1", "model.kind = 'sam'", "model.lambda = 'auto'", "data.encoding", "index.unused.measures",
            "scenario.other.", "model.penalty = 'ages'", "abc.limit = false",
            "closed_loop.procedure.sought.tune.period", "closed_loop.procedure.sought.tune.level", "closed_loop.paths"];

    private static readonly string[] RandomOptions =
        ["random", "random-loop", "stochastic-msy", "self-test", "export", "parametric", "forecast", "abc"];

    private readonly Scenario whole = run.Result.Scenario;
    private readonly Dictionary<string, string> usual = [];

    public bool IsIdle(string key)
    {
        if (Exempt.Any(start => $"{key} = {study.Settings[key]}".StartsWith(start, StringComparison.Ordinal))) return false;
        if (key == "forecast.base_year" && (study.Has("fewer-years") || !(study.Has("index-only-year") || study.Has("ices")))) return false;
        if (key.Split('.') is ["index", var index, ..] && whole.Stock.Indices is [] && Says($"index.{index}")) return false;
        if (key.StartsWith("abc.", StringComparison.Ordinal) && run.Json["abc"]["failure"] is not null) return false;
        if (key == "projection.first_policy_year" && study.Has("known-catch")) return false;
        if (study.Text(key) == "hockey-stick" && study.Has("curve-method") && !whole.Model.HasCurve) return false;

        // In a backtest the convention only decides whether a very short index is dropped.
        if (key == "diagnostics.rho_convention" && study.Has("backtest") && !study.Has("retrospective")) return false;
        if (study.Text(key) == "lowest-aic" && (string)run.Json["stock_recruit"]["curve"] == "hockey-stick") return false;

        // A limit on a procedure's catch shows only where it binds. The plain statement checks it wherever it does.
        if (key.Split('.') is ["closed_loop", _, _,
            "max_change" or "max_rise" or "max_cut" or "min_catch" or "max_catch" or "free_below_trigger" or "limit"])
        {
            return false;
        }

        if (key == "seed" ? !Array.Exists(RandomOptions, study.Has) : IsOfSteadyRule(key)) return false;

        // Without a projection there are no reference points unless they are asked for, so false states the default.
        if (key == "reference_points" && study.Has("no-points") && !study.Has("projection") && !study.Has("synthesis")) return false;
        Scenario without;
        try
        {
            without = study.Read(study.Settings.Where(setting => setting.Key != key));
        }
        catch (InputException)
        {
            return false;
        }

        if (!Codec.Encode(without.Report).SequenceEqual(Codec.Encode(whole.Report))) return false;
        if (without.ReportRank != whole.ReportRank || !without.Notices.SequenceEqual(whole.Notices)) return false;
        if (Says(key)) return false;

        // Starts that all reach one optimum leave no trace of how far they were scattered.
        if (key == "diagnostics.jitter_sd")
        {
            return without.Diagnostics.JitterSd == whole.Diagnostics.JitterSd || whole.Diagnostics.Jitter == 0;
        }

        return IsSameIn(key.Split('.')[0]) && IsSameIn(section: "");

        bool IsSameIn(string section) =>
            (usual.GetValueOrDefault(section) ?? (usual[section] = ResultsOf(Part(whole, section)))) == ResultsOf(Part(without, section));
    }

    /// <summary>
    /// How often and how far a rule may change its advice cannot show where it failed, or keeps to one F. A cap can hide how often.
    /// </summary>
    private bool IsOfSteadyRule(string key)
    {
        if (key.Split('.') is not [var section, _, var name, "interval" or "max_change"]) return false;
        if (key.EndsWith("interval", StringComparison.Ordinal) && study.Text(key.Replace("interval", "max_change")) is not null)
        {
            return true;
        }

        // The policy called rule is the same rule, applied every year: an interval cannot show if its F changes only between intervals.
        bool hasYearlyTwin = key == "projection.policy.slow.interval";
        JsonNode rule = run.Json[section][section == "projection" ? "policies" : "procedures"][hasYearlyTwin ? "rule" : name];
        if (rule["failure"] is not null) return true;
        double[] f = rule["mean_f"]["mean"].Numbers()[(PlainPolicy.FirstYear(study) - study.LastCatchYear - 1)..];
        int span = hasYearlyTwin ? int.Parse(study.Settings[key], provider: null) : f.Length;
        return f.Chunk(span).All(years => years.Max() - years.Min() <= 1e-9);
    }

    /// <summary>The least of a scenario in which the keys of a section usually show. Only those that do not cost a whole run.</summary>
    private Scenario Part(Scenario scenario, string section)
    {
        if (section == "" || scenario.Fitted is null) return scenario;
        if (section is "data" or "fleet" or "index" or "model") return GeneratedStudy.FitAlone(scenario);
        if (run.Result.LambdaSearch?.Chosen is { } lambda)
        {
            scenario = scenario with { Model = LambdaSearch.With(scenario.Fitted, lambda).Model };
        }

        return section == "diagnostics" ? GeneratedStudy.FitAlone(scenario) with { Diagnostics = scenario.Diagnostics } : scenario with
        {
            Diagnostics = new DiagnosticSettings { Bootstrap = scenario.Diagnostics.Bootstrap },
            Simulation = section == "simulation" ? scenario.Simulation : GeneratedStudy.RefitsAlone(scenario.Simulation),
            Forecast = section == "forecast" ? scenario.Forecast : null,
            ClosedLoop = section == "closed_loop" ? scenario.ClosedLoop : null,
            ReferenceSet = section == "closed_loop" ? scenario.ReferenceSet : [],
        };
    }

    private static void DropEchoes(JsonNode node)
    {
        foreach (string echo in node is JsonObject ? Echoes : []) node.AsObject().Remove(echo);
        foreach (JsonNode inner in node switch { JsonObject members => members.Select(m => m.Value), JsonArray items => items, _ => [] })
        {
            DropEchoes(inner);
        }
    }

    private bool Says(string text) => whole.Notices.Any(notice => notice.Contains(text, StringComparison.Ordinal));

    private string ResultsOf(Scenario scenario)
    {
        StudyRun part = study.Run(scenario);
        DropEchoes(part.Json);
        return part.Json.ToJsonString()
            + part.Result.Simulation?.Exported.Sum(
                data => (data.Stock.Indices.FirstOrDefault()?.Values ?? data.Numbers.Values).Where(double.IsFinite).Sum());
    }
}
