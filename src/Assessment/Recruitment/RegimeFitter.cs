using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>Fits a curve of α and β by a <see cref="CurveMethod"/>. The residuals are e = log R − log curve(SSB).</summary>
/// <remarks>
/// The scale of the errors has a closed form, and so has log α given β: a mean or a median. Once what the regimes share is given, each
/// is a problem of its own. So every case is a search along one variable, or one such search inside another, and none needs a start.
/// </remarks>
internal sealed class RegimeFitter
{
    private const double LargestAutocorrelation = 0.99;
    private const int LongSeries = 120;

    private readonly CurveShape shape;
    private readonly CurveMethod method;
    private readonly Group[] groups;
    private readonly double? givenBeta;
    private readonly bool ownAlpha, ownBeta, ownSd;

    private RegimeFitter(CurveShape shape, CurveMethod method, RecruitmentHistory history, Interval years)
    {
        this.shape = shape;
        this.method = method;
        givenBeta = shape == CurveShape.HockeyStick ? method.Break : null;
        string[] separate = method.Regimes?.Separate ?? [];
        ownAlpha = separate.Contains(Regimes.Alpha);
        ownBeta = separate.Contains(Regimes.Beta) && givenBeta is null;
        ownSd = separate.Contains(Regimes.Sd);
        groups = [.. (method.Regimes?.Labels() ?? [0]).Select(GroupOf).Where(group => group.Ssb.Length > 0)];

        Group GroupOf(int label)
        {
            int[] all = [.. history.Years.Values().Where(year => (method.Regimes?.In(year) ?? 0) == label)];
            int[] seen = [.. all.Where(years.Contains)], fitted = [.. seen.Except(method.LeftOut)];
            return new(label, all, [.. seen.Select(Ssb)], [.. fitted.Select(Ssb)], [.. fitted.Select(LogRecruits)]);
        }

        double Ssb(int year) => history.Ssb[year - history.Years.First];
        double LogRecruits(int year) => Math.Log(history.Recruits[year - history.Years.First]);
    }

    public static CurveFit Fit(CurveShape shape, CurveMethod method, RecruitmentHistory history, Interval years)
    {
        CurveFit fit = new RegimeFitter(shape, method, history, years).Fit();
        return method.IsTwoStep ? WithAutocorrelation(fit, history.Within(years, history.Residuals(fit.Curve))) : fit;
    }

    /// <summary>A stationary normal AR(1) of mean 0, by maximum likelihood. The curve and its likelihood stay as they are.</summary>
    private static CurveFit WithAutocorrelation(CurveFit fit, double[] e)
    {
        double best = LineSearch.Minimum(
            rho => e.Length * Math.Log(Variance(rho)) - Math.Log(1 - rho * rho),
            LineSearch.Grid(-LargestAutocorrelation, LargestAutocorrelation, 23));
        return fit with { Sd = Math.Sqrt(Variance(best)), Autocorrelation = best };

        double Variance(double rho) =>
            ((1 - rho * rho) * e[0] * e[0] + e.Skip(1).Zip(e, (now, before) => Math.Pow(now - rho * before, 2)).Sum()) / e.Length;
    }

    private CurveFit Fit()
    {
        Estimate[] found = !ownBeta ? WithSharedBeta() : ownAlpha ? [.. groups.Select(Alone)] : WithSharedAlpha();
        double[][] e = [.. groups.Zip(found, (group, own) => Array.ConvertAll(Deviations(group, own.Beta), d => d - own.LogAlpha))];
        RegimeFit[] regimes = [.. groups.Select((group, g) => Describe(group, found[g], ownSd ? e[g] : [.. e.SelectMany(own => own)]))];
        RegimeFit used = Array.Find(regimes, regime => regime.Label == method.Regimes?.Used) ?? regimes[^1];
        int parameters = Count(ownAlpha) + (givenBeta is null ? Count(ownBeta) : 0) + Count(ownSd);
        return new(used.Curve, used.Sd, 0, Nll([.. e.Select(own => Loss(own, 0))]), parameters, e.Sum(own => own.Length))
        {
            Regimes = regimes,
        };

        int Count(bool isSeparate) => isSeparate ? groups.Length : 1;
    }

