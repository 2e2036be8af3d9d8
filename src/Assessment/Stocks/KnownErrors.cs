namespace ChubMackerel.Assessment.Stocks;

/// <summary>What is known beforehand of the errors in one series of log observations, by year. NaN where nothing is.</summary>
/// <param name="Weights">An observation with weight w has the model's SD over √w.</param>
/// <param name="AreVariances">Whether w is instead the whole variance.</param>
/// <param name="Correlations">With each earlier series of its fleet or survey.</param>
internal sealed record KnownErrors(double[]? Weights, bool AreVariances = false, double[][]? Correlations = null)
{
    public bool FixesVariance(int year) => AreVariances && Weights?[year] > 0;

    public KnownErrors Spliced(KnownErrors other, Func<double[], double[], double[]> series) => this with
    {
        Weights = Weights is null ? null : series(Weights, other.Weights!),
        Correlations = Correlations?.Zip(other.Correlations!, series).ToArray(),
    };
}

/// <summary>The form of the errors of a fleet's catch, or of a survey, across its ages in one year.</summary>
/// <param name="IsUnstructured">Whether every pair of ages has a correlation of its own.</param>
/// <param name="IsLogisticNormal">Whether the total and the composition have separate errors: the ICES SAM's "ALN".</param>
/// <param name="HeavyShare">The share of the errors that follow Student's t with 3 degrees of freedom.</param>
internal readonly record struct ErrorForm(bool IsUnstructured = false, bool IsLogisticNormal = false, double HeavyShare = 0)
{
    /// <summary>Whether the errors of any of its ages are normal by themselves, so that one which is missing simply drops out.</summary>
    public bool IsNormal => !IsLogisticNormal && HeavyShare == 0;
}
