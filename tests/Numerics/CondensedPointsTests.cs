using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Randomness;
using CsCheck;

namespace ChubMackerel.Tests.Numerics;

public sealed class CondensedPointsTests
{
    [Fact]
    public void Any_points_keep_their_sum_of_squares_about_any_exponential() =>
        Expect.ForAll(Gen.Select(Gen.Int[0, 5], Gen.Int[1, 2500], Gen.Double[0.01, 3], Gen.Int), count: 60, drawn =>
        {
            (int pattern, int count, double k, int seed) = drawn;
            var random = new RandomStream(seed, "points", 0);
            WeightedPoint[] points = [.. Enumerable.Range(0, count).Select(i => Point(X(i, random.NextUniform())))];

            CondensedPoints condensed = CondensedPoints.Of(points);

            Assert.InRange(condensed.Points.Length, 1, CondensedPoints.Most);
            Expect.Close(points.Sum(p => p.Weight), condensed.Points.Sum(p => p.Weight), relative: 1e-12);
            Expect.Close(points.Sum(p => p.Weight * Math.Pow(p.Y - G(p.X), 2)), condensed.SumOfSquares(G), relative: 1e-10);

            double G(double x) => 400 - 300 * Math.Exp(-k * x);

            WeightedPoint Point(double x) => new(x, G(x) + 20 * random.NextNormal(), 0.5 + random.NextUniform());

            // Even, in ties, in months, in tight clusters, apart by rounding alone, and with one far point.
            double X(int i, double u) => pattern switch
            {
                0 => 10 * u,
                1 => Math.Floor(10 * u),
                2 => Math.Floor(120 * u) / 12,
                3 => i % 3 * 5 + 1e-6 * u,
                4 => 1 + i % 4 + 1e-14 * u,
                _ => i == 0 ? 10 : u,
            };
        });
}
