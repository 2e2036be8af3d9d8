using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A procedure that refits a model to the data, and applies a harvest rule to that model's forecast.</summary>
/// <param name="realYears">The years of the real catches, to which names such as lowest_ssb always refer.</param>
internal sealed class AssessedProcedure(
    Procedure procedure, FittableModel model, ReferenceSettings reference, Interval realYears, KnownCatch[] known)
    : IManagementProcedure
{
    private readonly Dictionary<int, Advised> advice = [];
    private FitStart start = new() { IsWarm = true };

    /// <summary>What the next assessment goes on from, if anything.</summary>
    public FitTrail? Trail { get; set; }

    public Action? BeginsFit { get; init; }

    public int Assessments { get; private set; }

    public int Failures { get; private set; }

    public FailedFit? FirstFailure { get; private set; }

    public int Lag => procedure.Lag;

    public int IndexLag => procedure.IndexLag;

    /// <summary>An assessment advises for the rule's whole interval.</summary>
    public Advised Advise(int year, Stock data, CancellationToken cancellation)
    {
        if (advice.TryGetValue(year, out Advised given)) return given;
        if (data.Years.Last != year - IndexLag || data.LastCatchYear > year - Lag)
        {
            throw new ArgumentException("The data do not end at the lag.", nameof(data));
        }
        Assessments++;
        BeginsFit?.Invoke();
        FittableModel current = WithClosures(data);
        (Estimates? estimates, FailedFit? failure) = Assess(current, data, year - Lag, cancellation);
        if (estimates is not null)
        {
            start = start with { AlsoFrom = estimates.Parameters };
            if (reference.BiasCorrected) estimates = current.BiasCorrected(data, estimates, cancellation);
            if (Forecast(year, data, current, estimates) is not { } obstacle) return advice[year];
            failure = FailedFit.Because($"The rule could not be applied: {obstacle}");
        }

        Failures++;
        FirstFailure ??= failure;
        double most = procedure.Find(CatchLimits.MaxCatch)?.Times ?? double.PositiveInfinity;
        return advice[year] = new Advised(Math.Min(most, procedure.Fallback * LastCatch(year, data)), double.NaN);
    }

    /// <summary>Goes on from this replicate's last fit where the model can, and otherwise makes a whole one.</summary>
    private (Estimates?, FailedFit?) Assess(FittableModel current, Stock data, int lastCatchYear, CancellationToken cancellation)
    {
        if (Trail is not null && EstimationModel.CanBeAssessed(data, lastCatchYear)
            && current.Refit(data, Trail, cancellation) is { } refit)
        {
            Trail = refit.Trail;
            return (refit.Estimates, null);
        }

        (Fit? fit, FailedFit? failure) = EstimationModel.Assess(current, data, lastCatchYear, start, cancellation);
        Trail = fit?.Trail ?? Trail;
        return (fit?.Estimates(), failure);
    }

    /// <summary>A closure is known to all, so a SAM's F is free to jump into it and out of it.</summary>
    private FittableModel WithClosures(Stock data) => model.Within(data) is var within && within is SamSettings sam
        ? sam with { FBreakYears = [.. sam.FBreakYears.Union(data.Years.Values().Where(year => IsClosed(year) != IsClosed(year - 1)))] }
        : within;

    private bool IsClosed(int year) => advice.TryGetValue(year, out Advised given) && given.Catch == 0;

    /// <summary>Last year's advice, or before there is any, its known catch or else the last that was reported.</summary>
    private double LastCatch(int year, Stock data) =>
        advice.TryGetValue(year - 1, out Advised given) ? given.Catch
        : known.FirstOrDefault(one => one.Year == year - 1)?.Catch ?? OwnReferenceValues.ReportedCatch(data);

    /// <summary>
    /// The short-term forecast, without error: the years of the lag take their advised or known catch, or else current F, and then the rule
    /// acts.
    /// </summary>
    /// <returns>Why it gave no advice, or null.</returns>
    private string? Forecast(int year, Stock data, FittableModel current, Estimates estimates)
    {
        ReferenceSettings settings = WindowsFor(data);
        var appraisal = Appraisal.Of(data, current, estimates, settings);
        Dictionary<string, double> references = ReferenceValuesOf(appraisal, data, estimates);
        if (procedure.Obstacle(references) is { } obstacle) return obstacle;
        int first = data.LastCatchYear + 1, years = year + procedure.Every - first;
        var lagged = new Policy(
            [.. Enumerable.Range(first, year - first).Where(advice.ContainsKey)
                .Select(y => new PolicyStep(y, true, new(advice[y].Catch)))]);
        Outlook outlook =
            new AssessedOrigin(data, current, estimates, settings, appraisal.Fitted, new() { KnownCatches = known }, references).Central();
        var population = Population.Of([.. Enumerable.Repeat(outlook, Packs.Lanes)], firstReplicate: 0, years, seed: null);
        var harvest = new Harvest(lagged, population) { LastCatch = Vector512.Create(LastCatch(year, data)) };
        var steward = new Steward(procedure, population);
        var ahead = new Dictionary<int, Advised>();
        for (int y = first; y < first + years; y++, population.EndYear())
        {
            population.BeginYear();
            if (y < year)
            {
                harvest.Fish(y);
                continue;
            }

            if (y == year)
            {
                steward.LastCatch = advice.TryGetValue(y - 1, out Advised last) ? Vector512.Create(last.Catch) : harvest.LastCatch;
                steward.Decide(ssbFactor: Vector512<double>.One);
            }

            bool wasCut = CatchSolver.Any(steward.Fish().NotTaken);
            Decision? decision = y == year ? new(steward.Share[0], steward.Trigger[0], steward.Unlimited[0]) : null;
            ahead[y] = new(population.Catch[0], population.Ssb[0], decision, wasCut);
        }

        if (!ahead.Values.All(given => double.IsFinite(given.Catch))) return "its forecast grows without limit.";
        foreach ((int y, Advised given) in ahead) advice[y] = given;
        return null;
    }

    /// <summary>Current F keeps its years, so a multiple of it keeps its meaning. Biology and the curve follow the data.</summary>
    private ReferenceSettings WindowsFor(Stock data)
    {
        int ahead = data.LastCatchYear - realYears.Last;
        return reference with
        {
            Current = new(Moved(reference.Current.FYears, Math.Min(0, ahead)), Moved(reference.Current.BiologyYears, ahead)),
            CurveYears = reference.CurveYears with { Last = Math.Max(reference.CurveYears.First, reference.CurveYears.Last + ahead) },
        };

        Interval Moved(Interval years, int by) =>
            new(Math.Max(years.First + by, data.Years.First), Math.Max(years.Last + by, data.Years.First));
    }

    private Dictionary<string, double> ReferenceValuesOf(Appraisal appraisal, Stock data, Estimates estimates)
    {
        double[] ssb =
            new SimulatedStock(estimates.Showing(data), estimates.Numbers, estimates.F)
                .Series(SeriesKind.Ssb)[..Math.Min(realYears.Count, data.LastCatchYear - data.Years.First + 1)];
        return new([.. appraisal.Points.ReferenceValues(reference.SprTargets), .. reference.LevelsOf(ssb)]);
    }
}
