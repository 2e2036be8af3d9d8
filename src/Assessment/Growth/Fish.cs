using ChubMackerel.Numerics;

namespace ChubMackerel.Assessment.Growth;

internal enum LengthUnit
{
    Mm,
    Cm,
}

internal static class LengthUnits
{
    public static double ToCentimetres(this LengthUnit unit, double length) => unit == LengthUnit.Mm ? length / 10 : length;
}

/// <summary>One measured fish.</summary>
/// <param name="Age">In years, with the fraction of a year.</param>
/// <param name="YearClass">The year of its birth, or null in a sample that has none.</param>
internal readonly record struct Fish(double Age, double Length, int? YearClass);

/// <summary>Fish that share a curve: one year class, or a whole sample.</summary>
internal sealed class FishGroup(Fish[] fish)
{
    private CondensedPoints? condensed;

    public Fish[] Fish => fish;

    public int Count => fish.Length;

    /// <summary>Length against age, as the likelihood reads it: an evaluation then costs the same for any number of fish.</summary>
    public CondensedPoints Condensed => condensed ??= CondensedPoints.Of(fish.Select(one => new WeightedPoint(one.Age, one.Length)));

    public (double Least, double Most) Ages => (fish.Min(one => one.Age), fish.Max(one => one.Age));

    public (double Least, double Most) Lengths => (fish.Min(one => one.Length), fish.Max(one => one.Length));

    public double MeanLength => fish.Average(one => one.Length);

    /// <summary>Σ (length − L(age))², fish by fish.</summary>
    public double SumOfSquares(VonBertalanffy curve) => fish.Sum(one =>
    {
        double residual = one.Length - curve.LengthAt(one.Age);
        return residual * residual;
    });

    /// <summary>Whether the condensed points give a curve the likelihood that the fish themselves give it, to 0.0001.</summary>
    public bool IsCondensedTrulyFor(VonBertalanffy curve, double sd) =>
        Math.Abs(SumOfSquares(curve) - Condensed.SumOfSquares(curve.LengthAt)) / (2 * sd * sd) < 1e-4;
}
