using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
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
/// <param name="Series">For each of <see cref="SimulationUnit.Quantities"/>, by year.</param>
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

    public static SimulationResult? Of(Scenario scenario, Fit fit, Questions questions)
    {
        SimulationSettings settings = scenario.Simulation!;
        ReferenceOutcome? reference = scenario.Advice is { } advice
            ? questions.Ask<ReferenceOutcome>(new ReferenceUnit(scenario.Stock, scenario.Model, fit, advice.Reference))
            : null;
        if (scenario.Advice is not null && reference is null) return null;
        var operating = new OperatingModel(scenario.Stock, scenario.Model, fit.Estimates(), reference?.Recruitment.Used);
        CrossTest[] tests = [.. settings.EstimateWith.Select(estimation => Test(scenario, operating, estimation, questions))];
        ParametricRefit[] refits =
            ParametricBootstrap.Refits(scenario.Stock, scenario.Model, fit, settings.Bootstrap, scenario.Seed, questions);
        if (questions.IsWaiting) return null;
        SimulatedStock[] exported =
            [
                .. Enumerable.Range(0, settings.Export)
                    .Select(r => SimulationUnit.PseudoData(operating, settings.ProcessError, scenario.Seed, r)),
            ];
        Bootstrap? bootstrap =
            settings.Bootstrap > 0 ? Bootstrap.Of(fit, settings.Bootstrap, [.. refits.Select(refit => refit.Fit)]) : null;
        return new SimulationResult(tests, bootstrap, exported) { ExportedDiedOut = exported.Count(operating.HasDiedOut) };
    }

    private static CrossTest Test(Scenario scenario, OperatingModel operating, Scenario estimation, Questions questions)
    {
        SimulationSettings settings = scenario.Simulation!;
        (Estimator? estimator, string? whyNot) = Estimator.Of(estimation, scenario, questions);
        ReferenceSettings? reference = estimation.Advice is null ? null : scenario.Advice?.Reference;
        SimulationOutcome[] blocks = [.. Enumerable.Range(0, settings.Replicates).Chunk(Block).Select(Run)];
        Trial?[] trials = [.. blocks.SelectMany(block => block.Trials)];
        Trial[] fitted = [.. trials.OfType<Trial>()];
        string[] names = reference is null ? [] : SimulationUnit.PointNames(reference);
        return new CrossTest(
            estimation.Name,
            settings.Replicates,
            [.. trials.Index().Where(trial => trial.Item is null).Select(trial => trial.Index)],
            [.. SimulationUnit.Quantities.Select((_, q) => Accuracy.Of([.. fitted.Select(t => t.Series[q])], scenario.Stock.Years.Count))],
            names,
            Accuracy.Of([.. fitted.Select(trial => trial.Points!)], names.Length),
            whyNot)
        {
            DiedOut = blocks.Sum(block => block.DiedOut),
            UsualFailure = FailedFit.Commonest(blocks.Select(block => block.FirstFailure), estimation),
            WhyNoCurvePoints = reference is null || settings.ProcessError == ProcessError.None || operating.RecruitsFromCurve
                ? null
                : "The simulated recruits follow a random walk, so there is no true Fmsy, SSBmsy, MSY or SSB0 to compare with.",
        };

        SimulationOutcome Run(int[] block)
        {
            SimulationOutcome? outcome = estimator is null ? null : questions.Ask<SimulationOutcome>(
                new SimulationUnit(operating, settings.ProcessError, reference, estimator, scenario.Seed, new(block[0], block[^1])));
            return outcome ?? new SimulationOutcome(new Trial?[block.Length], DiedOut: 0, FirstFailure: null);
        }
    }
}
