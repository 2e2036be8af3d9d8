namespace ChubMackerel.Assessment.ReferencePoints;

/// <summary>A number, or a multiple of a quantity that the assessment gives, such as Fmsy.</summary>
internal sealed record Amount(double Times, string? Of = null)
{
    public const string LatestSsb = "latest_ssb", LatestCatch = "latest_catch", LowestSsb = "lowest_ssb", MedianSsb = "median_ssb";
    public const string SsbMsy = "ssb_msy", Ssb0 = "ssb0", Msy = "msy", FMsy = "fmsy", F01 = "f01", FMed = "fmed", FMax = "fmax";
    public const string StochasticFMsy = "stochastic_fmsy", StochasticSsbMsy = "stochastic_ssb_msy", StochasticMsy = "stochastic_msy";

    /// <summary>The last catch in weight as the data give it. <see cref="LatestCatch"/> is the model's prediction of it.</summary>
    public const string ReportedCatch = "reported_catch";

    /// <summary>The SSB that a replicate would have in a year if there had never been any fishing.</summary>
    public const string DynamicSsb0 = "dynamic_ssb0";

    /// <summary>Each of these is followed by a %SPR.</summary>
    public const string FSprPrefix = "f_spr.", SsbSprPrefix = "ssb_spr.";

    /// <summary>It is followed by a percentile of SSB over the years with catch.</summary>
    public const string SsbPercentilePrefix = "ssb_percentile.";

    public static string SsbPercentile(double percent) => $"{SsbPercentilePrefix}{percent}";

    public static string FSpr(double percent) => $"{FSprPrefix}{percent}";

    public static string SsbSpr(double percent) => $"{SsbSprPrefix}{percent}";

    /// <summary>The quantities that some amounts name, each once.</summary>
    public static string[] NamesIn(IEnumerable<Amount> amounts) => [.. amounts.Select(amount => amount.Of).OfType<string>().Distinct()];

    /// <summary>NaN if the quantity does not exist.</summary>
    public double In(IReadOnlyDictionary<string, double> references) =>
        Of is null ? Times : Times * references.GetValueOrDefault(Of, double.NaN);

    public override string ToString() => Of is null ? $"{Times}" : Times == 1 ? Of : $"{Times} * {Of}";
}
