using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>How well one quantity is estimated, over the replicates in which both it and its truth exist.</summary>
/// <param name="MedianBias">This and the next four are of the relative error, estimate / truth − 1.</param>
/// <param name="Coverage">The share of the 95% intervals that hold the truth.</param>
internal sealed record Accuracy(
    double MedianBias, double MeanBias, double Rmse, double P05, double P95, double Coverage, int Estimates, int Intervals)
{
    public static Accuracy[] Of(Comparison[] replicates, int count) => [.. Enumerable.Range(0, count).Select(i =>
    {
        double[] errors = [.. replicates.Select(r => r.Errors[i]).Where(double.IsFinite)];
        double[] covered = [.. replicates.Select(r => r.Covered[i]).Where(double.IsFinite)];
        double[] spread = errors.Length > 0 ? Quantiles.Of(errors, 0.05, 0.5, 0.95) : [double.NaN, double.NaN, double.NaN];
        return new Accuracy(
            spread[1],
            errors.Sum() / errors.Length,
            Math.Sqrt(errors.Sum(error => error * error) / errors.Length),
            spread[0],
            spread[2],
            covered.Sum() / covered.Length,
            errors.Length,
            covered.Length);
    })];
}

/// <summary>One estimation scenario against the operating one: a self-test if they are the same.</summary>
/// <param name="Failed">The replicates, counted from 0, that have no converged fit.</param>
/// <param name="Series">Those of a <see cref="Trial"/>.</param>
/// <param name="Failure">Why no fit was tried, if none was.</param>
internal sealed record CrossTest(
    string Estimator, int Replicates, int[] Failed, Accuracy[][] Series, string[] PointNames, Accuracy[] Points, string? Failure)
{
    public int Converged => Replicates - Failed.Length;

    /// <summary>How many of the true stocks did, whether or not their fits converged.</summary>
    public int DiedOut { get; init; }

    /// <summary>The commonest reason why a fit failed, if any did.</summary>
    public Attempt? UsualFailure { get; init; }

    /// <summary>Why the points that need a stock-recruit curve are not compared, if they are not.</summary>
    public string? WhyNoCurvePoints { get; init; }
}

/// <summary>All that a scenario's <c>[simulation]</c> gives.</summary>
internal sealed record SimulationResult(CrossTest[] Tests, Bootstrap? Bootstrap, SimulatedStock[] Exported)
{
    private const int Block = 20;

    /// <summary>How many of the exported stocks did.</summary>
    public int ExportedDiedOut { get; init; }

    public static SimulationResult? Of(
        StockModel fitted, SimulationSettings settings, AdviceSettings? advice, Fit fit, OutcomeRequests requests)
    {
        ReferenceOutcome? reference = advice is not null
            ? requests.Ask<ReferenceOutcome>(new ReferenceUnit(fitted.Stock, fitted.Model, fit, advice.Reference))
            : null;
        if (advice is not null && reference is null) return null;
        var operating = new OperatingModel(fitted.Stock, fitted.Model, fit.Estimates(), reference?.Recruitment.Used);
        CrossTest[] tests =
            [.. settings.EstimateWith.Select(estimation => Test(fitted, settings, advice, operating, estimation, requests))];
        ParametricRefit[] refits =
            ParametricBootstrap.Refits(fitted, fit, settings.Bootstrap, requests);
        if (requests.IsWaiting) return null;
        SimulatedStock[] exported =
            [
                .. Enumerable.Range(0, settings.Export)
                    .Select(r => SimulationUnit.PseudoData(operating, settings.ProcessError, fitted.Seed, r)),
            ];
        Bootstrap? bootstrap =
            settings.Bootstrap > 0 ? Bootstrap.Of(fit, settings.Bootstrap, [.. refits.Select(refit => refit.Fit)]) : null;
        return new SimulationResult(tests, bootstrap, exported) { ExportedDiedOut = exported.Count(operating.HasDiedOut) };
    }

    private static CrossTest Test(
        StockModel fitted, SimulationSettings settings, AdviceSettings? advice, OperatingModel operating, EstimationScenario estimation,
        OutcomeRequests requests)
    {
        (EstimationModel? estimator, string? whyNot) = EstimationModel.Of(estimation, fitted, requests);
        ReferenceSettings? reference = estimation.Advice is null ? null : advice?.Reference;
        SimulationOutcome[] blocks = [.. Interval.Blocks(settings.Replicates, Block).Select(Run)];
        Trial?[] trials = [.. blocks.SelectMany(block => block.Trials)];
        Trial[] converged = [.. trials.OfType<Trial>()];
        string[] names = reference is null ? [] : SimulationUnit.PointNames(reference);
        int series = SimulationUnit.Quantities.Count + (estimation.Stock.FleetCount is > 1 and var fleets ? fleets : 0);
        return new CrossTest(
            estimation.Name,
            settings.Replicates,
            [.. trials.Index().Where(trial => trial.Item is null).Select(trial => trial.Index)],
            [.. Enumerable.Range(0, series).Select(q => Accuracy.Of([.. converged.Select(t => t.Series[q])], fitted.Stock.Years.Count))],
            names,
            Accuracy.Of([.. converged.Select(trial => trial.Points!)], names.Length),
            whyNot)
        {
            DiedOut = blocks.Sum(block => block.DiedOut),
            UsualFailure = FailedFit.Commonest(blocks.Select(block => block.FirstFailure), estimation),
            WhyNoCurvePoints = reference is null || settings.ProcessError == ProcessError.None || operating.RecruitsFromCurve
                ? null
                : "The simulated recruits do not follow a curve, so there is no true Fmsy, SSBmsy, MSY or SSB0 to compare with.",
        };

        SimulationOutcome Run(Interval block)
        {
            SimulationOutcome? outcome = estimator is null ? null : requests.Ask<SimulationOutcome>(
                new SimulationUnit(operating, settings.ProcessError, reference, estimator, fitted.Seed, block));
            return outcome ?? new SimulationOutcome(new Trial?[block.Count], DiedOut: 0, FirstFailure: null);
        }
    }
}
