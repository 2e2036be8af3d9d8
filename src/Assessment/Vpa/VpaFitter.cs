using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The search for terminal F. The objective has local minima, so rough descents from several starts come first.</summary>
internal static class VpaFitter
{
    /// <summary>A terminal F outside these has run away.</summary>
    public const double LowestF = 1e-4, HighestF = 5;

    private const double FirstF = 0.2;
    private const int ScatteredStarts = 4, ScatteredStartsWithPeaks = 20;

    /// <summary>The rough descents keep the SDs above this, so that none is drawn into fitting a short index exactly.</summary>
    private const double RoughSdFloor = 0.05;

    /// <summary>Where the optimum lies on a tie for the largest F, the kink is rounded off by stages, to 0.04% in abundance.</summary>
    private static readonly double[] Sharpnesses = [100, 2000];

    /// <summary>Null means that the objective could not be evaluated at any start.</summary>
    public static Fit? Fit(Stock stock, VpaSettings settings, FitStart start, CancellationToken cancellation)
    {
        double unit = new TerminalF(stock, settings).Unit;
        var data = new VpaData(stock, settings.Lambda!.Value);
        Parameter[] searched = VpaModel.Searched(stock, settings);
        SearchAxis[] axes = [.. searched.Select(parameter => AxisOf(parameter, settings, unit))];
        bool hasPeaks = stock.Indices.Any(index => index.Measures == IndexMeasure.Vulnerable);
        using var objective = new VpaObjective(data with { SdFloor = RoughSdFloor }, settings);
        using var descent = new QuasiNewton(objective, axes, cancellation);
        SearchPoint[] rough = [.. Starts(searched, axes, start, hasPeaks, unit).Select(x =>
        {
            descent.Forget();
            return descent.Descend(x, tolerance: 0.01 * (1 - data.Lambda));
        }).Where(point => !point.Failed).OrderBy(point => point.Value)];
        if (rough.Length == 0) return null;

        using var search = new LikelihoodSearch(objective, axes, cancellation);
        Optimum optimum =
            Finish(rough.FirstOrDefault(point => !VpaEstimates.FitsExactly(data, settings, point.X, RoughSdFloor), rough[0]).X);
        bool hasCorners = hasPeaks || settings.ScalesByLargest;
        foreach (double sharpness in hasCorners && optimum.LargestGradient > Optimum.GradientTolerance ? Sharpnesses : [])
        {
            data = data with { Sharpness = sharpness };
            optimum = Finish(optimum.Point.X);
        }

        return optimum.Point.Failed ? null : new VpaEstimates(data, settings, optimum).Fit(search.Restarts);

        Optimum Finish(double[] from)
        {
            objective.Use(data);
            return search.Minimise(from, restarts: 0);
        }
    }

    /// <summary>Where a jitter begins, without the parameters that are held. It does not depend on λ.</summary>
    public static ParameterValue[] ValuesAt(Stock stock, VpaSettings settings, Scatter scatter)
    {
        double unit = new TerminalF(stock, settings).Unit;
        Parameter[] searched = VpaModel.Searched(stock, settings);
        SearchAxis[] axes = [.. searched.Select(parameter => AxisOf(parameter, settings with { Lambda = 0 }, unit))];
        double[] x = Starts(searched, axes, new FitStart(scatter), hasPeaks: false, unit).Single();
        return [.. searched.Zip(x, ValueOf).Where((_, i) => !axes[i].IsHeld)];

        // Recruits are searched as a ratio to those of recent years.
        ParameterValue ValueOf(Parameter parameter, double log) => new(
            parameter,
            parameter.Kind == ParameterKind.Recruits
                ? VpaModel.At(new VpaData(stock, 0), settings, x).Cohorts.N[0, parameter.Position].Value
                : Math.Exp(log));
    }

    public static bool SettlesAtFirstStart(Stock stock, VpaSettings settings)
    {
        var terminal = new TerminalF(stock, settings);
        return terminal.Settles(settings.FixedValue(terminal.Parameters[0]) ?? FirstF * terminal.Unit);
    }

    /// <param name="unit">That of the parameters of terminal F.</param>
    private static SearchAxis AxisOf(Parameter parameter, VpaSettings settings, double unit)
    {
        double information = 1 - settings.Lambda!.Value;
        return parameter.Kind switch
        {
            ParameterKind.Recruits => new(0, 2 * information),
            ParameterKind.IndexSd => new(Math.Log(0.3), 20 * information) { Lower = new(Math.Log(0.02), Math.Log(VpaData.SmallestSd)) },
            _ => new(Math.Log(settings.FixedValue(parameter) ?? FirstF * unit), 2 * information + 0.1)
            {
                IsHeld = settings.FixedValue(parameter) is not null,
                Lower = new(Math.Log(LowestF * unit), Math.Log(LowestF / 100 * unit)),
                Upper = new(Math.Log(HighestF * unit), Math.Log(6 * HighestF * unit)),
            },
        };
    }

    /// <summary>
    /// A jitter has only its own start. Otherwise: F of 0.2, 0.02 and 1 at all ages, scattered ones, and any other fit's.
    /// </summary>
    private static IEnumerable<double[]> Starts(Parameter[] searched, SearchAxis[] axes, FitStart start, bool hasPeaks, double unit)
    {
        if (start.Scatter is { } scatter)
        {
            var jitter = new RandomStream(scatter.Seed, "jitter", scatter.Number);
            return [At((_, x) => x + scatter.Sd * jitter.NextNormal())];
        }

        var random = new RandomStream(seed: 0, "terminal F", 0);
        return
        [
            .. new[] { FirstF, 0.02, 1 }.Select(f => WithF(_ => f)),
            .. Enumerable.Range(0, hasPeaks ? ScatteredStartsWithPeaks : ScatteredStarts)
            .Select(_ => WithF(_ => 0.01 * Math.Pow(150, random.NextUniform()))),
            .. start.AlsoFrom is { } values
                ? [WithF(parameter => ParameterValue.In(values, parameter) / unit ?? FirstF)]
                : Array.Empty<double[]>(),
        ];

        double[] WithF(Func<Parameter, double> f) =>
            At((parameter, x) => TerminalF.IsSetBy(parameter) ? Math.Log(f(parameter) * unit) : x);

        double[] At(Func<Parameter, double, double> move) =>
            [.. searched.Zip(axes, (parameter, axis) => axis.IsHeld ? axis.Start : axis.Clamp(move(parameter, axis.Start)))];
    }
}
