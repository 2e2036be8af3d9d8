using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>One replicate's errors at each decision, as <see cref="AssessmentErrors"/> defines them. NaN where there is none.</summary>
internal sealed record ErrorPath(double[] Ssb, double[] Catch);

/// <param name="Autocorrelation">From one decision to the next.</param>
internal sealed record ErrorProcess(double Mean, double Sd, double Autocorrelation);

/// <summary>How far an assessment and its forecast err in the full loop, on the log scale.</summary>
/// <param name="Ssb">In SSB over the rule's trigger, which is often estimated too.</param>
/// <param name="Catch">
/// In the catch before its limits, against that which the true stock gives at the same share of the true full F.
/// </param>
/// <param name="Decisions">How many have both.</param>
internal sealed record AssessmentErrors(ErrorProcess Ssb, ErrorProcess Catch, double Correlation, int Decisions)
{
    public const int FewestDecisions = 10;

    private const double MostCarried = 0.99;

    /// <summary>Null if there are too few.</summary>
    public static AssessmentErrors? Of(ErrorPath[] paths)
    {
        (double, double)[] both = Finite(paths.SelectMany(path => path.Ssb.Zip(path.Catch)));
        return both.Length < FewestDecisions
            ? null : new(Process(path => path.Ssb), Process(path => path.Catch), CorrelationOf(both), both.Length);

        ErrorProcess Process(Func<ErrorPath, double[]> of)
        {
            double[] all = [.. paths.SelectMany(of).Where(double.IsFinite)];
            double carried = CorrelationOf(Finite(paths.Select(of).SelectMany(series => series.Zip(series.Skip(1)))));
            return new(all.Mean(), all.StandardDeviation(), Math.Clamp(carried, -MostCarried, MostCarried));
        }
    }

    private static (double, double)[] Finite(IEnumerable<(double A, double B)> pairs) =>
        [.. pairs.Where(pair => double.IsFinite(pair.A + pair.B))];

    private static double CorrelationOf((double A, double B)[] pairs) =>
        MathNet.Numerics.Statistics.Correlation.Pearson(pairs.Select(pair => pair.A), pairs.Select(pair => pair.B)) is var r
            && double.IsFinite(r) ? r : 0;
}