    private RegimeFit Describe(Group group, Estimate found, double[] e) => new(
        group.Label,
        group.Years,
        group.Ssb.Length,
        new(shape, Math.Exp(found.LogAlpha), found.Beta),
        Math.Sqrt(e.Average(x => x * x)),
        method.IsAbsolute ? e.Average(Math.Abs) : double.NaN)
    {
        AlphaRange = Array.ConvertAll(found.FlatLogAlpha, Math.Exp),
        BetaRange = Array.ConvertAll(found.FlatLogBeta, Math.Exp),
    };

    private Estimate[] WithSharedBeta()
    {
        (double beta, double[] flat) = givenBeta is { } given ? (given, []) : BestBeta(Profile, GridOf(groups));
        double[][] d = [.. groups.Select(group => Deviations(group, beta))];
        return [.. LogAlphas(d).Select((logAlpha, g) =>
            new Estimate(logAlpha, beta, ownAlpha ? FlatCentre(d[g]) : ownSd ? [] : FlatCentre([.. d.SelectMany(own => own)]), flat))];

        double Profile(double trial)
        {
            double[][] deviations = [.. groups.Select(group => Deviations(group, trial))];
            return Nll([.. deviations.Zip(LogAlphas(deviations), Loss)]);
        }
    }

    private Estimate Alone(Group group)
    {
        (double beta, double[] flat) = BestBeta(trial => Least(Deviations(group, trial)), GridOf([group]));
        double[] d = Deviations(group, beta);
        return new(Centre(d), beta, FlatCentre(d), flat);

        double Least(double[] deviations) => Loss(deviations, Centre(deviations));
    }

    /// <summary>No curve lies above αS, so log α is at least the lowest log(R/S). A level curve has it far above them all.</summary>
    private Estimate[] WithSharedAlpha()
    {
        double[][] grids = [.. groups.Select(group => GridOf([group]))];
        double[] survival = [.. groups.SelectMany(group => group.LogRecruits.Zip(group.Ssb, (log, ssb) => log - Math.Log(ssb)))];
        double high = survival.Max() + 1;
        double[] grid = [.. LineSearch.Grid(survival.Min(), high, 80), .. LineSearch.Grid(high + 0.1, high + 3, 20), high + 5, high + 12];
        grid = [.. grid.Union(CornersOfAlpha()).Order()];
        double logAlpha = RoughSearch.Minimum(Profile, grid);
        double[] flat = RoughSearch.FlatAbout(Profile, logAlpha, grid[0], grid[^1]);
        if (flat is [var low, var top] && Profile((low + top) / 2) <= Profile(logAlpha) + 1e-9) logAlpha = (low + top) / 2;
        return [.. groups.Select((group, g) => BestBeta(beta => Loss(Deviations(group, beta), logAlpha), grids[g]))
            .Select(best => new Estimate(logAlpha, best.Beta, flat, best.Flat))];

        double Profile(double trial) => Nll([.. groups.Select((group, g) =>
        {
            return At(RoughSearch.Minimum(At, grids[g]));

            double At(double logBeta) => Loss(Deviations(group, Math.Exp(logBeta)), trial);
        })]);
    }

    /// <summary>
    /// A hockey stick's absolute errors are linear between corners, so the best log α puts a year on the curve, with a break at an SSB.
    /// Those of a very long series are too many to try, and its likelihood is smooth enough without them.
    /// </summary>
    private IEnumerable<double> CornersOfAlpha() =>
        !method.IsAbsolute || shape != CurveShape.HockeyStick || groups.Sum(group => group.SeenSsb.Length) > LongSeries ? [] :
        from regime in groups
        from beta in regime.SeenSsb
        from corner in Deviations(regime, beta)
        select corner;

    /// <summary>Of the breaks that fit equally well, the lowest is taken.</summary>
    private (double Beta, double[] Flat) BestBeta(Func<double, double> misfit, double[] logGrid)
    {
        double best = RoughSearch.Minimum(At, logGrid);
        double[] flat = shape.Role == BetaRole.Break ? RoughSearch.FlatAbout(At, best, logGrid[0], logGrid[^1]) : [];
        return (Math.Exp(flat.FirstOrDefault(best)), flat);

        double At(double log) => misfit(Math.Exp(log));
    }

