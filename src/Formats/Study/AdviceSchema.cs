using ChubMackerel.Formats.Toml;
using static ChubMackerel.Formats.Study.StudySchema;

namespace ChubMackerel.Formats.Study;

/// <summary>The keys of the sections that say what is made of a fit.</summary>
internal static class AdviceSchema
{
    public static readonly string[] Sections = ["current", "reference_points", "projection", "simulation", "closed_loop"];

    private static readonly string[] WindowKeys = ["f_years", "biology_years"];

    private static readonly string[] ReferenceKeys =
        [
            "spr_targets", "catch_equation", "stock_recruit", "stock_recruit_autocorrelation", "stock_recruit_years", "stochastic_msy",
            "window",
        ];

    private static readonly string[] ProjectionKeys =
        [
            "last_year", "first_policy_year", "replicates", "policy", "level", "largest_catch", "starting_states", "survival_error",
            "recruitment", "biology", "biology_years", "bootstrap_reports",
        ];

    public static void Check(TomlValue layer)
    {
        CheckKeys(layer.Section("current"), [.. WindowKeys, "values"]);
        if (layer.IfEnabled("reference_points") is { } points)
        {
            CheckKeys(points, ReferenceKeys);
            foreach (TomlValue window in Switched(points.Section("window"))) CheckKeys(window, WindowKeys);
        }

        if (layer.IfEnabled("projection") is { } projection) CheckProjection(projection);
        if (layer.IfEnabled("simulation") is { } simulation)
        {
            CheckKeys(simulation, ["replicates", "process_error", "estimate_with", "bootstrap", "export"]);
        }

        if (layer.IfEnabled("closed_loop") is not { } loop) return;
        CheckKeys(loop, ["replicates", "risk_level", "implementation_sd", "max_f", "procedure"]);
        foreach (TomlValue procedure in Switched(loop.Section("procedure")))
        {
            CheckKeys(procedure, ["f", "limit", "target", "interval", "max_change", "assessment", "lag", "fallback"]);
        }
    }

    private static void CheckProjection(TomlValue projection)
    {
        CheckKeys(projection, ProjectionKeys);
        CheckKeys(projection.Section("recruitment"), ["error", "mean_corrected", "sd", "autocorrelation", "years", "environment"]);
        if (projection.Section("recruitment").IfEnabled("environment") is { } environment)
        {
            CheckKeys(environment, ["file", "row", "effect"]);
        }

        if (projection.IfEnabled("largest_catch") is { } largest) CheckKeys(largest, ["level", "risk", "years"]);
        foreach ((string name, TomlValue level) in projection.Section("level").Table) level.CheckName(name);
        foreach (TomlValue policy in Switched(projection.Section("policy")))
        {
            CheckKeys(policy, ["f", "catch", "schedule", "replay", "catch_share", "limit", "target", "interval", "max_change"]);
            foreach (TomlValue step in policy.Section("schedule").Table.Values) CheckKeys(step, ["f", "catch"]);
        }
    }

    /// <summary>The entries of a table that are not switched off by false.</summary>
    private static IEnumerable<TomlValue> Switched(TomlValue table) =>
        table.Table.Where(
            entry => entry.Value.CheckName(entry.Key) is not null && entry.Value.Content is not false).Select(entry => entry.Value);
}
