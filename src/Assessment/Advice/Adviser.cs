using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;

namespace ChubMackerel.Assessment.Advice;

/// <summary>A scenario's advice. What was not asked for is null.</summary>
/// <param name="Peels">The advice that each peel of the retrospective would have given.</param>
internal sealed record AdviceResult(
    ReferenceOutcome Reference,
    StochasticMsy? StochasticMsy,
    Projection? Projection,
    Assumptions? Assumptions,
    LargestCatch? LargestCatch,
    PeelAdvice[] Peels)
{
    public ClosedLoopResult? ClosedLoop { get; init; }
}

/// <summary>What a projection took from the estimates.</summary>
/// <param name="RecruitmentSd">Of log recruits about the curve, in the long run; NaN where residuals are resampled.</param>
internal sealed record Assumptions(
    double RecruitmentSd, double Autocorrelation, double EnvironmentEffect, double[] SurvivalSd, DensityDependence? Density)
{
    public static Assumptions Of(Outlook outlook, double environmentEffect)
    {
        ProcessErrors errors = outlook.Errors;
        double sd = errors.Resampled.Length > 0 ? double.NaN : errors.RecruitmentSd / Math.Sqrt(1 - Math.Pow(errors.Autocorrelation, 2));
        return new Assumptions(sd, errors.Autocorrelation, environmentEffect, errors.SurvivalSd, outlook.Biology?.Density);
    }
}

/// <param name="Points">Null if the peel gave no advice; <paramref name="Failure"/> then says why.</param>
/// <param name="RiskYears">Those of the largest catch's limit, moved back with the peel.</param>
internal sealed record PeelAdvice(
    int LastCatchYear, Window Window, ReferenceSet? Points, double LatestSsb, Interval? RiskYears, LargestCatch? LargestCatch,
    string? Failure);

/// <summary>Takes a fit to its advice: reference points, then whatever is simulated from them.</summary>
internal sealed class Adviser(Stock stock, ModelSettings model, Fit fit, AdviceSettings settings, Scenario scenario, Questions questions)
{
    public static AdviceResult? Of(Scenario scenario, Fit fit, Questions questions)
    {
        AdviceSettings settings = scenario.Advice!;
        PeelAdvice[] peels = [.. Enumerable.Range(1, scenario.Diagnostics.Retrospective).Select(k => OfPeel(scenario, fit, k, questions))];
        return new Adviser(scenario.Stock, scenario.Model, fit, settings, scenario, questions).Advise(peels);
    }

    public static AdviceResult Projected(
        ReferenceOutcome reference, Projector projector, ProjectionSettings wanted, Dictionary<string, double> marks, Assumptions assumed)
    {
        LargestCatch? largest = wanted.LargestCatch is { } limit
            ? LargestCatch.Of(
                projector, limit, wanted.FirstPolicyYear, limit.Level.In(marks), reference.Status[StatusQuantity.Biomass].Latest)
            : null;
        return new AdviceResult(reference, null, Projection.Of(projector, wanted, marks), assumed, largest, []);
    }

    private static PeelAdvice OfPeel(Scenario scenario, Fit full, int k, Questions questions)
    {
        FitUnit unit = Retrospective.UnitOf(scenario, full, k);
        (Stock stock, (Fit? fit, string? failure)) = (unit.Stock, questions.ConvergedFit(unit));
        AdviceSettings moved = AdviceWindows.MovedTo(stock, scenario.Stock.LastCatchYear - stock.LastCatchYear, scenario.Advice!);
        AdviceResult? advice =
            fit is null ? null : new Adviser(stock, unit.Model, fit, moved, scenario with { ClosedLoop = null }, questions).Advise([]);
        return new PeelAdvice(
            stock.LastCatchYear,
            moved.Reference.Current,
            advice?.Reference.Points,
            advice?.Reference.Status[StatusQuantity.Ssb].Latest ?? double.NaN,
            moved.Projection?.LargestCatch?.Years,
            advice?.LargestCatch,
            advice is null ? failure ?? Projection.LostWork : null);
    }

    private AdviceResult? Advise(PeelAdvice[] peels)
    {
        if (questions.Ask<ReferenceOutcome>(new ReferenceUnit(stock, model, fit, settings.Reference)) is not { } reference) return null;
        (Dictionary<string, double> marks, FutureSettings future) =
            (reference.Marks(settings.Reference.SprTargets), settings.Projection?.Future ?? new());
        StochasticMsy? msy = null;
        if (settings.StochasticMsyReplicates > 0 && reference.Points.Msy.F > 0)
        {
            AssessedOrigin steady = OriginOf(future with { Start = ProjectionStart.Estimates, Environment = null });
            Projector longRun = ProjectorOf(steady, settings.StochasticMsyReplicates);
            (msy, bool waits) =
                questions.Within(() => StochasticMsy.Of(longRun, stock.Years.Last + 1, reference.Points.Msy.F, stock.Ages.Count));
            if (waits) return null;
            marks[Amount.StochasticFMsy] = msy?.F ?? double.NaN;
            marks[Amount.StochasticSsbMsy] = msy?.Ssb ?? double.NaN;
            marks[Amount.StochasticMsy] = msy?.Yield ?? double.NaN;
        }

        if (settings.Projection is not { } wanted) return new AdviceResult(reference, msy, null, null, null, peels);
        AssessedOrigin origin = OriginOf(future);
        (Origin? start, bool isPending) = questions.Within(() => StartOf(origin));
        if (isPending || start is null) return new AdviceResult(reference, msy, null, null, null, peels);
        Assumptions assumed = Assumptions.Of(origin.Central(), origin.ErrorsOfRecruitment().Effect);
        return Projected(reference, ProjectorOf(start, wanted.Replicates), wanted, marks, assumed) with
        {
            StochasticMsy = msy,
            Peels = peels,
            ClosedLoop = scenario.ClosedLoop is null ? null : ClosedLoopResult.Of(scenario, start, origin, questions),
        };

        AssessedOrigin OriginOf(FutureSettings nature) => new(
            stock,
            model,
            reference.Corrected ?? fit.Estimates(),
            settings.Reference.Current,
            settings.Reference.Equation,
            reference.Recruitment.Used,
            nature,
            new Dictionary<string, double>(marks),
            nature.Start == ProjectionStart.JointDraws ? fit : null);
    }

    /// <summary>Null if the replicates are to start from refits, and none converged.</summary>
    private Origin? StartOf(AssessedOrigin origin) => origin.Future.Start switch
    {
        ProjectionStart.Bootstrap =>
            Bootstrap.Refits(stock, model, fit, scenario.Diagnostics.Bootstrap, scenario.Seed, questions) is [_, ..] refits
                ? origin with { Refits = [.. refits.Select(refit => refit.Parameters)] }
                : null,
        ProjectionStart.ParametricBootstrap =>
            ParametricBootstrap.Refits(stock, model, fit, scenario.Simulation!.Bootstrap, scenario.Seed, questions) is [_, ..] refits
                ? ParametricBootstrap.StartingFrom(origin, refits)
                : null,
        _ => origin,
    };

    private Projector ProjectorOf(Origin origin, int replicates) =>
        new(origin, scenario.Seed, replicates, stock.LastCatchYear + 1, questions);
}
