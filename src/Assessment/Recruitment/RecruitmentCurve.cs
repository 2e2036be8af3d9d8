namespace ChubMackerel.Assessment.Recruitment;

/// <summary>A stock-recruit curve with known parameters. It gives the median of recruitment.</summary>
internal sealed record RecruitmentCurve(CurveShape Shape, double Alpha, double Beta)
{
    /// <summary>The values of the shape's <see cref="CurveShape.FurtherParameters"/>.</summary>
    public double[] Further { get; init; } = [];

    public double Recruits(double ssb) => Shape.Recruits(this, ssb);

    /// <inheritdoc cref="CurveShape.EquilibriumRecruits"/>
    public double EquilibriumRecruits(double spr) => Shape.EquilibriumRecruits(this, spr);

    /// <inheritdoc cref="CurveShape.Steepness"/>
    public double Steepness(double ssb0) => Shape.Steepness(this, ssb0);

    /// <inheritdoc cref="CurveShape.IsProportionalUpTo"/>
    public bool IsProportionalUpTo(double ssb) => Shape.IsProportionalUpTo(this, ssb);
}
