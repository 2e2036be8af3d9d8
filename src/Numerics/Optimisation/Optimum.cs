namespace ChubMackerel.Numerics.Optimisation;

/// <summary>Where a search ended, and the evidence on whether that is a minimum.</summary>
/// <param name="FreeAxes">The axes that are neither held nor at a boundary.</param>
internal sealed record Optimum(SearchPoint Point, int[] FreeAxes, Curvature Curvature)
{
    /// <summary>The largest gradient, on the search scale, of a fit that counts as converged.</summary>
    public const double GradientTolerance = 1e-4;

    /// <summary>
    /// Where the mode of the states is about to split or vanish, log det H and so the Laplace approximation fall without limit. A
    /// search that ends with a gradient above this is in such a pit, and its low value is no evidence against a true minimum.
    /// </summary>
    public const double PitGradient = 100;

    public double LargestGradient => Point.Failed ? double.NaN : Point.LargestGradient(FreeAxes);

    /// <summary>The value by which optima are compared.</summary>
    public double Merit => LargestGradient <= PitGradient ? Point.Value : double.PositiveInfinity;

    public bool IsConverged => LargestGradient <= GradientTolerance && Curvature.Covariance is not null;
}
