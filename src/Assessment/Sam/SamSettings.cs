using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>How the yearly steps in log F correlate between the states a and a′.</summary>
internal enum FCorrelation
{
    /// <summary>ρ^|a − a′|</summary>
    Ar1,

    /// <summary>ρ for every pair.</summary>
    Compound,
    None,
}

/// <summary>Calendar years and ages whose reported catch is off by one unknown factor.</summary>
internal readonly record struct ScaledCatch(Interval Years, Interval Ages);

/// <summary>The choices that make one state-space assessment model.</summary>
/// <param name="Recruitment">A smooth curve, or null for a random walk.</param>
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
    /// <summary>ReferenceValues an age whose F is 0.</summary>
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

    public override Models Kind => Models.Sam;

    public override bool HasCurve => Recruitment is not null;

    public override bool HasRandomEffects => true;

    public override CatchEquation Equation => CatchEquation.Baranov;

    public override string WhyNoFit =>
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

    public override Parameter LeaderOf(Parameter parameter) =>
        Array.FindIndex(Ties, tie => tie.Follower == parameter) is >= 0 and var i ? Ties[i].Leader : parameter;

    public override Fit? FitTo(Stock stock, FitStart start, CancellationToken cancellation) =>
        SamFitter.Fit(stock, this, start, cancellation);

    public override double? DescendTo(Stock stock, Scatter start, KnownOptimum known, CancellationToken cancellation) =>
        SamFitter.DescendTo(stock, this, start, known, cancellation);

    public override Parameter[] Parameters(Stock stock) => SamStructure.Of(stock, this).Parameters();

    public override string LabelOf(Parameter parameter, Stock stock) => parameter.Kind switch
    {
        ParameterKind.FSd => $"{FSd[parameter.Position]}",
        ParameterKind.NSd => $"{NSd[parameter.Position]}",
        ParameterKind.OfCurve => Recruitment!.FurtherParameters[parameter.Position].Key,
        ParameterKind.CatchScale when ScaledCatches[parameter.Position] is var (years, ages) =>
            ages == stock.Ages ? $"{years}" : StockModel.AtAge($"{years}", ages),
        _ => $"{CatchSd[parameter.Position]}",
    };

    public override Bounds FixableValues(Parameter parameter, Stock stock) => parameter.Kind == ParameterKind.SignedFCorrelation
        ? parameter.Definition.Fixable.Values with { Lowest = SamStructure.Of(stock, this).LowestRho() }
        : parameter.Definition.Fixable.Values;

    public override IEnumerable<Warning> WarningsOfData(StockModel fitted, Fit? fit) => SamDataWarnings.Of(fitted.Stock, this, fit);

    public override FittableModel Within(Stock stock) =>
        this with { FBreakYears = [.. FBreakYears.Where(year => year <= stock.LastCatchYear)] };

    public override IEnumerable<Regrouping> Regroupings(Stock stock) => SamGroups.Regroupings(this, stock);

    public override IHeldLikelihood HoldAt(Stock stock, Estimates estimates, CancellationToken cancellation) =>
        new HeldSam(stock, this, estimates, cancellation);

    public override ProcessModel ProcessOf(Stock stock, Estimates estimates) => new(
        Recruitment is null
            ? null
            : new(Recruitment, estimates.ValueOf(new(ParameterKind.Alpha)), estimates.ValueOf(new(ParameterKind.Beta)))
            {
                Further = [.. Recruitment.FurtherParameters.Select((_, i) => estimates.ValueOf(new(ParameterKind.OfCurve, i)))],
            },
        [.. stock.Ages.Values().Select(age => estimates.ValueOf(new(ParameterKind.NSd, Array.FindIndex(NSd, ages => ages.Contains(age)))))],
        RecruitmentAutocorrelation ? estimates.ValueOf(new(ParameterKind.RecruitmentAutocorrelation)) : 0);

    public override Estimates BiasCorrected(Stock stock, Estimates estimates, CancellationToken cancellation) =>
        SamDraws.BiasCorrected(stock, this, estimates, cancellation);

    public override Func<RandomStream, Estimates> JointDraws(Stock stock, Fit fit, DrawnYears years, CancellationToken cancellation) =>
        SamDraws.Joint(stock, this, fit, years, cancellation);

    public override Estimates Forecast(Stock stock, Estimates estimates) =>
        new SamSimulator(stock, this, estimates.ValueOf).Forecast(estimates);

    public override Residuals ResidualsOf(Stock stock, Estimates estimates) =>
        new SamSimulator(stock, this, estimates.ValueOf).Residuals(estimates);
}
