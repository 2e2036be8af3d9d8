using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>How a procedure performs. Each is a mean over replicates, of the true stock in the years that the procedure governs.</summary>
internal enum Measure
{
    /// <summary>The share of years with SSB below the risk level.</summary>
    Risk,

    /// <summary>Whether that happens in any year.</summary>
    RiskEver,
    MeanCatch,

    /// <summary>The average annual variation, Σ |catch − last year's| / Σ catch, from the second year.</summary>
    CatchVariability,

    /// <summary>The share of years with an advice of 0.</summary>
    YearsClosed,
    MeanSsb,

    /// <summary>The share of years with SSB at or above SSBmsy, and F at or below Fmsy.</summary>
    KobeGreen,

    /// <summary>Overfished only.</summary>
    KobeYellow,

    /// <summary>Overfishing only.</summary>
    KobeOrange,
    KobeRed,

    /// <summary>The share of years in which the fleet stopped short.</summary>
    CatchNotTaken,
}

/// <param name="Se">The Monte Carlo standard error.</param>
internal readonly record struct Score(double Mean, double Se);

/// <summary>Scores each replicate of a procedure against its own true reference points.</summary>
/// <param name="first">The first year that the procedure governs, counted from 0.</param>
internal sealed class Scoring(LoopPath[] paths, int first)
{
    /// <summary>A stock that is meant to be at MSY is neither overfished nor under overfishing for the sake of its last digits.</summary>
    private const double Rounding = 1 + 1e-9;

    private int Years => paths[0].Ssb.Length;

    public double[] RiskByYear() => [.. Enumerable.Range(0, Years).Select(y => paths.Average(path => AtRisk(path, y)))];

    /// <summary>The Kobe measures are over the replicates that have an MSY.</summary>
    public Score Of(Measure measure)
    {
        bool isKobe = measure is Measure.KobeGreen or Measure.KobeYellow or Measure.KobeOrange or Measure.KobeRed;
        double[] values = [.. paths.Where(path => !isKobe || path.Points.FMsy > 0).Select(path => measure switch
        {
            Measure.Risk => Mean(y => AtRisk(path, y)),
            Measure.RiskEver => Math.Ceiling(Mean(y => AtRisk(path, y))),
            Measure.MeanCatch => Mean(y => path.Catch[y]),
            Measure.CatchVariability => Variability(path.Catch[first..]),
            Measure.YearsClosed => Mean(y => path.Advice[y] == 0 ? 1 : 0),
            Measure.MeanSsb => Mean(y => path.Ssb[y]),
            Measure.CatchNotTaken => Mean(y => path.NotTaken[y] ? 1 : 0),
            _ => Mean(y => Quadrant(path, y) == measure ? 1 : 0),
        })];
        return new Score(values.Sum() / values.Length, values.StandardDeviation() / Math.Sqrt(values.Length));
    }

    /// <summary>A catch that ends in its first year has changed by all of itself.</summary>
    private static double Variability(double[] catches) => catches.Length < 2 ? double.NaN
        : catches[1..].Sum() is > 0 and var total ? catches.Zip(catches[1..], (before, now) => Math.Abs(now - before)).Sum() / total
        : Math.Sign(catches[0]);

    private static double AtRisk(LoopPath path, int y) =>
        double.IsNaN(path.Points.RiskLevel) ? double.NaN : path.Ssb[y] < path.Points.RiskLevel ? 1 : 0;

    private static Measure Quadrant(LoopPath path, int y) =>
        (Overfished: Rounding * path.Ssb[y] < path.Points.SsbMsy, Overfishing: path.Multiple[y] > Rounding * path.Points.FMsy) switch
        {
            (false, false) => Measure.KobeGreen,
            (true, false) => Measure.KobeYellow,
            (false, true) => Measure.KobeOrange,
            (true, true) => Measure.KobeRed,
        };

    private double Mean(Func<int, double> valueIn) => Enumerable.Range(first, Years - first).Average(valueIn);
}
