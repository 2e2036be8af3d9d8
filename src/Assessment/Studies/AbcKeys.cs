using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[abc]</c>.</summary>
internal static class AbcKeys
{
    public const int MostBetas = 30;

    private static readonly Form Percent = Form.Number(new Bounds(1, 100) { ExcludesHighest = true });
    private static readonly Form Ssb = Form.Number(0, 1e60) | Form.Off;

    public static readonly StudyKey Section =
        new("abc", Form.Off, "Japan's chain from MSY to the allowable biological catch.") { Models = Models.Annual };

    public static readonly StudyKey Beta =
        new("abc.beta", Form.Number(0, 2), "The share of Fmsy at which the ABC is set.", s => s.Advice?.Abc?.Beta) { Default = 0.8 };

    public static readonly StudyKey Betas =
        new("abc.betas", Form.ListOf(Beta.Form, MostBetas), "The rows of the tables.", s => s.Advice?.Abc?.Betas);

    public static readonly StudyKey FirstYear = new(
        "abc.first_year", Form.Whole(0, 9999 + Limits.ProjectedYears), "The year of the ABC.", s => s.Advice?.Abc?.Years.First);

    public static readonly StudyKey LastYear =
        new("abc.last_year", FirstYear.Form, "The last year of the tables.", s => s.Advice?.Abc?.Years.Last);

    public static readonly StudyKey KnownCatch = new(
        "abc.known_catch",
        Form.TableOf(Form.Number(0, 1e60) | Form.Off) | Form.Off,
        "The catch in weight of each year between the data and the ABC.",
        s => s.Advice?.Abc?.Future.KnownCatches.Select(known => new NamedValue($"{known.Year}", known.Catch)));

    public static readonly StudyKey Replicates = new(
        "abc.replicates",
        Form.Count(Limits.StochasticMsyReplicates),
        "The replicates of the tables. Write 0 for one path without random error.",
        s => s.Advice?.Abc?.Replicates);

    public static readonly StudyKey MsyYears = new(
        "abc.msy_years", Form.Whole(20, 1000), "The years of the MSY run, whose last defines the points.", s => s.Advice?.Abc?.MsyYears)
    { Default = 100 };

    public static readonly StudyKey MsyReplicates =
        new("abc.msy_replicates", Replicates.Form, "The replicates of the MSY run.", s => s.Advice?.Abc?.MsyReplicates);

    public static readonly StudyKey LimitPercent =
        new("abc.limit_percent", Percent, "The catch at the limit, in per cent of MSY: 60, not 0.6.", s => s.Advice?.Abc?.LimitPercent)
        { Default = 60.0 };

    public static readonly StudyKey BanPercent =
        new("abc.ban_percent", Percent, "The catch at the ban level, in per cent of MSY: 10, not 0.1.", s => s.Advice?.Abc?.BanPercent)
        { Default = 10.0 };

    public static readonly StudyKey Fmsy = new(
        "abc.fmsy",
        Form.Number(0, 100) | Form.ListOf(Form.Number(0, 100), Limits.Ages) | Form.Off,
        "Give Fmsy as a list of F at age, or as a multiple of current F.",
        s => s.Advice?.Abc?.FmsyAtAge ?? (object?)s.Advice?.Abc?.Fmsy);

    public static readonly StudyKey Target = new("abc.target", Ssb, "The target SSB, in the data's units.", s => s.Advice?.Abc?.Target);

    public static readonly StudyKey Limit =
        new("abc.limit", Ssb, "The SSB below which F is lowered, in the data's units.", s => s.Advice?.Abc?.Limit);

    public static readonly StudyKey Ban =
        new("abc.ban", Ssb, "The SSB below which the fishery closes, in the data's units.", s => s.Advice?.Abc?.Ban);
}

/// <summary>The keys of <c>[reference_points]</c> that make a <see cref="CurveMethod"/>.</summary>
internal static class CurveKeys
{
    public const int MostPeriods = 20;

    private static readonly Form Label = Form.Whole(0, 99);

    public static readonly StudyKey Method = new(
        "reference_points.stock_recruit_method",
        Form.Words(CurveMethod.Squares, CurveMethod.Absolute),
        "What the fits of curves minimise.",
        s => s.Advice is null ? null : Of(s)?.Word() ?? CurveMethod.Squares)
    { Default = CurveMethod.Squares, Models = Models.Annual };

    public static readonly StudyKey LeaveOut = new(
        "reference_points.stock_recruit_leave_out",
        Form.ListOf(Form.Range) | Form.Range | Form.Off,
        "Years of recruits that the fits of curves leave out.",
        s => Of(s)?.LeftOut is [_, ..] years ? years : null)
    { Models = Models.Annual };

    public static readonly StudyKey Break = new(
        "reference_points.stock_recruit_break",
        Form.Number(Bounds.Above(0, 1e60)) | Form.Off,
        "The SSB at which the hockey stick breaks, in the data's units.",
        s => Of(s)?.Break)
    { Models = Models.Annual };

    public static readonly StudyKey RegimeSection =
        new("reference_points.regimes", Form.Off, "Periods with stock-recruit curves of their own.") { Models = Models.Annual };

    public static readonly StudyKey Starts = new(
        "reference_points.regimes.starts",
        Form.ListOf(Form.Whole(0, 9999), MostPeriods - 1),
        "The first year of recruits of each new period.",
        s => Of(s)?.Regimes?.Starts);

    public static readonly StudyKey OfPeriods = new(
        "reference_points.regimes.of_periods",
        Form.ListOf(Label, MostPeriods),
        "The number of each period's regime, as in [0, 1, 0].",
        s => Of(s)?.Regimes?.OfPeriods);

    public static readonly StudyKey Separate = new(
        "reference_points.regimes.separate",
        Form.ListOf(Form.Words(Regimes.Parameters)),
        "The parameters that each regime has for itself.",
        s => Of(s)?.Regimes?.Separate);

    public static readonly StudyKey Use =
        new("reference_points.regimes.use", Label, "The regime that the advice rests on.", s => Of(s)?.Regimes?.Used);

    private static CurveMethod? Of(Scenario scenario) => scenario.Advice?.Reference.CurveMethod;
}
