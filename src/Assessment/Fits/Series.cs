namespace ChubMackerel.Assessment.Fits;

internal enum SeriesKind
{
    Ssb,
    Biomass,
    Recruitment,
    MeanF,

    /// <summary>Predicted catch in weight.</summary>
    Catch,

    /// <summary>Predicted catch in weight over total biomass.</summary>
    Exploitation,
}

/// <summary>A positive quantity in every year.</summary>
/// <param name="Estimate">The value at the mode of the states.</param>
internal sealed record Series(double[] Estimate, double[] Se, double[] BiasCorrected)
{
    /// <summary>The 97.5% point of the standard normal distribution.</summary>
    public const double Z95 = 1.959963984540054;

    /// <summary>The lower end of the 95% interval, which is symmetric on the log scale: estimate · exp(−1.96 · se / estimate).</summary>
    public double[] Lower() => Limit(-Z95);

    public double[] Upper() => Limit(Z95);

    private double[] Limit(double z) => [.. Estimate.Zip(Se, (estimate, se) => estimate * Math.Exp(z * se / estimate))];
}
