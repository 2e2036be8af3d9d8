using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;

namespace ChubMackerel.Assessment.Advice;

/// <summary>A scenario's advice. What was not asked for is null.</summary>
internal sealed record AdviceResult(ReferenceOutcome Reference)
{
    public StochasticMsy? StochasticMsy { get; init; }

    public Projection? Projection { get; init; }

    public Assumptions? Assumptions { get; init; }

    public LargestCatch? LargestCatch { get; init; }

    /// <summary>The advice that would have been given a year earlier, two years earlier, and so on.</summary>
    public PeelAdvice[] Peels { get; init; } = [];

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

/// <summary>Takes a scenario's fit to its advice: reference points, then whatever is simulated from them.</summary>
internal sealed class Adviser(Scenario scenario, Fit fit, Questions questions)
{
    private readonly Stock stock = scenario.Stock;
    private readonly ModelSettings model = scenario.Model;
    private readonly AdviceSettings settings = scenario.Advice!;

    /// <summary>Null until the reference points are there, and if their work was lost.</summary>
    public static AdviceResult? Of(Scenario scenario, Fit fit, Questions questions) => new Adviser(scenario, fit, questions).Advise();

    public static AdviceResult Projected(
        ReferenceOutcome reference, Projector projector, ProjectionSettings wanted, Dictionary<string, double> marks, Assumptions assumed)
    {
        LargestCatch? largest = wanted.LargestCatch is { } limit
            ? LargestCatch.Of(
                projector, limit, wanted.FirstPolicyYear, limit.Level.In(marks), reference.Status[StatusQuantity.Biomass].Latest)
            : null;
        return new AdviceResult(reference)
        {
            Projection = Projection.Of(projector, wanted, marks),
            Assumptions = assumed,
            LargestCatch = largest,
        };
    }

    private AdviceResult? Advise()
    {
        if (questions.Ask<ReferenceOutcome>(new ReferenceUnit(stock, model, fit, settings.Reference)) is not { } reference) return null;
        Dictionary<string, double> marks = reference.Marks(settings.Reference.SprTargets);
        marks[Amount.ReportedCatch] = OwnMarks.ReportedCatch(stock);
        FutureSettings future = settings.Projection?.Future ?? new();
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

        var withoutProjection = new AdviceResult(reference) { StochasticMsy = msy };
        if (settings.Projection is not { } wanted) return withoutProjection;
        AssessedOrigin central = OriginOf(future);
        (AssessedOrigin? origin, bool isPending) = questions.Within(() => WithStarts(central));
        if (isPending || origin is null) return withoutProjection;
        Assumptions assumed = Assumptions.Of(central.Central(), central.ErrorsOfRecruitment().Effect);
        return Projected(reference, ProjectorOf(origin, wanted.Replicates), wanted, marks, assumed) with
        {
            StochasticMsy = msy,
            ClosedLoop = scenario.ClosedLoop is null ? null : ClosedLoopResult.Of(scenario, origin, questions),
        };

        AssessedOrigin OriginOf(FutureSettings nature) => new(
            stock,
            model,
            reference.Corrected ?? fit.Estimates(),
            settings.Reference with { SprTargets = [], Windows = [] },
            reference.Recruitment.Used,
            nature,
            new Dictionary<string, double>(marks));
    }

    /// <summary>Null if the replicates are to start from refits, and none converged.</summary>
    private AssessedOrigin? WithStarts(AssessedOrigin origin)
    {
        return origin.Future.Start switch
        {
            ProjectionStart.JointDraws => origin with { Uncertainty = fit },
            ProjectionStart.Bootstrap => From(
                Bootstrap.Refits(stock, model, fit, scenario.Diagnostics.Bootstrap, scenario.Seed, questions)
                    .Select(refit => new StartingRefit(refit.Parameters))),
            ProjectionStart.ParametricBootstrap => From(
                ParametricBootstrap.Refits(stock, model, fit, scenario.Simulation!.Bootstrap, scenario.Seed, questions)
                    .Select(refit => model.HasRandomEffects
                        ? new StartingRefit(refit.Fit.Parameters, refit.Numbers, refit.F)
                        : new StartingRefit(refit.Fit.Parameters))),
            _ => origin,
        };

        AssessedOrigin? From(IEnumerable<StartingRefit> refits) => !questions.IsWaiting && refits.ToArray() is [_, ..] all
            ? origin with { Refits = StartingRefit.CentredOn(origin.Centre, all) }
            : null;
    }

    private Projector ProjectorOf(Origin origin, int replicates) =>
        new(origin, scenario.Seed, replicates, stock.LastCatchYear + 1, questions);
}
