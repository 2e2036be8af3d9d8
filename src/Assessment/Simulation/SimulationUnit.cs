using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>A block of a self-test or cross-test. Each fit begins at the default start, as one to real data would.</summary>
/// <param name="Reference">The operating model's; null if reference points are not compared.</param>
internal sealed record SimulationUnit(
    OperatingModel Operating, ProcessError ProcessError, ReferenceSettings? Reference, EstimationModel Estimator, long Seed,
    Interval Replicates)
    : BlockUnit(WorkKind.Simulation)
{
    public static readonly IReadOnlyList<SeriesKind> Quantities = [SeriesKind.Ssb, SeriesKind.Recruitment, SeriesKind.MeanF];

    /// <summary>A new draw falls between the second lowest and the second highest of 79 with probability 76/80.</summary>
    private const int Draws = 79;

    /// <summary>The first of the reference points, which need a stock-recruit curve.</summary>
    private const int PointsOfCurve = 4;

    public override int Fits => Replicates.Count;

    public static SimulatedStock PseudoData(OperatingModel operating, ProcessError error, long seed, int replicate) =>
        operating.Simulate(error, new RandomStream(seed, "pseudo-data", replicate));

    public static string[] PointNames(ReferenceSettings settings) =>
        [Amount.FMsy, Amount.SsbMsy, Amount.Msy, Amount.Ssb0, Amount.F01, .. settings.SprTargets.Select(Amount.FSpr)];

    public override Outcome Run(Action beginsFit, CancellationToken cancellation)
    {
        var trials = new List<Trial?>();
        FailedFit? firstFailure = null;
        int diedOut = 0;
        foreach (int replicate in Replicates.Values())
        {
            beginsFit();
            SimulatedStock truth = PseudoData(Operating, ProcessError, Seed, replicate);
            Stock data = Estimator.Seeing(Estimator.Stock, truth.Stock);
            (Fit? fit, FailedFit? failure) =
                EstimationModel.Assess(Estimator.Model, data, Estimator.Stock.LastCatchYear, FitStart.Default, cancellation);
            trials.Add(fit is null ? null : TrialOf(truth, data, fit, replicate, cancellation));
            firstFailure ??= failure;
            if (Operating.HasDiedOut(truth)) diedOut++;
        }

        return new SimulationOutcome([.. trials], diedOut, firstFailure);
    }

    /// <summary>In the order of their names. An F is a mean F, since current F differs between the truth and the estimate.</summary>
    private static double[] PointsOf(Appraisal of) =>
    [
        of.MeanF * of.Points.Msy.F, of.Points.Msy.Ssb, of.Points.Msy.Yield, of.Points.Unfished.Ssb, of.MeanF * of.Points.F01,
        .. of.Points.FSpr.Select(f => of.MeanF * f),
    ];

    private Trial TrialOf(SimulatedStock truth, Stock data, Fit fit, int replicate, CancellationToken cancellation) => new(
        [
            .. Quantities.Select(kind => Comparison.Of(truth.Series(kind), fit[kind])),
            .. fit.Fleets.Select((fleet, f) => Comparison.Of(truth.MeanFOf(f), fleet.MeanF)),
        ],
        Reference is null ? null : ComparePoints(truth, data, fit, new RandomStream(Seed, "point-intervals", replicate), cancellation));

    /// <summary>
    /// Fresh recruits have the curve that made them, whichever the advice chose, and a random walk has none. The fitted stock has the
    /// curve that its advice chose.
    /// </summary>
    private double[] TruePoints(SimulatedStock truth)
    {
        bool isFresh = ProcessError != ProcessError.None;
        ReferenceSettings settings = isFresh && Operating.Model.HasCurve ? Reference! with { Curve = CurveChoice.Model } : Reference!;
        Estimates state = Operating.Truth with { Numbers = truth.Numbers, F = truth.F, Further = truth.Further };
        double[] points = PointsOf(Appraisal.Of(Operating.Stock, Operating.Model, state, settings, Operating.Fitted));
        if (isFresh && !Operating.RecruitsFromCurve) points.AsSpan(0, PointsOfCurve).Fill(double.NaN);
        return points;
    }

    /// <summary>
    /// Intervals come from joint draws of the fit. Those say nothing of a curve that is fitted afterwards, so its points get none.
    /// </summary>
    private Comparison ComparePoints(SimulatedStock truth, Stock data, Fit fit, RandomStream random, CancellationToken cancellation)
    {
        FittableModel model = Estimator.Model;
        ReferenceSettings settings = Estimator.Reference! with { SprTargets = Reference!.SprTargets };
        var estimate = Appraisal.Of(data, model, fit.Estimates(), settings);
        if (fit.ParametersWithErrors() is [])
        {
            double[] points = PointsOf(estimate), none = Array.ConvertAll(points, _ => double.NaN);
            return Comparison.Of(TruePoints(truth), points, lower: none, upper: none);
        }

        var years = new DrawnYears(data.Columns(settings.Current.FYears).First);
        Func<RandomStream, Estimates> draw = model.JointDraws(data, fit, years, cancellation);
        double[][] draws = [.. Enumerable.Range(0, Draws)
            .Select(_ => PointsOf(Appraisal.Of(data, model, draw(random), settings, estimate.Fitted, estimate.History)))];

        // A draw in which the stock cannot sustain itself has no MSY, which ranks below any other.
        double[][] ordered =
            [.. draws[0].Select((_, i) => draws.Select(points => double.IsNaN(points[i]) ? 0 : points[i]).Order().ToArray())];
        return Comparison.Of(TruePoints(truth), PointsOf(estimate), lower: At(1), upper: At(^2));

        double[] At(Index rank) =>
            [.. ordered.Select((all, i) => i < PointsOfCurve && estimate.Fitted is not null ? double.NaN : all[rank])];
    }
}

/// <summary>Some estimates against their true values. NaN where either does not exist, or where there is no interval.</summary>
/// <param name="Errors">Estimate / truth − 1.</param>
/// <param name="Covered">1 where the 95% interval holds the truth, and 0 where it does not.</param>
internal sealed record Comparison(double[] Errors, double[] Covered)
{
    public static Comparison Of(double[] truth, Series fitted) => Of(truth, fitted.Estimate, fitted.Lower(), fitted.Upper());

    public static Comparison Of(double[] truth, double[] estimate, double[] lower, double[] upper) => new(
        [.. truth.Zip(estimate, (t, e) => t > 0 ? e / t - 1 : double.NaN)],
        [.. truth.Select((t, i) => !(t > 0) || double.IsNaN(estimate[i] + lower[i] + upper[i]) ? double.NaN
            : lower[i] <= t && t <= upper[i] ? 1
            : 0)]);
}

/// <param name="Series">
/// For each of <see cref="SimulationUnit.Quantities"/>, and then the mean F of each of several fleets, by year.
/// </param>
internal sealed record Trial(Comparison[] Series, Comparison? Points);

/// <param name="Trials">Null for a fit that failed.</param>
/// <param name="DiedOut">How many of the true stocks did.</param>
internal sealed record SimulationOutcome(Trial?[] Trials, int DiedOut, FailedFit? FirstFailure) : Outcome;
