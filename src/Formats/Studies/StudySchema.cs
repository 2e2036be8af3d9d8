using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>The keys that a study file may have. Every part of the file is checked, whether or not a scenario ends up using it.</summary>
internal static class StudySchema
{
    /// <summary>The version of the study file's format. A file that states none has version 1.</summary>
    public const int Format = 1;

    private static readonly string[] LayerKeys =
        ["name", "seed", "data", "index", "model", "diagnostics", "current", "reference_points", "projection"];
    private static readonly string[] DataKeys =
        ["catch", "weight", "maturity", "indices", "natural_mortality", "years", "units", "fill_biology"];
    private static readonly string[] IndexKeys =
        ["row", "measures", "ages", "power", "sd_group", "catch_share", "cv", "weight", "file", "use"];
    private static readonly string[] ModelKeys = ["kind", .. OtherModel.ModelKeys, "fixed"];

    private static readonly string[] DiagnosticKeys =
        ["retrospective", "refit_powers", "rho_limits", "jitter", "jitter_sd", "leave_one_out", "residuals", "one_step_ahead", "profile",
            "stepwise", "bootstrap"];

    private static readonly string[] WindowKeys = ["f_years", "biology_years"];

    private static readonly string[] ReferenceKeys =
        [
            "spr_targets", "catch_equation", "stock_recruit", "stock_recruit_autocorrelation", "stock_recruit_years", "stochastic_msy",
            "window",
        ];

    private static readonly string[] ProjectionKeys =
        [
            "last_year", "first_policy_year", "replicates", "policy", "level", "largest_catch", "starting_states", "survival_error",
            "recruitment", "biology", "biology_years",
        ];

    /// <summary>Keys that are set aside for methods that this version lacks. They are refused as such, not as misspellings.</summary>
    private static readonly string[] Reserved =
        ["ices", "replay", "stock_synthesis", "config"];

    public static void Check(TomlValue root)
    {
        if (root["format"] is { WholeNumber: not Format } format)
        {
            throw format.MustBe($"{Format} for this version of chub", "Install a newer chub, or correct the number.");
        }

        CheckLayer(root, ["format", .. LayerKeys, "report", "scenario", "grid"]);
        CheckKeys(root.Section("report"), ["scenarios"]);
        foreach (TomlValue scenario in Named(root.Section("scenario"))) CheckLayer(scenario, [.. LayerKeys, "weight"]);
        foreach (TomlValue axis in Named(root.Section("grid")))
        {
            if (axis.Table.Count == 0)
            {
                throw axis.Error($"[{axis.Key}] has no levels.", $"Add a table [{axis.Key}.NAME] for each, or remove the axis.");
            }

            foreach (TomlValue level in Named(axis)) CheckLayer(level, [.. LayerKeys, "weight"]);
        }
    }

    /// <summary>A name that the user chose. It may be any text that can be shown on one line.</summary>
    public static string CheckName(string name, TomlValue at) =>
        !string.IsNullOrWhiteSpace(name) && name.Length <= Limits.NameLength && !name.Any(char.IsControl)
            ? name
            : throw at.Error($"\"{Words.Shorten(name)}\" cannot be a name.", $"Use 1 to {Limits.NameLength} characters on one line.");

    private static void CheckLayer(TomlValue layer, string[] keys)
    {
        CheckKeys(layer, keys);
        CheckKeys(layer.Section("data"), DataKeys);
        CheckKeys(layer.Section("data").Section("units"), ["numbers", "weight"]);
        CheckKeys(layer.Section("data").Section("fill_biology"), ["mean_of_last"]);
        CheckKeys(layer.Section("model"), ModelKeys);
        CheckKeys(layer.Section("diagnostics"), DiagnosticKeys);
        foreach (TomlValue index in Named(layer.Section("index"))) CheckKeys(index, IndexKeys);
        CheckKeys(layer.Section("current"), [.. WindowKeys, "values"]);
        if (layer.Unless("reference_points") is { } points)
        {
            CheckKeys(points, ReferenceKeys);
            foreach (TomlValue window in Switched(points.Section("window"))) CheckKeys(window, WindowKeys);
        }

        if (layer.Unless("projection") is { } projection) CheckProjection(projection);
    }

    private static void CheckProjection(TomlValue projection)
    {
        CheckKeys(projection, ProjectionKeys);
        CheckKeys(projection.Section("recruitment"), ["error", "mean_corrected", "sd", "autocorrelation", "years", "environment"]);
        if (projection.Section("recruitment").Unless("environment") is { } environment) CheckKeys(environment, ["file", "row", "effect"]);
        if (projection.Unless("largest_catch") is { } largest) CheckKeys(largest, ["level", "risk", "years"]);
        foreach ((string name, TomlValue level) in projection.Section("level").Table) CheckName(name, level);
        foreach (TomlValue policy in Switched(projection.Section("policy")))
        {
            CheckKeys(policy, ["f", "catch", "schedule", "catch_share", "limit", "target", "interval", "max_change"]);
            foreach (TomlValue step in policy.Section("schedule").Table.Values) CheckKeys(step, ["f", "catch"]);
        }
    }

    /// <summary>The entries of a table that are not switched off by false.</summary>
    private static IEnumerable<TomlValue> Switched(TomlValue table) =>
        table.Table.Where(
            entry => CheckName(entry.Key, entry.Value) is not null && entry.Value.Content is not false).Select(entry => entry.Value);

    private static IEnumerable<TomlValue> Named(TomlValue table)
    {
        foreach ((string name, TomlValue entry) in table.Table)
        {
            CheckName(name, entry);
            yield return entry.IsTable
                ? entry
                : throw entry.Error(
                    $"[{table.Key}] needs a name before {Words.Shorten(name)} is set.", $"Write [{table.Key}.NAME] above it.");
        }
    }

    private static void CheckKeys(TomlValue table, string[] known)
    {
        foreach ((string key, TomlValue value) in table.Table.Where(pair => !known.Contains(pair.Key)))
        {
            throw Reserved.Contains(key)
                ? value.Error($"this version of chub does not support {value.Key}.", "Remove it from the study.")
                : value.Error(
                    $"unknown key \"{Words.Shorten(key)}\"{(table.Key.Length > 0 ? $" in [{table.Key}]" : "")}.",
                    Words.Suggest(key, known));
        }
    }
}
