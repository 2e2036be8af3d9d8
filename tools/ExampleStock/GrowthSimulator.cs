using ChubMackerel.Assessment.Growth;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.ExampleStock;

/// <summary>How many fish of a year class are sampled, between which ages, and their true curve.</summary>
internal sealed record YearClassDesign(int Year, int Fish, double Youngest, double Oldest, VonBertalanffy Curve);

/// <summary>Draws from the <see cref="GrowthModel"/>.</summary>
internal static class GrowthSimulator
{
    /// <param name="sds">σ_L, σ_K and σ_t.</param>
    public static VonBertalanffy YearClassCurve(VonBertalanffy mean, double[] sds, RandomStream random) =>
        VonBertalanffy.FromLinks([.. mean.Links().Zip(sds, (link, sd) => link + sd * random.NextNormal())]);

    /// <summary>Ages are uniform over each year class's range.</summary>
    public static Fish[] Sample(IEnumerable<YearClassDesign> designs, double residualSd, RandomStream random) =>
    [
        .. from design in designs
           from _ in Enumerable.Range(0, design.Fish)
           let age = design.Youngest + (design.Oldest - design.Youngest) * random.NextUniform()
           select new Fish(age, design.Curve.LengthAt(age) + residualSd * random.NextNormal(), design.Year),
    ];
}
