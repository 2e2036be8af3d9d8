using System.Runtime.Intrinsics;
using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Numerics;

public class PacksTests
{
    [Fact]
    public void Exp_is_within_two_rounding_errors_of_the_library() =>
        Expect.ForAll(Gen.OneOf(Gen.Double[-700, 700], Gen.Double[-2, 2]).Array[8], 5000, x =>
    {
        Packs.Exp(Vector512.Create(x), out Vector512<double> y);
        Expect.Close(x.Select(Math.Exp), x.Select((_, i) => y[i]), relative: 4.5e-16);
    });

    [Fact]
    public void Log_is_within_three_rounding_errors_of_the_library() =>
        Expect.ForAll(Gen.OneOf(Gen.Double[-700, 700], Gen.Double[-1, 1], Gen.Double[-1e-6, 1e-6]).Select(Math.Exp).Array[8], 5000, x =>
        {
            Packs.Log(Vector512.Create(x), out Vector512<double> y);
            Expect.Close(x.Select(value => Math.Log(value)), x.Select((_, i) => y[i]), relative: 6.7e-16);
        });

    [Fact]
    public void Log_gamma_is_the_librarys_and_each_derivative_is_the_slope_of_the_one_before() =>
        Expect.ForAll(Gen.Double[-12, 14], 300, log =>
    {
        double x = Math.Exp(log), h = 1e-5 * x;

        Expect.Close(MathNet.Numerics.SpecialFunctions.GammaLn(x), At(0, x), 1e-13, absolute: 1e-13);
        Assert.All(
            [1, 2, 3], order => Expect.Close((At(order - 1, x + h) - At(order - 1, x - h)) / (2 * h), At(order, x), 1e-7, absolute: 1e-9));

        static double At(int order, double argument)
        {
            GammaPacks.LogGamma(order, Vector512.Create(argument), out Vector512<double> result);
            return result[0];
        }
    });

    [Fact]
    public void Arguments_out_of_range_give_no_finite_wrong_answer()
    {
        Packs.Exp(
            Vector512.Create(-1e4, 1e4, double.NaN, double.NegativeInfinity, double.PositiveInfinity, 0, 710, -1e300),
            out Vector512<double> exp);
        Packs.Log(
            Vector512.Create(0, -1, double.NaN, double.PositiveInfinity, double.Epsilon, 1, -0.0, double.NegativeInfinity),
            out Vector512<double> log);

        Assert.Equal(
            [0, double.PositiveInfinity, double.NaN, 0, double.PositiveInfinity, 1, double.PositiveInfinity, 0],
            Enumerable.Range(0, 8).Select(i => exp[i]));
        Assert.All(Enumerable.Range(0, 8), i => Assert.Equal(i == 5 ? 0 : double.NaN, log[i]));
    }

    [Fact]
    public void Vector_arithmetic_agrees_with_plain_loops_at_any_length() => Expect.ForAll(Gen.Double[-9, 9].Array[1, 40], 300, x =>
    {
        double[] y = [.. x.Reverse()], sum = new double[x.Length];
        Vectors.AddScaled(x, 3, y, sum);

        Expect.Close(x.Zip(y, (a, b) => a * b).Sum(), Vectors.Dot(x, y), 0, absolute: 1e-11);
        Expect.Close(x.Zip(y, (a, b) => a + 3 * b), sum, 0, absolute: 1e-13);
        Assert.Equal(x.Max(Math.Abs), Vectors.MaxAbs(x));
        Assert.Equal(double.NaN, Vectors.MaxAbs([double.NaN, .. x]));
    });

    [Fact]
    public void Random_streams_are_standard_normal_repeatable_and_independent()
    {
        static double[] Draw(long seed, string purpose, int replicate)
        {
            var stream = new RandomStream(seed, purpose, replicate);
            return [.. Enumerable.Range(0, 40_000).Select(_ => stream.NextNormal())];
        }

        double[] z = Draw(1, "a", 0);

        // Four standard errors of each statistic.
        Expect.Close(0, z.Mean(), 0, absolute: 0.02);
        Expect.Close(1, z.Variance(), 0, absolute: 0.03);
        Expect.Close(0, z.Kurtosis(), 0, absolute: 0.1);
        Assert.Equal(z, Draw(1, "a", 0));
        Assert.All(
            [Draw(2, "a", 0), Draw(1, "b", 0), Draw(1, "a", 1)],
            other => Expect.Close(0, Correlation.Pearson(z, other), 0, absolute: 0.02));
    }
}
