namespace ChubMackerel.Numerics.Optimisation;

/// <summary>One parameter as a search sees it, on a scale where a step of 1 is large, such as the logarithm.</summary>
/// <param name="Start">A plausible value: where a search begins, and where a collapsed parameter is put back.</param>
/// <param name="Curvature">A guess at the second derivative of the nll. It affects speed only.</param>
internal sealed record SearchAxis(double Start, double Curvature)
{
    /// <summary>Whether the parameter keeps its starting value.</summary>
    public bool IsHeld { get; init; }

    /// <summary>Whether it is an SD or a correlation of some errors, and not part of their mean. It affects speed only.</summary>
    public bool IsOfSpread { get; init; }

    public Boundary? Lower { get; init; }

    public Boundary? Upper { get; init; }

    public double Clamp(double x) => Math.Clamp(x, Lower?.Limit ?? double.NegativeInfinity, Upper?.Limit ?? double.PositiveInfinity);

    /// <summary>The boundary on whose plateau x lies, if any.</summary>
    public Boundary? PlateauAt(double x) => IsHeld ? null : x <= Lower?.Plateau ? Lower : x >= Upper?.Plateau ? Upper : null;

    public bool IsAtLimit(double x) => !IsHeld && (x == Lower?.Limit || x == Upper?.Limit);
}

/// <summary>An end of a parameter's range that the search scale puts at infinity, such as an SD of zero.</summary>
/// <param name="Plateau">Beyond this the gradient fades, whether or not the boundary is an optimum.</param>
/// <param name="Limit">The value that stands for the boundary: near enough for the nll, far enough for the arithmetic.</param>
internal sealed record Boundary(double Plateau, double Limit);
