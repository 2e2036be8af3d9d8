namespace ChubMackerel.Tests.Studies;

/// <summary>
/// Reference points by scanning and halving. Each F is a multiple of the given one, and NaN is a point that does not exist.
/// </summary>
/// <param name="lifeAt">The biology at a log abundance, if it follows abundance.</param>
internal sealed class PlainPoints(PlainLife life, double[] f, PlainCurve curve, Func<double, PlainLife> lifeAt = null)
{
    private readonly double largest = 10 / f.Max();
    private double? fMsy;

    public bool Persists => At(0).Ssb > 0;

    /// <summary>Where a function that is positive at the low end of a range first stops being so.</summary>
    public static double Root(Func<double, double> g, double low, double high, int steps = 1)
    {
        double width = (high - low) / steps;
        int first = Enumerable.Range(1, steps).FirstOrDefault(i => !(g(low + i * width) > 0));
        if (first == 0 || !(g(low) > 0)) return double.NaN;
        (low, high) = (low + (first - 1) * width, low + first * width);
        for (int i = 0; i < 70; i++)
        {
            if (g((low + high) / 2) > 0) low = (low + high) / 2;
            else high = (low + high) / 2;
        }

        return low;
    }

    public double FAtSpr(double spr) => Root(x => life.PerRecruit(f, x).Ssb - spr, 0, 100 * largest);

    public double Of(string name) => name.Split('.', 2) switch
    {
        ["spr0"] => life.PerRecruit(f, 0).Ssb,
        ["current_percent_spr"] => 100 * life.PerRecruit(f, 1).Ssb / Of("spr0"),
        ["f01"] => Root(x => Slope(x) - 0.1 * Slope(0), 0, largest, steps: 200),
        ["fmax"] => Root(Slope, 0, largest, steps: 200),
        ["fcrash"] => Persists ? FAtSpr(1 / MostPerSsb()) : double.NaN,
        ["fmsy"] => fMsy ??= FMsy(),
        ["msy"] => At(Of("fmsy")).Yield,
        ["ssb_msy"] => At(Of("fmsy")).Ssb,
        ["ssb0"] => Persists ? At(0).Ssb : double.NaN,
        ["f_spr", var percent] => FAtSpr(double.Parse(percent, null) / 100 * Of("spr0")),
        ["ssb_spr", var percent] => At(Of($"f_spr.{percent}")).Ssb is > 0 and var ssb ? ssb : double.NaN,
        _ => throw new ArgumentException(name),
    };

    private double MostPerSsb() => !curve.RisesAsPower ? curve.Alpha
        : curve.Gamma < 1 || curve.Shape == "power" ? double.PositiveInfinity
        : Enumerable.Range(-20000, 25000).Select(i => Math.Exp(i / 1000.0) / curve.Beta).Max(s => curve.Recruits(s) / s);

    private double Slope(double x) => (life.PerRecruit(f, x + 1e-5).Yield - life.PerRecruit(f, x - 1e-5).Yield) / 2e-5;

    /// <summary>The largest recruitment that replaces itself, sought on the log scale.</summary>
    private (double Ssb, double Yield) At(double x)
    {
        if (double.IsNaN(x) || curve is null) return (double.NaN, double.NaN);
        (double, double, double Older) usual = life.PerRecruit(f, x);
        double recruits = Math.Exp(
            -Root(minusLog => Shortfall(Math.Exp(-minusLog)), -40, 20, steps: curve.RisesAsPower ? 1200 : lifeAt is null ? 1 : 60));
        return double.IsNaN(recruits) ? (0, 0) : (recruits * Each(recruits).Ssb, recruits * Each(recruits).Yield);

        (double Ssb, double Yield, double) Each(double r) => lifeAt is null ? usual : lifeAt(Math.Log(r * usual.Older)).PerRecruit(f, x);

        double Shortfall(double r) => (1 - 1e-12) * r - curve.Recruits(r * Each(r).Ssb);
    }

    private double FMsy()
    {
        if (!Persists) return double.NaN;
        if (curve.Shape == "hockey-stick" && lifeAt is null) return double.MinNumber(Of("fmax"), Of("fcrash"));
        double[] grid = [0, .. Enumerable.Range(0, 61).Select(i => largest * Math.Pow(1.2, i - 60))];
        int best = Enumerable.Range(1, 61).MaxBy(i => At(grid[i]).Yield);
        (double low, double high) = (grid[best - 1], grid[Math.Min(best + 1, 61)]);
        for (int i = 0; i < 50; i++)
        {
            (double left, double right) = ((2 * low + high) / 3, (low + 2 * high) / 3);
            if (At(left).Yield >= At(right).Yield) high = right;
            else low = left;
        }

        return high < largest ? low : double.NaN;
    }
}
