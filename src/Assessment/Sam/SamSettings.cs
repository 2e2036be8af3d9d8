using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The choices that make one state-space assessment model. Those of a fleet are the first fleet's.</summary>
/// <param name="Recruitment">A curve, or null for the <see cref="Level"/>.</param>
/// <param name="FBreakYears">Years whose step in log F from the year before is free.</param>
/// <param name="FSd">Groups of ages that share an SD, from young to old; likewise the next two.</param>
internal sealed record SamSettings(
    CurveShape? Recruitment,
    bool RecruitmentAutocorrelation,
    FCorrelation FCorrelation,
    int[] FBreakYears,
    Interval[] FSd,
    Interval[] NSd,
    Interval[] CatchSd,
    ParameterValue[] Fixed) : FittableModel(Fixed)
{
    /// <summary>Marks an age whose F is 0.</summary>
    public const int Unfished = -1;

    /// <summary>The F state of each age, numbered from 0. If null, each age has its own, but the last has that of the age below.</summary>
    public int[]? FStates { get; init; }

    /// <summary>Whether ρ runs from −1, and not from 0.</summary>
    public bool SignedFCorrelation { get; init; }

    public ScaledCatch[] ScaledCatches { get; init; } = [];

    /// <summary>The ages among which the errors in log catch correlate.</summary>
    public Interval? CorrelatedCatchAges { get; init; }

    /// <summary>Those groups of <see cref="CatchSd"/> whose variance depends on the prediction.</summary>
    public Interval[] LinkedCatchAges { get; init; } = [];

    public Tie[] Ties { get; init; } = [];

    public ErrorForm CatchForm { get; init; }

    /// <summary>Those after the first.</summary>
    public FleetSettings[] OtherFleets { get; init; } = [];

    public RecruitmentLevel Level { get; init; }

    /// <summary>The first year of each period of constant recruitment after the first.</summary>
    public int[] RecruitmentPeriods { get; init; } = [];

    public ProcessCentre RecruitmentCentre { get; init; }

    public ProcessCentre SurvivalCentre { get; init; }

    /// <summary>Whether the first year's states have the processes' errors about medians of their own, and not a flat prior.</summary>
    public bool InitialStates { get; init; }

    /// <summary>The share of the steps in log F that follow Student's t.</summary>
    public double HeavyF { get; init; }

    /// <summary>The same of the errors in log N, at each age; or none.</summary>
    public double[] HeavyN { get; init; } = [];

    public ExtraSd[] ExtraSds { get; init; } = [];

    /// <summary>In the order of their tables.</summary>
    public BiologyModel[] Biology { get; init; } = [];

    public override bool HasKinkInCurve => Recruitment == CurveShape.HockeyStick;

    public override Models Kind => Models.Sam;

    public override bool HasCurve => Recruitment is not null;

    public override bool HasRandomEffects => true;

    public override CatchEquation Equation => CatchEquation.Baranov;

    public override string WhyNoFit(Stock stock) =>
        "The likelihood could not be evaluated at any start, because the data leave some numbers or F undetermined. "
        + "Look for long runs of missing catches, for F break years close together or near the end, and for extreme fixed values.";

    public static SamSettings Defaults(Interval ages) => new(
        Recruitment: null,
        RecruitmentAutocorrelation: false,
        FCorrelation.Ar1,
        FBreakYears: [],
        FSd: [ages],
        NSd: [new(ages.First, ages.First), ages with { First = ages.First + 1 }],
        CatchSd: [ages],
        Fixed: []);

    /// <summary>Whether some ages' F states are numbered from 0 with none left out.</summary>
    public static bool AreStates(int[] states) =>
        states.Where(state => state != Unfished).Distinct().Order().ToArray() is [0, ..] used && used[^1] == used.Length - 1;

    /// <summary>How far log N's centre lies from its equation, in variances.</summary>
    public static double ShiftOf(ProcessCentre centre) => centre == ProcessCentre.Mean ? -0.5 : centre == ProcessCentre.Mode ? 1 : 0;

    public FleetSettings Fleet(int f) => f > 0 ? OtherFleets[f - 1] : new(FStates, FCorrelation, FSd, CatchSd)
    {
        CorrelatedCatchAges = CorrelatedCatchAges,
        LinkedCatchAges = LinkedCatchAges,
        CatchForm = CatchForm,
    };

    public FleetSettings[] Fleets() => [Fleet(0), .. OtherFleets];

    public SamSettings WithFleets(FleetSettings[] fleets) => this with
    {
        FStates = fleets[0].FStates,
        FCorrelation = fleets[0].FCorrelation,
        FSd = fleets[0].FSd,
        CatchSd = fleets[0].CatchSd,
        CorrelatedCatchAges = fleets[0].CorrelatedCatchAges,
        LinkedCatchAges = fleets[0].LinkedCatchAges,
        CatchForm = fleets[0].CatchForm,
        OtherFleets = fleets[1..],
    };

    public SamSettings WithFleet(int f, FleetSettings fleet) => WithFleets([.. Fleets().Select((other, i) => i == f ? fleet : other)]);

    /// <summary>Which period of constant recruitment a calendar year is in.</summary>
    public int PeriodOf(int year) => RecruitmentPeriods.Count(first => first <= year);

    public override Parameter LeaderOf(Parameter parameter) =>
        Array.FindIndex(Ties, tie => tie.Follower == parameter) is >= 0 and var i ? Ties[i].Leader : parameter;

    public override Fit? FitTo(Stock stock, FitStart start, CancellationToken cancellation) =>
        SamFitter.Fit(stock, this, start, cancellation);

    public override ParameterValue[][] StartsOf(Stock stock, IEnumerable<Scatter> scatters)
    {
        SamStructure whole = SamStructure.Of(stock, this);
        return [.. scatters.Select(new SamStart(stock, this, whole.WithStatesOf(whole.Feeds)).ValuesAt)];
    }

    public override double? DescendTo(Stock stock, Scatter start, KnownOptimum known, CancellationToken cancellation) =>
        SamFitter.DescendTo(stock, this, start, known, cancellation);

    public override (Estimates Estimates, FitTrail Trail)? Refit(Stock stock, FitTrail last, CancellationToken cancellation)
    {
        using var fitter = new SamFitter(stock, this, cancellation, last: (SamTrail)last);
        return fitter.Refit();
    }

    public override Parameter[] Parameters(Stock stock) => SamStructure.Of(stock, this).Parameters();

    public override string LabelOf(Parameter parameter, Stock stock) => SamLabels.Of(parameter, this, stock);

    public override Bounds FixableValues(Parameter parameter, Stock stock) => parameter.Kind switch
    {
        ParameterKind.SignedFCorrelation =>
            parameter.Definition.Fixable.Values with { Lowest = SamStructure.Of(stock, this).Fleets[parameter.Owner].LowestRho() },

        // Only a curve that starts as αS is a straight line at β = 0.
        ParameterKind.Beta when Recruitment!.RisesAsPower => Bounds.Above(0),
        _ => parameter.Definition.Fixable.Values,
    };

    public override IEnumerable<Warning> WarningsOfData(StockModel fitted, Fit? fit) => SamDataWarnings.Of(fitted, this, fit);

    public override FittableModel Within(Stock stock) =>
        this with { FBreakYears = [.. FBreakYears.Where(year => year <= stock.LastCatchYear)] };

    public override IEnumerable<Regrouping> Regroupings(StockModel fitted) => SamGroups.Regroupings(this, fitted);

    public override IHeldLikelihood HoldAt(Stock stock, Estimates estimates, CancellationToken cancellation) =>
        new HeldSam(stock, this, estimates, withAllBiology: false, cancellation);

    /// <summary>The curve is made that of the median. Heavy tails become a normal of the same variance, (1 + 2p)·σ².</summary>
    public override ProcessModel ProcessOf(Stock stock, Estimates estimates)
    {
        double[] sd =
            [.. stock.Ages.Values()
                .Select(age => estimates.ValueOf(new(ParameterKind.NSd, Array.FindIndex(NSd, ages => ages.Contains(age)))))];
        double phi = RecruitmentAutocorrelation ? estimates.ValueOf(new(ParameterKind.RecruitmentAutocorrelation)) : 0;
        RecruitmentCurve? curve = Recruitment is null ? null : new(
            Recruitment,
            estimates.ValueOf(new(ParameterKind.Alpha)) * Math.Exp(ShiftOf(RecruitmentCentre) * sd[0] * sd[0] / (1 - phi)),
            SamStructure.BetaOf(Recruitment) is { } beta ? estimates.ValueOf(beta) : double.NaN)
        {
            Further = [.. Recruitment.FurtherParameters.Select((_, i) => estimates.ValueOf(new(ParameterKind.OfCurve, i)))],
        };
        return new(curve, HeavyN is [] ? sd : [.. sd.Zip(HeavyN, (own, share) => own * Math.Sqrt(1 + 2 * share))], phi)
        {
            SurvivalShift = ShiftOf(SurvivalCentre),
        };
    }

    public override FieldProcess[] BiologyOf(Stock stock, Estimates estimates) =>
    [
        .. Biology.Select(model => FieldStructure.Of(stock, model)).Select(one => new FieldProcess(
            one.Table,
            [.. one.MeanOfAge.Select(group => estimates.ValueOf(one.Of(ParameterKind.BiologyMean, group)))],
            [.. one.Parameters().Where(parameter => parameter.Kind == ParameterKind.BiologyLink).Select(estimates.ValueOf)],
            estimates.ValueOf(one.Of(ParameterKind.BiologySd)),
            FieldStructure.FurtherYears)),
    ];

    public override Estimates BiasCorrected(Stock stock, Estimates estimates, CancellationToken cancellation) =>
        SamDraws.BiasCorrected(stock, this, estimates, cancellation);

    public override Func<RandomStream, Estimates> JointDraws(Stock stock, Fit fit, DrawnYears years, CancellationToken cancellation) =>
        SamDraws.Joint(stock, this, fit, years, cancellation);

    /// <summary>A period of recruitment that the estimates do not reach has no median, so the one before it goes on.</summary>
    public override Estimates Forecast(Stock stock, Estimates estimates)
    {
        int[] reached = [.. RecruitmentPeriods.Where(first => first < stock.Years.First + estimates.F.Years)];
        return new SamSimulator(stock, this with { RecruitmentPeriods = reached }, estimates).Forecast(estimates);
    }

    public override Residuals ResidualsOf(Stock stock, Estimates estimates) =>
        new SamSimulator(stock, this, estimates).Residuals(estimates);
}
