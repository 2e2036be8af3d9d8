using ChubMackerel.Formats.Toml;
using static ChubMackerel.Formats.Study.StudySchema;

namespace ChubMackerel.Formats.Study;

/// <summary>The keys of the sections that say what is fitted.</summary>
internal static class AssessmentSchema
{
    /// <summary>The keys of <c>[data]</c> that only the SAM can follow; likewise the next, of an index.</summary>
    public static readonly string[] SamDataKeys =
        ["ices", "catch_weight", "f_before_spawning", "m_before_spawning", "plus_group", "mean_f_ages"];
    public static readonly string[] SamIndexKeys = ["timing", "by_age", "plus_group", "sd_ages", "correlated", "variance_link"];

    private static readonly string[] DataKeys =
        ["catch", "weight", "maturity", "indices", "natural_mortality", "years", "units", "fill_biology", "stock_synthesis",
            "encoding", "max_age", "closed_years", .. SamDataKeys];
    private static readonly string[] IndexKeys =
        ["row", "measures", "ages", "power", "sd_group", "catch_share", "cv", "weight", "file", "use", .. SamIndexKeys];
    private static readonly string[] ModelKeys = ["kind", .. OtherModel.ModelKeys, "fixed"];

    private static readonly string[] DiagnosticKeys =
        ["retrospective", "refit_powers", "rho_limits", "jitter", "jitter_sd", "leave_one_out", "residuals", "one_step_ahead", "profile",
            "stepwise", "bootstrap", "rho_convention"];

    public static void Check(TomlValue layer)
    {
        CheckKeys(layer.Section("data"), DataKeys);
        CheckKeys(layer.Section("data").Section("units"), ["numbers", "weight"]);
        CheckKeys(layer.Section("data").Section("fill_biology"), ["mean_of_last"]);
        CheckKeys(layer.Section("model"), ModelKeys);
        CheckKeys(layer.Section("diagnostics"), DiagnosticKeys);
        foreach (TomlValue scaled in layer.Section("model").IfEnabled("catch_scale")?.List.Where(item => item.IsTable) ?? [])
        {
            CheckKeys(scaled, ["years", "ages"]);
        }

        foreach (TomlValue index in Named(layer.Section("index"))) CheckKeys(index, IndexKeys);
    }
}
