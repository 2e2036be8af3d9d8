using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>A curve fitted to estimates of SSB and recruits, by maximum likelihood with lognormal errors.</summary>
/// <param name="Sd">Of the part of a log deviation that does not carry over from the year before.</param>
/// <param name="Autocorrelation">The share of a deviation that carries over; 0 unless it is estimated.</param>
/// <param name="Parameters">How many were estimated: the curve's, the SD and perhaps the autocorrelation.</param>
internal sealed record CurveFit(RecruitmentCurve Curve, double Sd, double Autocorrelation, double Nll, int Parameters, int Points)
{
    public const int FewestPoints = 4;

    private const double LargestAutocorrelation = 0.99;

    /// <summary>Only of a fit by a <see cref="CurveMethod"/>. The curve and the SD above are those of the regime in use.</summary>
    public RegimeFit[] Regimes { get; init; } = [];

    public double Aic => 2 * Nll + 2 * Parameters;

    public double Aicc => Points > Parameters + 1 ? Aic + 2.0 * Parameters * (Parameters + 1) / (Points - Parameters - 1) : double.NaN;

    public double Bic => 2 * Nll + Parameters * Math.Log(Points);

    /// <summary>That of the year's own regime.</summary>
    public RecruitmentCurve CurveIn(int year) => Array.Find(Regimes, regime => regime.Years.Contains(year))?.Curve ?? Curve;

    /// <param name="ssb">That which gave each year's recruits. The years are consecutive.</param>
    public static CurveFit Of(CurveShape shape, double[] ssb, double[] recruits, bool autocorrelated)
    {
        var data = new Pairs(shape, ssb, [.. recruits.Select(r => Math.Log(r))]);
        if (!autocorrelated) return data.BestFit(rho: 0);
        double best =
            LineSearch.Minimum(rho => data.BestFit(rho).Nll, LineSearch.Grid(-LargestAutocorrelation, LargestAutocorrelation, 23));
        CurveFit fit = data.BestFit(best);
        return fit with { Parameters = fit.Parameters + 1 };
    }

    /// <summary>
    /// Given β and ρ, log α and σ have closed forms. With deviations d, the terms √(1 − ρ²)·d₁ and dₜ − ρ·dₜ₋₁ are independent normals,
    /// and σ² is their mean square.
    /// </summary>
    /// <param name="unit">The curve with α = 1.</param>
    public static CurveFit At(RecruitmentCurve unit, double rho, double[] ssb, double[] logRecruits)
    {
        int n = ssb.Length;
        double[] d = new double[n];
        for (int t = 0; t < n; t++) d[t] = logRecruits[t] - Math.Log(unit.Recruits(ssb[t]));
        double first = 1 - rho * rho;
        double sum = 0;
        for (int t = 1; t < n; t++) sum += d[t] - rho * d[t - 1];
        double logAlpha = (first * d[0] + (1 - rho) * sum) / (first + (n - 1) * (1 - rho) * (1 - rho));
        double squares = first * Math.Pow(d[0] - logAlpha, 2);
        for (int t = 1; t < n; t++) squares += Math.Pow(d[t] - logAlpha - rho * (d[t - 1] - logAlpha), 2);
        double nll = 0.5 * n * (Math.Log(2 * Math.PI * squares / n) + 1) - 0.5 * Math.Log(first);
        int parameters = (unit.Shape.Role == BetaRole.None ? 2 : 3) + unit.Further.Length;
        return new CurveFit(unit with { Alpha = Math.Exp(logAlpha) }, Math.Sqrt(squares / n), rho, nll, parameters, n);
    }

    private sealed record Pairs(CurveShape Shape, double[] Ssb, double[] LogRecruits)
    {
        public CurveFit BestFit(double rho) => Shape != CurveShape.HockeyStick
            ? BestSmooth(Shape, further: [], rho)
            : BreakPoints(rho).Select(beta => At(beta, further: [], rho)).MinBy(fit => fit.Nll)!;

        /// <summary>Each further parameter is searched in turn, and innermost β, from where the curve is a line through 0.</summary>
        /// <param name="further">The values of the first of them.</param>
        private CurveFit BestSmooth(CurveShape shape, double[] further, double rho)
        {
            CurveParameter? next = shape.FurtherParameters.ElementAtOrDefault(further.Length);
            if (next is null && shape.Role == BetaRole.None) return At(beta: double.NaN, further, rho);
            double[] grid = next is not null ? LineSearch.Grid(Math.Log(next.Lowest), Math.Log(next.Highest), 12)
                : shape.Role == BetaRole.Break ? LineSearch.Grid(Math.Log(Ssb.Min()), Math.Log(Ssb.Max()), 30)
                : LineSearch.Grid(Math.Log(1e-7 / Ssb.Max()), Math.Log(shape.LargestBeta(Ssb)), 60);
            return With(LineSearch.Minimum(log => With(log).Nll, grid));

            CurveFit With(double log) =>
                next is null ? At(Math.Exp(log), further, rho) : BestSmooth(shape, [.. further, Math.Exp(log)], rho);
        }

        /// <summary>
        /// Between two neighbouring SSBs the residuals are linear in log β, so the variance is a parabola. The global optimum is
        /// therefore at an observed SSB or at the vertex of one of those parabolas.
        /// </summary>
        private IEnumerable<double> BreakPoints(double rho)
        {
            double[] sorted = [.. Ssb.Distinct().Order()];
            return sorted.Concat(sorted.Zip(sorted.Skip(1), (low, high) =>
            {
                double middle = Math.Sqrt(low * high);
                double left = Variance(low);
                double centre = Variance(middle);
                double right = Variance(high);
                double vertex = (left - right) / (2 * (left - 2 * centre + right));
                return Math.Abs(vertex) < 1 ? middle * Math.Pow(high / middle, vertex) : low;
            }));

            double Variance(double beta) => Math.Pow(At(beta, further: [], rho).Sd, 2);
        }

        private CurveFit At(double beta, double[] further, double rho) =>
            CurveFit.At(new RecruitmentCurve(Shape, Alpha: 1, beta) { Further = further }, rho, Ssb, LogRecruits);
    }
}
