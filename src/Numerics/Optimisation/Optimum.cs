namespace ChubMackerel.Numerics.Optimisation;

/// <summary>Where a search ended, and the evidence on whether that is a minimum.</summary>
/// <param name="FreeAxes">The axes that are neither held nor at a boundary.</param>
internal sealed record Optimum(SearchPoint Point, int[] FreeAxes, Curvature Curvature)
{
    /// <summary>The largest gradient, on the search scale, of a fit that counts as converged.</summary>
    public const double GradientTolerance = 1e-4;

    public double LargestGradient => Point.Failed ? double.NaN : Point.LargestGradient(FreeAxes);

    public bool IsConverged => LargestGradient <= GradientTolerance && Curvature.Covariance is not null;
}
