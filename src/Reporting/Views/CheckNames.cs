using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>The lines of the verdict table, in words.</summary>
internal static class CheckNames
{
    private static readonly Dictionary<string, string> Names = new()
    {
        ["hessian_positive_definite"] = "Hessian positive definite",
        ["parameters_at_boundary"] = "parameters at a boundary",
        ["jitter_nll_gain"] = "gain in nll from jitter",
        ["jitter_share_at_fit"] = "share of jitter starts that reach the fit",
        ["mohn_rho"] = "Mohn's rho",
        ["mase"] = "MASE",
        ["leave_one_out_ssb_change"] = "change in SSB without an index",
        ["profile_nll_gain"] = "gain in nll along a profile",
        ["stepwise_aic_gain"] = "gain in AIC from stepwise selection",
    };

    /// <summary>Such as "Mohn's rho (SSB, Mean F); MASE (egg)".</summary>
    public static string Of(params CheckLine[] checks) => string.Join("; ", checks.GroupBy(check => check.Check).Select(same =>
        NameOf(same.Key)
            + (same.First().Subject is not null ? $" ({string.Join(", ", same.Select(check => SubjectOf(same.Key, check)))})" : "")));

    private static string NameOf(string key) =>
        Names.GetValueOrDefault(key) ?? (key.EndsWith("_p", StringComparison.Ordinal) ? $"p of {key[..^2]}" : key).Replace('_', ' ');

    private static string? SubjectOf(string key, CheckLine check) => key.EndsWith("_rho", StringComparison.Ordinal)
        ? Quantity.All.Where(quantity => quantity.Key == check.Subject).Select(quantity => quantity.Name).FirstOrDefault()
        : check.Subject;
}
