using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[current]</c>. An import refuses those of this and the next sections that it does not follow.</summary>
internal static class CurrentKeys
{
    public static readonly StudyKey FYears =
        new("current.f_years", Form.Range, "The years of current F.", s => s.Advice?.Reference.Current.FYears);

    public static readonly StudyKey BiologyYears = new(
        "current.biology_years",
        Form.Range,
        "The years of current weight, maturity and M.",
        s => s.Advice?.Reference.Current.BiologyYears)
    { Models = Models.Annual };

    public static readonly StudyKey Values = new(
        "current.values",
        Form.Words("estimates", "bias-corrected"),
        "The values that the advice rests on.",
        s => s.Advice?.Reference.Values)
    { Default = "estimates", Models = Models.Annual };
}

/// <summary>The keys of <c>[reference_points]</c>.</summary>
internal static class PointKeys
{
    public const int UsualStochasticReplicates = 1000;
    public const string TwoStep = "two-step";

    public static readonly StudyKey Section = new("reference_points", Form.Off, "Reference points, and the status of the stock.");

    public static readonly StudyKey SprTargets = new(
        "reference_points.spr_targets",
        Form.ListOf(Form.Number(new Bounds(1, 100) { ExcludesHighest = true }), Limits.SprTargets),
        "The percentages for F%SPR: 40, not 0.4.",
        s => s.Advice?.Reference.SprTargets)
    { Default = new double[] { 20, 30, 40, 50 } };

    public static readonly StudyKey CatchEquation = new(
        "reference_points.catch_equation",
        Form.Words<CatchEquation>(),
        "That of yields and projections.",
        s => s.Advice?.Reference.Equation.Word())
    { Models = Models.Annual };

    public static readonly StudyKey StockRecruit = new(
        "reference_points.stock_recruit",
        Form.Words(CurveChoice.All.Select(choice => choice.Key)),
        "The curve that the advice rests on.",
        s => s.Advice?.Reference.Curve.Key)
    { Models = Models.Annual };

    public static readonly StudyKey StockRecruitYears = new(
        "reference_points.stock_recruit_years",
        Form.Range,
        "The years of the recruits to which curves are fitted.",
        s => s.Advice?.Reference.CurveYears)
    { Models = Models.Annual };

    public static readonly StudyKey StockRecruitAutocorrelation = new(
        "reference_points.stock_recruit_autocorrelation",
        Form.Flag | Form.Words(TwoStep),
        "Whether those fits have AR(1) errors, or an AR(1) is fitted to their residuals.",
        s => s.Advice?.Reference.CurveMethod is { IsTwoStep: true } ? TwoStep : s.Advice?.Reference.CurveAutocorrelation)
    { Default = false, Models = Models.Annual };

    public static readonly StudyKey Windows = new(
        "reference_points.window", Form.TableOf(Form.Off), "Other years under which to give the reference points.")
    { Models = Models.Annual };

    public static readonly StudyKey Window =
        new("reference_points.window.NAME", Form.Off, "The reference points again, under other years.");

    public static readonly StudyKey WindowFYears =
        new("reference_points.window.NAME.f_years", Form.Range, "The years of its F.", Each(window => window.FYears));

    public static readonly StudyKey WindowBiologyYears =
        new("reference_points.window.NAME.biology_years", Form.Range, "The years of its biology.", Each(window => window.BiologyYears));

    public static readonly StudyKey StochasticMsy = new(
        "reference_points.stochastic_msy",
        Form.Count(Limits.StochasticMsyReplicates) | Form.On,
        "Give true, or the number of replicates, for stochastic MSY.",
        s => s.Advice?.StochasticMsyReplicates)
    { Default = false, Models = Models.Annual };

    private static Func<Scenario, object?> Each(Func<Window, object> valueOf) =>
        s => s.Advice?.WindowNames.Zip(s.Advice.Reference.Windows, (name, window) => new NamedValue(name, valueOf(window)));
}
