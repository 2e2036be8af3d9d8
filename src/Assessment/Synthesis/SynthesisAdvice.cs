using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Synthesis;

/// <summary>The reference points and status of a Stock Synthesis run, and those that each of its bootstrap runs would name.</summary>
internal sealed record SynthesisUnit(Stock Stock, SynthesisSettings Model, ReferenceSettings Settings) : WorkUnit(WorkKind.ReferencePoints)
{
    public override int Fits => 0;

    public override Outcome Run(CancellationToken cancellation)
    {
        SynthesisRun run = Model.Run;
        Fit fit = Model.History.Fit;
        LifeTable benchmark = run.ScaledBenchmark();
        ReferenceSet points = run.Points(benchmark, Settings.SprTargets);

        // A year's own F acts on the benchmark's biology.
        LifeTable[] years =
        [
            .. Model.History.Fishing.Select(
                year => benchmark with { Seasons = [.. year.Zip(benchmark.Seasons, (own, usual) => own with { M = usual.M })] }),
        ];
        ReferenceSet[] byYear = [.. years.Select(life => run.Points(life, Settings.SprTargets))];
        var reference = new ReferenceOutcome(
            null,
            [
                .. Enumerable.Range(0, run.Life.Ages).Select(
                    age => run.Life.Weight.Select((_, cell) => cell).Where(cell => cell % run.Life.Ages == age)
                .Average(cell => run.Life.Seasons.Sum(season => season.Duration * season.F[cell])))],
            new ChosenCurve(run.Curve, run.InnovationSd, run.Autocorrelation, null, [], run.History),
            points,
            [],
            [],
            byYear,
            new Equilibria(benchmark, points.Unfished.Recruits > 0 ? run.Curve : null).YieldCurve(points),
            StockStatus.Of(Stock, fit, fit.Estimates(), Model.Equation, Settings, points, byYear) with
            {
                FOverMsy = [.. years.Select(life => StockStatus.FOverFMsy(life, points.Msy))],
            });
        return new SynthesisOutcome(reference, [.. Model.Bootstrap.Prepend(run).Select(OutlookOf)]);

        Outlook OutlookOf(SynthesisRun each)
        {
            cancellation.ThrowIfCancellationRequested();
            LifeTable life = each.ScaledBenchmark();
            var references = new Dictionary<string, double>(
                [.. each.Points(life, Settings.SprTargets).ReferenceValues(Settings.SprTargets), .. Settings.LevelsOf(each.History.Ssb)])
            {
                [Amount.LatestCatch] = each.LatestCatch,
                [Amount.DynamicSsb0] = each.Unfished is null ? double.NaN : each.FirstSsb(unfished: true),
            };
            return each.Outlook(references) with { ReferenceFishing = life.Seasons };
        }
    }
}

/// <param name="Outlooks">The run's own, and then those of its bootstrap runs.</param>
internal sealed record SynthesisOutcome(ReferenceOutcome Reference, Outlook[] Outlooks) : Outcome;

/// <summary>Takes a Stock Synthesis run to its advice.</summary>
internal static class SynthesisAdvice
{
    public static AdviceResult? Of(Stock frame, SynthesisSettings model, AdviceSettings settings, long seed, OutcomeRequests requests)
    {
        if (requests.Ask<SynthesisOutcome>(new SynthesisUnit(frame, model, settings.Reference)) is not { } found) return null;
        if (settings.Projection is not { } wanted) return new AdviceResult(found.Reference);
        RecruitmentErrors[] errors =
        [
            .. model.Bootstrap.Prepend(model.Run)
            .Select(run => new RecruitmentErrors(run.History, run.Curve, wanted.Future, frame, curveYears: null)),
        ];
        Outlook[] all =
        [
            .. found.Outlooks.Zip(
                errors,
                (outlook, its) => outlook with
                {
                    Errors = its.From(outlook.Errors) with { LastDeviation = 0, StartsAfresh = true },
                    KnownCatches = wanted.Future.KnownCatches,
                }),
        ];
        Outlook[] starts = all.Length > 1 ? all[1..] : all;

        // A quantity that any of the starts lacks cannot be named.
        Dictionary<string, double> references = all[0].ReferenceValues.ToDictionary(
            mark => mark.Key, mark => starts.Any(start => double.IsNaN(start.ReferenceValues[mark.Key])) ? double.NaN : mark.Value);
        var projector = new Projector(new GivenOrigin(starts), seed, wanted.Replicates, frame.Years.Last + 1, requests);
        return Adviser.Projected(found.Reference, projector, wanted, references, Assumptions.Of(all[0], errors[0].Effect));
    }
}
