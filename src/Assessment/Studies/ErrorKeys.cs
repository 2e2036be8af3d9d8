using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Studies;

/// <summary>What a table of known errors holds.</summary>
internal enum KnownKind
{
    Weights,
    Variances,
    Correlations,
    Covariances,
}

/// <summary>The forms that the keys of a catch's errors and of a survey's share.</summary>
internal static class ErrorKeys
{
    public const string Unstructured = "unstructured", Lognormal = "lognormal", LogisticNormal = "logistic-normal";

    /// <summary>A path for each <see cref="KnownKind"/> that is given.</summary>
    public static Form Known { get; } = Form.TableOf(Form.Text | Form.Off) | Form.Off;

    public static Form Likelihood { get; } = Form.Words(Lognormal, LogisticNormal);

    public static Form HeavyShare { get; } = Form.Number(0, 1);

    public static string LikelihoodOf(ErrorForm form) => form.IsLogisticNormal ? LogisticNormal : Lognormal;
}
