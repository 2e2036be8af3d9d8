using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Advice;

/// <summary>A scenario's advice. What was not asked for is null.</summary>
internal sealed record AdviceResult(ReferenceOutcome Reference)
{
    public StochasticMsy? StochasticMsy { get; init; }

    public Projection? Projection { get; init; }

    public Assumptions? Assumptions { get; init; }

    public LargestCatch? LargestCatch { get; init; }

    public Abc? Abc { get; init; }

    /// <summary>Only with full uncertainty.</summary>
    public PointInterval[] Intervals { get; init; } = [];

    /// <summary>Beside the projection of a study that has not chosen its uncertainty.</summary>
    public FullProjection? Full { get; init; }

    /// <summary>The advice that would have been given a year earlier, two years earlier, and so on.</summary>
    public PeelAdvice[] Peels { get; init; } = [];
}

internal sealed record FullProjection(Projection Projection, Assumptions Assumptions, LargestCatch? LargestCatch);

/// <summary>What a projection took from the estimates.</summary>
/// <param name="RecruitmentSd">Of log recruits about the curve, in the long run; NaN where residuals are resampled.</param>
internal sealed record Assumptions(
    double RecruitmentSd, double Autocorrelation, double EnvironmentEffect, double[] SurvivalSd, DensityDependence? Density)
{
    public BiologyProcess? Process { get; init; }

    /// <summary>The share by which that moves unfished SSB per recruit in the long run, if abundance stays as it is.</summary>
    public double Spr0Change { get; init; }

    public static Assumptions Of(Outlook outlook, double environmentEffect)
    {
        ProcessErrors errors = outlook.Errors;
        double sd = errors.Resampled.Length > 0 ? double.NaN : errors.RecruitmentSd / Math.Sqrt(1 - Math.Pow(errors.Autocorrelation, 2));
        return new Assumptions(sd, errors.Autocorrelation, environmentEffect, errors.SurvivalSd, outlook.Biology?.Density)
        {
            Process = outlook.Biology?.Process,
            Spr0Change = outlook.Biology?.Process?.Spr0Change(outlook.Life, Math.Log(outlook.Survivors.Sum())) ?? 0,
        };
    }
}

/// <summary>Asks for the bootstrap refits that a projection from a fit is to start from. It gives those that converged.</summary>
internal delegate IEnumerable<StartingRefit> RefitSource(StockModel fitted, Fit fit);

/// <summary>Takes a fit to its advice: reference points, then whatever is simulated from them.</summary>
/// <param name="refitsOf">Asked only if the replicates are to start from refits.</param>
internal sealed class Adviser(
    Stock stock,
    AnnualModel model,
    long seed,
    AdviceSettings settings,
    Fit fit,
    Func<IEnumerable<StartingRefit>> refitsOf,
    OutcomeRequests requests)
{
    public Adviser(StockModel fitted, AdviceSettings settings, Fit fit, RefitSource refitsOf, OutcomeRequests requests)
        : this(fitted.Stock, fitted.Model, fitted.Seed, settings, fit, () => refitsOf(fitted, fit), requests)
    {
    }

    /// <summary>Where the projection's replicates start, once <see cref="Advise"/> has come so far.</summary>
    public AssessedOrigin? Origin { get; private set; }

    public static AdviceResult Projected(
        ReferenceOutcome reference, Projector projector, ProjectionSettings wanted, Dictionary<string, double> references,
        Assumptions assumed)
    {
        LargestCatch? largest = wanted.LargestCatch is { } limit
            ? LargestCatch.Of(
                projector, limit, wanted.FirstPolicyYear, limit.Level.In(references), reference.Status[StatusQuantity.Biomass].Latest)
            : null;
        return new AdviceResult(reference)
        {
            Projection = Projection.Of(projector, wanted, references),
            Assumptions = assumed,
            LargestCatch = largest,
        };
    }

    /// <summary>Null until the reference points are there, and if their work was lost.</summary>
    /// <param name="projects">Without this it stops at the <see cref="Origin"/>.</param>
    public AdviceResult? Advise(bool projects = true)
    {
        if (requests.Ask<ReferenceOutcome>(new ReferenceUnit(stock, model, fit, settings.Reference)) is not { } reference) return null;
        Dictionary<string, double> references = reference.ReferenceValues(settings.Reference, fit);
        references[Amount.ReportedCatch] = OwnReferenceValues.ReportedCatch(stock);
        FutureSettings future = settings.Projection?.Future ?? new();
        StochasticMsy? msy = null;
        if (settings.StochasticMsyReplicates > 0 && reference.Points.Msy.F > 0)
        {
            AssessedOrigin steady = OriginOf(future.InTheLongRun());
            Projector longRun = ProjectorOf(steady, settings.StochasticMsyReplicates);
            (msy, bool waits) =
                requests.Within(() => StochasticMsy.Of(longRun, stock.Years.Last + 1, reference.Points.Msy.F, stock.Ages.Count));
            if (waits) return null;
            references[Amount.StochasticFMsy] = msy?.F ?? double.NaN;
            references[Amount.StochasticSsbMsy] = msy?.Ssb ?? double.NaN;
            references[Amount.StochasticMsy] = msy?.Yield ?? double.NaN;
        }

        Abc? abc = projects && settings.Abc is { } chain ? AbcOf(chain) : null;
        var withoutProjection = new AdviceResult(reference) { StochasticMsy = msy, Abc = abc };
        if (settings.Projection is not { } wanted) return withoutProjection;
        AssessedOrigin central = OriginOf(future);
        (AssessedOrigin? origin, bool isPending) = requests.Within(() => WithStarts(central));
        if (isPending || origin is null) return withoutProjection;
        Origin = origin;
        if (!projects) return withoutProjection;
        Assumptions assumed = Assumptions.Of(central.Central(), central.ErrorsOfRecruitment().Effect);
        return Projected(reference, ProjectorOf(origin, wanted.Replicates), wanted, references, assumed) with
        {
            StochasticMsy = msy,
            Abc = abc,
        };

        Abc AbcOf(AbcSettings asked) => Abc.Of(
            asked,
            stock,
            reference,
            ProjectorOf(OriginOf(asked.Future.InTheLongRun()), asked.MsyReplicates),
            requests.Within(() => WithStarts(OriginOf(asked.Future))).Answer is { } start ? ProjectorOf(start, asked.Replicates) : null);

        // Draws about the estimates have the bias-corrected values as their mean already.
        AssessedOrigin OriginOf(FutureSettings nature) => new(
            stock,
            model,
            (nature.IsFull ? null : reference.Corrected) ?? fit.Estimates(),
            settings.Reference with { SprTargets = [], Windows = [] },
            reference.Recruitment.Used,
            nature,
            new Dictionary<string, double>(references));
    }

    /// <summary>Null if the replicates are to start from refits, and none converged.</summary>
    private AssessedOrigin? WithStarts(AssessedOrigin origin)
    {
        if (origin.Future.Start == ProjectionStart.Estimates) return origin;
        if (origin.Future.Start == ProjectionStart.JointDraws) return origin with { Uncertainty = fit };
        StartingRefit[] refits = [.. refitsOf()];
        return requests.IsWaiting || refits.Length == 0
            ? null
            : origin with { Refits = StartingRefit.CentredOn(origin.Centre, refits), Uncertainty = origin.Future.IsFull ? fit : null };
    }

    private Projector ProjectorOf(Origin origin, int replicates) =>
        new(origin, seed, replicates, stock.LastCatchYear + 1, requests);
}