    /// <summary>In log β. A break has a kink at each SSB. A rate is tried closely where it bends the curve within the data.</summary>
    private double[] GridOf(Group[] sharing)
    {
        double[] ssb = [.. sharing.SelectMany(group => group.SeenSsb)];
        (double low, double high) = (Math.Log(ssb.Min()), Math.Log(ssb.Max()));
        double largest = Math.Log(shape.LargestBeta(ssb));
        IEnumerable<double> points = shape.Role == BetaRole.Break
            ? [.. ssb.Select(value => Math.Log(value)), .. LineSearch.Grid(low, high, 80)[1..^1]]
            : [.. LineSearch.Grid(Math.Log(1e-7) - high, largest, 20), .. LineSearch.Grid(-3 - high, Math.Min(3 - low, largest - 0.1), 80)];
        return [.. points.Distinct().Order()];
    }

    /// <summary>The residuals at α = 1.</summary>
    private double[] Deviations(Group group, double beta)
    {
        var unit = new RecruitmentCurve(shape, Alpha: 1, beta);
        var d = new double[group.Ssb.Length];
        for (int t = 0; t < d.Length; t++) d[t] = group.LogRecruits[t] - Math.Log(unit.Recruits(group.Ssb[t]));
        return d;
    }

    /// <summary>
    /// Each regime's best, given its deviations. A shared one under separate scales may have several minima; for absolute errors the
    /// likelihood is concave between the deviations, so the best is one of them.
    /// </summary>
    private double[] LogAlphas(double[][] d)
    {
        if (ownAlpha) return Array.ConvertAll(d, Centre);
        double[] all = [.. d.SelectMany(own => own)];
        double shared = !ownSd ? Centre(all)
            : method.IsAbsolute ? all.MinBy(At)
            : LineSearch.Minimum(At, LineSearch.Grid(d.Min(Centre), d.Max(Centre), 40));
        return Array.ConvertAll(d, _ => shared);

        double At(double logAlpha) => Nll(Array.ConvertAll(d, own => Loss(own, logAlpha)));
    }

    private double Centre(double[] d) => method.IsAbsolute ? Medians(d).Average() : d.Average();

    /// <summary>With an even number of years, any value between the middle two is a median.</summary>
    private double[] FlatCentre(double[] d) => method.IsAbsolute && Medians(d) is var ends && ends[1] - ends[0] > 1e-3 ? ends : [];

    private static double[] Medians(double[] d)
    {
        double[] sorted = [.. d];
        Array.Sort(sorted);
        return [sorted[(d.Length - 1) / 2], sorted[d.Length / 2]];
    }

    /// <summary>Σ|e| or Σe².</summary>
    private double Loss(double[] d, double logAlpha)
    {
        double sum = 0;
        foreach (double value in d) sum += method.IsAbsolute ? Math.Abs(value - logAlpha) : (value - logAlpha) * (value - logAlpha);
        return sum;
    }

    /// <summary>Over the years that share a scale: n·(log 2φ + 1) with φ = Σ|e|/n, or n/2·(log 2πσ² + 1) with σ² = Σe²/n.</summary>
    private double Nll(double[] losses)
    {
        return ownSd ? losses.Select((loss, g) => Of(loss, groups[g].Ssb.Length)).Sum() : Of(losses.Sum(), groups.Sum(g => g.Ssb.Length));

        double Of(double loss, int n) =>
            method.IsAbsolute ? n * (Math.Log(2 * loss / n) + 1) : 0.5 * n * (Math.Log(2 * Math.PI * loss / n) + 1);
    }

    /// <param name="SeenSsb">With that of the years which are left out.</param>
    private sealed record Group(int Label, int[] Years, double[] SeenSsb, double[] Ssb, double[] LogRecruits);

    private sealed record Estimate(double LogAlpha, double Beta, double[] FlatLogAlpha, double[] FlatLogBeta);
}
