using ChubMackerel.Assessment.Fits;

namespace ChubMackerel.Assessment.Growth;

/// <summary>A parameter with its standard error and 95% interval, which are NaN where it has none.</summary>
internal readonly record struct GrowthEstimate(double Value, double Se, double Lower, double Upper)
{
    public static GrowthEstimate Of(double value, double se) => new(value, se, value - Series.Z95 * se, value + Series.Z95 * se);

    /// <summary>The interval is symmetric on the log scale.</summary>
    public static GrowthEstimate OfLog(double log, double se) =>
        new(Math.Exp(log), Math.Exp(log) * se, Math.Exp(log - Series.Z95 * se), Math.Exp(log + Series.Z95 * se));
}

internal sealed record CurveEstimate(GrowthEstimate Linf, GrowthEstimate K, GrowthEstimate T0)
{
    public VonBertalanffy Curve => new(Linf.Value, K.Value, T0.Value);

    /// <summary>Whether the 95% interval of L∞ or K is wider than a factor of 2 each way.</summary>
    public bool IsPoorlyDetermined => Linf.Upper > 2 * Linf.Value || K.Upper > 2 * K.Value;

    /// <summary>From log L∞, log K and t0, and the standard error of each.</summary>
    public static CurveEstimate OfLinks(Func<int, double> link, Func<int, double> se) =>
        new(GrowthEstimate.OfLog(link(0), se(0)), GrowthEstimate.OfLog(link(1), se(1)), GrowthEstimate.Of(link(2), se(2)));
}

/// <summary>A converged fit. With random effects, its curve is that of the mean log L∞, log K and t0.</summary>
/// <param name="Covariance">Of log L∞, log K and t0.</param>
/// <param name="ResidualSd">σ, the SD of a fish's length about its curve.</param>
internal sealed record GrowthFit(double Nll, int Parameters, VonBertalanffy Curve, double[][] Covariance, GrowthEstimate ResidualSd)
{
    public double Aic => 2 * Nll + 2 * Parameters;

    public CurveEstimate Estimate => CurveEstimate.OfLinks(i => Curve.Links()[i], i => Math.Sqrt(Covariance[i][i]));

    /// <summary>σ_L, σ_K and σ_t, if there are random effects. One at its boundary is 0, and has no standard error.</summary>
    public GrowthEstimate[] YearClassSds { get; init; } = [];

    /// <summary>Each year class's predicted curve, if there are random effects.</summary>
    public CurveEstimate[] YearClasses { get; init; } = [];
}

/// <summary>A fit, or else the reason that there is none, as a clause.</summary>
internal sealed record GrowthOutcome(GrowthFit? Fit, string? Failure)
{
    public static implicit operator GrowthOutcome(GrowthFit fit) => new(fit, null);

    public static GrowthOutcome Failed(string reason) => new(null, reason);
}
