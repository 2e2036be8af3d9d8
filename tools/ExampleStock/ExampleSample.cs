using ChubMackerel.Assessment.Growth;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.ExampleStock;

/// <summary>
/// The example's sample of length at age. Its mean curve is the random-effects one of Nishijima and others (NPFC TWG CMSA04 WP05),
/// in millimetres. The SDs and the sampling are invented.
/// </summary>
internal static class ExampleSample
{
    public const string Name = "fish.csv";

    public static string Text()
    {
        var random = new RandomStream(seed: 1, "example sample", replicate: 0);
        YearClassDesign[] designs =
        [
            .. Enumerable.Range(2008, 8).Select(year => new YearClassDesign(
                year,
                Fish: 80,
                Youngest: 0.3,
                Oldest: 2018.8 - year,
                GrowthSimulator.YearClassCurve(new VonBertalanffy(382, 0.41, -1.8), [0.06, 0.2, 0.4], random))),
        ];
        return "year_class,age,length_mm\n" + string.Concat(GrowthSimulator.Sample(designs, residualSd: 19, random)
            .OrderBy(fish => (fish.YearClass, fish.Age)).Select(fish => $"{fish.YearClass},{fish.Age:F2},{fish.Length:F0}\n"));
    }
}
