using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>
/// Draws a stock-recruit curve, and the SD and autocorrelation about it, from their posterior given estimates of SSB and recruits.
/// </summary>
/// <remarks>
/// A normal approximation fails where it matters most, when the data hardly place β. So β, ρ and any further parameter are weighed at
/// evenly scattered points, and log α and σ, whose priors are flat in their logarithms, are drawn exactly given those. The priors of the
/// rest are flat in ρ, in the logarithm of a further parameter or of a hockey stick's break within the SSB seen, and otherwise in
/// βS/(1 + βS) at the mean SSB.
/// </remarks>
internal sealed class CurveDraws
{
    private const int Points = 600;
    private const double LargestAutocorrelation = 0.95, LargestSd = 3;

    /// <summary>The second scatter covers only the points of the first whose log posterior is within this of the best.</summary>
    private const double Plausible = 9;

    private static readonly int[] Primes = [2, 3, 5, 7, 11];

    private readonly CurveShape shape;
    private readonly double[] ssb, logRecruits, cumulative;
    private readonly double hiddenVariance;
    private readonly Trial[] trials;

    /// <param name="hiddenVariance">The variance of log recruits that their estimates lack, because a state-space model smooths
    /// them.</param>
    public CurveDraws(CurveShape shape, double[] ssb, double[] recruits, double hiddenVariance)
    {
        this.shape = shape;
        this.ssb = ssb;
        this.hiddenVariance = hiddenVariance;
        logRecruits = [.. recruits.Select(value => Math.Log(value))];
        int dimensions = 2 + shape.FurtherParameters.Length;
        Trial[] first = Scatter([.. Enumerable.Repeat((0.0, 1.0), dimensions)]);
        double best = first.Max(trial => trial.LogPosterior);
        Trial[] kept = Array.FindAll(first, trial => !(trial.LogPosterior < best - Plausible));
        double spacing = Math.Pow(Points, -1.0 / dimensions);
        trials = Scatter([.. Enumerable.Range(0, dimensions).Select(d =>
            (Math.Max(0, kept.Min(trial => trial.Place[d]) - spacing), Math.Min(1, kept.Max(trial => trial.Place[d]) + spacing)))]);
        best = trials.Max(trial => trial.LogPosterior);
        double total = 0;
        cumulative = Array.ConvertAll(trials, trial => total += Math.Exp(trial.LogPosterior - best));
    }

    public CurveFit Next(RandomStream random)
    {
        int place = Array.BinarySearch(cumulative, random.NextUniform() * cumulative[^1]);
        CurveFit fit = trials[Math.Min(place < 0 ? ~place : place, Points - 1)].Fit;
        double sd = Math.Min(LargestSd, fit.Sd * Math.Sqrt(ssb.Length / ChiSquared(ssb.Length - 1, random)));
        double alpha = fit.Curve.Alpha * Math.Exp(sd * random.NextNormal() / Math.Sqrt(WeightOfMean(fit.Autocorrelation)));
        return fit with { Curve = fit.Curve with { Alpha = alpha }, Sd = Math.Sqrt(sd * sd + hiddenVariance) };
    }

    /// <summary>By the cube of a normal (Wilson and Hilferty 1931).</summary>
    private static double ChiSquared(int freedom, RandomStream random)
    {
        double variance = 2.0 / (9 * freedom);
        return freedom * Math.Pow(Math.Max(0.05, 1 - variance + Math.Sqrt(variance) * random.NextNormal()), 3);
    }

    /// <summary>The number's digits in a base, mirrored about the point: Halton's sequence.</summary>
    private static double Halton(int number, int radix) => number == 0 ? 0 : (number % radix + Halton(number / radix, radix)) / radix;

    private static double LogBetween(double lowest, double highest, double share) => lowest * Math.Pow(highest / lowest, share);

    /// <summary>σ² over this is the variance of log α: it is n for independent years.</summary>
    private double WeightOfMean(double rho) => 1 - rho * rho + (ssb.Length - 1) * (1 - rho) * (1 - rho);

    private Trial[] Scatter((double From, double To)[] box) =>
        [
            .. Enumerable.Range(1, Points)
                .Select(i => At([.. box.Select((side, d) => double.Lerp(side.From, side.To, Halton(i, Primes[d])))])),
        ];

    /// <param name="place">In the unit cube, over which the prior is flat.</param>
    private Trial At(double[] place)
    {
        double beta = shape.Role == BetaRole.Break
            ? LogBetween(ssb.Min(), ssb.Max(), place[0])
            : place[0] / (1 - place[0]) / ssb.Average();
        double rho = LargestAutocorrelation * (2 * place[1] - 1);
        double[] further = [.. shape.FurtherParameters.Select((given, i) => LogBetween(given.Lowest, given.Highest, place[2 + i]))];
        CurveFit fit = CurveFit.At(new RecruitmentCurve(shape, Alpha: 1, beta) { Further = further }, rho, ssb, logRecruits);

        // Integrating out log α and log σ leaves the likelihood at their best values, times σ over the root of the mean's weight.
        double logPosterior = -fit.Nll + Math.Log(fit.Sd) - 0.5 * Math.Log(WeightOfMean(rho));
        return new Trial(place, fit, double.IsFinite(logPosterior) ? logPosterior : double.MinValue);
    }

    private sealed record Trial(double[] Place, CurveFit Fit, double LogPosterior);
}
