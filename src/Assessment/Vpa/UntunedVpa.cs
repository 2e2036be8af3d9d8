using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using MathNet.Numerics.RootFinding;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The VPA without tuning. It minimises nothing: the plus group's terminal F is the one root of α·F[A−1,T] / p = 1.</summary>
internal static class UntunedVpa
{
    /// <summary>Between the lowest and highest F. Each is 7% above the last.</summary>
    private const int Steps = 160;

    /// <summary>Null unless there is exactly one root, and every cohort can be calculated from it.</summary>
    public static Fit? Fit(Stock stock, VpaSettings settings)
    {
        Parameter parameter = settings.Parameters(stock)[0];
        double? given = settings.FixedValue(parameter);
        if ((given is { } value ? [value] : Roots(stock, settings)) is not [var p]) return null;
        Estimates estimates = settings.At(stock, [new(parameter, p)]);
        ParameterStatus status = given is null ? ParameterStatus.Estimated : ParameterStatus.Fixed;
        return !estimates.Numbers.Values.All(double.IsFinite) ? null : VpaSeries.WithoutErrors(
            stock,
            settings.CatchEquation,
            estimates.Numbers,
            estimates.F,
            [new(parameter, status, p, Se: double.NaN, Lower: double.NaN, Upper: double.NaN, Gradient: double.NaN)]);
    }

    public static string WhyNoFit(Stock stock, VpaSettings settings)
    {
        string name = $"terminal_f[{stock.Ages.First + stock.LatestPlusGroupRow}]";
        const string equation = "makes it alpha times the mean F of the age below";
        return (settings.Fixed is [] ? Roots(stock, settings) : [1]) switch
        {
            [] => $"No F of the plus group from {VpaFitter.LowestF} to {VpaFitter.HighestF} {equation}, so the untuned VPA has no "
                + $"solution. Change model.reference_years or model.alpha, fix \"{name}\" in model.fixed, or tune to an index.",
            [_] => "An age has no catch in any reference year, so its terminal F is 0 and its cohort infinite. Change "
                + "model.reference_years.",
            var roots => $"More than one F of the plus group {equation}: {string.Join(", ", roots.Select(root => $"{root:g4}"))}. "
                + $"The catches do not choose between them. Fix \"{name}\" in model.fixed, or tune to an index.",
        };
    }

    private static double[] Roots(Stock stock, VpaSettings settings)
    {
        var terminal = new TerminalF(stock, settings);
        (double lowest, double highest) = (Math.Log(VpaFitter.LowestF), Math.Log(VpaFitter.HighestF));
        (double LogP, double Excess)[] grid =
            [.. Enumerable.Range(0, Steps + 1).Select(i => lowest + (highest - lowest) * i / Steps).Select(x => (x, Excess(x)))];
        return
        [
            .. grid.Zip(grid.Skip(1))
                .Where(step => double.IsFinite(step.First.Excess + step.Second.Excess) && step.First.Excess > 0 != step.Second.Excess > 0)
                .Select(step => Math.Exp(Brent.TryFindRoot(Excess, step.First.LogP, step.Second.LogP, 1e-13, 200, out double root)
                    ? root
                    : Bisection.FindRoot(Excess, step.First.LogP, step.Second.LogP, accuracy: 1e-9))),
        ];

        double Excess(double logP) => terminal.PlusGroupRatio(Math.Exp(logP)) - 1;
    }
}
