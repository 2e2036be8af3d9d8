using CsCheck;

namespace ChubMackerel.Tests.Support;

internal static class Expect
{
    public static void Close(double expected, double actual, double relative, double absolute = 0, string what = "") =>
        Assert.True(
            Math.Abs(actual - expected) <= absolute + relative * Math.Abs(expected), $"{what}: expected {expected:R}, got {actual:R}");

    public static void Close(
        IEnumerable<double> expected, IEnumerable<double> actual, double relative, double absolute = 0, string what = "")
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach ((int i, (double e, double a)) in expected.Zip(actual).Index()) Close(e, a, relative, absolute, $"{what}[{i}]");
    }

    /// <summary>A property of values from a generator. The stream is seeded, so every run tries the same ones.</summary>
    public static void ForAll<T>(Gen<T> generator, int count, Action<T> property)
    {
        var stream = new PCG(stream: 1, seed: 2024);
        for (int i = 0; i < count; i++)
        {
            T value = generator.Generate(stream, null, out _);
            try
            {
                property(value);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"The property fails for {Check.Print(value)}.", failure);
            }
        }
    }
}
