using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Fits with regimes and absolute errors, on random series, against a search that knows nothing of their structure.</summary>
public sealed class RegimeFitTests
{
    [Fact]
    public void No_search_beats_the_first_fits() => Assert.All([4, 13], Check);

    /// <summary>Each curve, method and choice of separate parameters, once; and a series with two optima that nearly tie.</summary>
    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void No_search_beats_any_fit() => Assert.All(Enumerable.Range(0, 48).Append(924), Check);

    [Fact, Trait(Speed.Name, Speed.Soak)]
    public void No_search_beats_many_more_fits() => Assert.All(Enumerable.Range(48, 912), Check);

    [Fact]
    public void A_given_break_is_kept_and_not_counted()
    {
        var history = new RecruitmentHistory(new(1, 5), [1, 2, 4, 8, 16], [2, 6, 3, 12, 30]);

        CurveFit fit = RegimeFitter.Fit(CurveShape.HockeyStick, new() { Break = 3, IsAbsolute = true }, history, history.Years);

        // R/min(S, 3) is 2, 3, 1, 4 and 10.
        Expect.Close([3, 3, 2], [fit.Curve.Alpha, fit.Curve.Beta, fit.Parameters], 1e-12);
    }

    [Fact]
    public void Two_steps_keep_the_curve_and_fit_an_AR1_to_all_residuals()
    {
        double[] ssb = [.. Enumerable.Range(0, 30).Select(t => 2 + Math.Cos(t))];
        var history = new RecruitmentHistory(new(0, 29), ssb, [.. ssb.Select((s, t) => s * Math.Exp(Math.Sin(0.7 * t) - 0.3 * s))]);
        var method = new CurveMethod { LeftOut = [7] };

        CurveFit plain = RegimeFitter.Fit(CurveShape.Ricker, method, history, history.Years);
        CurveFit fit = RegimeFitter.Fit(CurveShape.Ricker, method with { IsTwoStep = true }, history, history.Years);

        double[] e = history.Residuals(plain.Curve);
        Assert.Equal((plain.Curve.Alpha, plain.Curve.Beta, plain.Aic), (fit.Curve.Alpha, fit.Curve.Beta, fit.Aic));
        Assert.All([(1e-3, 0), (-1e-3, 0), (0, 1e-3), (0.0, -1e-3)], step =>
            Assert.True(Nll(fit.Autocorrelation + step.Item1, fit.Sd + step.Item2) > Nll(fit.Autocorrelation, fit.Sd)));

        double Nll(double rho, double sd) => -e.Select((x, t) =>
            MathNet.Numerics.Distributions.Normal.PDFLn(t == 0 ? 0 : rho * e[t - 1], t == 0 ? sd / Math.Sqrt(1 - rho * rho) : sd, x)).Sum();
    }

    private static void Check(int number)
    {
        var random = new RandomStream(number, "regimes", 0);
        (CurveShape shape, bool isAbsolute, int own) = (CurveShape.Usual[number % 3], number / 3 % 2 == 0, number / 6 % 8);
        int n = 18 + random.NextIndex(14), start = 5 + random.NextIndex(4);
        var regimes = new Regimes([start, start + 7], [0, 1, 0], [.. Regimes.Parameters.Where((_, i) => (own >> i & 1) == 1)], Used: 1);
        var method = new CurveMethod { IsAbsolute = isAbsolute, LeftOut = [random.NextIndex(n)], Regimes = own == 0 ? null : regimes };
        double[] ssb = [.. Enumerable.Range(0, n).Select(_ => 100 * Math.Exp(0.8 * random.NextNormal()))];
        (double shift, double spread) = (random.NextNormal(), 0.1 + random.NextUniform());
        double[] recruits = [.. ssb.Select((s, t) => s / (1 + s / 120) * Math.Exp(
            regimes.In(t) == 1 ? shift + spread * random.NextNormal() : 0.5 * random.NextNormal()))];
        int[] regimeOf = [.. Enumerable.Range(0, n).Select(regimes.In)], fitted = [.. Enumerable.Range(0, n).Except(method.LeftOut)];
        double[][] sharing = [.. Enumerable.Range(0, 2).Select(r => ssb.Where((_, t) => (own & 2) == 0 || regimeOf[t] == r).ToArray())];
        (double Low, double High)[] range = [.. sharing.Select(s => shape == CurveShape.HockeyStick
            ? (Math.Log(s.Min()), Math.Log(s.Max()))
            : (-14, shape == CurveShape.Ricker ? -3 : 2))];

        CurveFit fit = RegimeFitter.Fit(shape, method, new RecruitmentHistory(new Interval(0, n - 1), ssb, recruits), new(0, n - 1));

        RecruitmentCurve[] curves = [fit.Regimes[0].Curve, fit.Regimes[^1].Curve];
        Expect.Close(Nll([.. curves.Select(curve => Math.Log(curve.Alpha))], [.. curves.Select(curve => curve.Beta)]), fit.Nll, 0, 1e-9);
        double best = Enumerable.Range(0, 12).Min(_ => Anneal());
        Assert.True(fit.Nll <= best + 1e-7, $"Series {number}: the fit has {fit.Nll}, and the search {best}.");

        // Random steps from a random start, at every scale, each kept if it is better.
        double Anneal()
        {
            double[] x = [2 * random.NextNormal(), 2 * random.NextNormal(), random.NextUniform(), random.NextUniform()];
            double lowest = At(x);
            for (int step = 0; step < 3000; step++)
            {
                double size = Math.Exp(-10 * random.NextUniform() * step / 3000);
                double[] trial = [.. x.Select(value => value + (random.NextUniform() < 0.7 ? size * random.NextNormal() : 0))];
                if (At(trial) is var value && value < lowest) (x, lowest) = (trial, value);
            }

            return lowest;
        }

        double At(double[] x) => Nll([x[0], x[own & 1]], [Beta(0, x[2]), Beta(1, x[2 + (own >> 1 & 1)])]);

        double Beta(int r, double place) => Math.Exp(double.Lerp(range[r].Low, range[r].High, Math.Clamp(place, 0, 1)));

        double Nll(double[] logAlpha, double[] beta)
        {
            (double[] loss, int[] count) = (new double[2], new int[2]);
            foreach (int t in fitted)
            {
                (int r, double s) = (regimeOf[t], ssb[t]);
                double unit = shape == CurveShape.HockeyStick ? Math.Min(s, beta[r])
                    : shape == CurveShape.Ricker ? s * Math.Exp(-beta[r] * s)
                    : s / (1 + beta[r] * s);
                double e = Math.Log(recruits[t] / unit) - logAlpha[r];
                loss[r & own >> 2] += isAbsolute ? Math.Abs(e) : e * e;
                count[r & own >> 2]++;
            }

            return loss.Zip(count, (sum, m) =>
                m == 0 ? 0 : isAbsolute ? m * (Math.Log(2 * sum / m) + 1) : m / 2.0 * (Math.Log(2 * Math.PI * sum / m) + 1)).Sum();
        }
    }
}
