using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[model]</c>. Each model ignores those of the other, with a notice.</summary>
internal static class ModelKeys
{
    public const string RandomWalk = "random-walk";

    public static readonly StudyKey Kind = new(
        "model.kind", Form.Words("sam", "vpa"), "The model that is fitted.", s => s.Model.Kind.Word())
    { Default = "sam", Models = Models.Fitted };

    public static readonly StudyKey Config =
        new("model.config", Form.Text | Form.Off, "An ICES model.cfg, for data.ices.") { Models = Models.Sam };

    public static readonly StudyKey Recruitment = new(
        "model.recruitment",
        Form.Words([RandomWalk, .. CurveShape.All.OfType<SmoothShape>().Select(shape => shape.Key)]),
        "What recruitment is centred on.",
        s => Sam(s).Recruitment?.Key ?? RandomWalk)
    { Default = RandomWalk, Models = Models.Sam };

    public static readonly StudyKey RecruitmentAutocorrelation = new(
        "model.recruitment_autocorrelation",
        Form.Flag,
        "Whether part of last year's deviation carries over.",
        s => Sam(s).RecruitmentAutocorrelation)
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey FCorrelation = new(
        "model.f_correlation",
        Form.Words<FCorrelation>(),
        "How the steps in log F correlate between ages.",
        s => Sam(s).FCorrelation.Word())
    { Default = "ar1", Models = Models.Sam };

    public static readonly StudyKey FCorrelationSigned = new(
        "model.f_correlation_signed", Form.Flag, "Whether that correlation may be negative.", s => Sam(s).SignedFCorrelation)
    { Models = Models.Sam };

    public static readonly StudyKey FStates = new(
        "model.f_states",
        Form.ListOf(Form.Whole(SamSettings.Unfished, Limits.Ages)) | Form.Whole(0, 0),
        "The F state of each age.",
        s => SamStructure.Of(s.Stock, Sam(s)).FStateOfAge)
    { Models = Models.Sam };

    public static readonly StudyKey FBreakYears = new(
        "model.f_break_years", Form.ListOf(Form.Range), "The years whose step in F is free.", s => Sam(s).FBreakYears)
    { Models = Models.Sam };

    public static readonly StudyKey FSd = new(
        "model.f_sd", Form.ListOf(Form.Range), "The groups of ages that share an SD of the steps in log F.", s => Sam(s).FSd)
    { Models = Models.Sam };

    public static readonly StudyKey NSd = new(
        "model.n_sd", Form.ListOf(Form.Range), "The groups of ages that share an SD of process error.", s => Sam(s).NSd)
    { Models = Models.Sam };

    public static readonly StudyKey CatchSd = new(
        "model.catch_sd", Form.ListOf(Form.Range), "The groups of ages that share an SD of log catch.", s => Sam(s).CatchSd)
    { Models = Models.Sam };

    public static readonly StudyKey CatchScale = new(
        "model.catch_scale",
        Form.ListOf(Form.Range, Limits.Years) | Form.Off,
        "Years whose true catch is the reported one times an estimated factor.",
        s => Array.ConvertAll(Sam(s).ScaledCatches, scaled => scaled.Years))
    { Models = Models.Sam };

    public static readonly StudyKey ScaledYears = new("model.catch_scale.[].years", Form.Range, "The years of one factor.");

    public static readonly StudyKey ScaledAges = new("model.catch_scale.[].ages", Form.Range, "The ages of one factor.");

    public static readonly StudyKey CatchCorrelated = new(
        "model.catch_correlated",
        Form.Flag | Form.Range,
        "The ages whose errors in the catch correlate.",
        s => Sam(s).CorrelatedCatchAges ?? (object)false)
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey CatchVarianceLink = new(
        "model.catch_variance_link",
        Form.Flag | Form.ListOf(Form.Range),
        "The groups of catch_sd whose variance depends on the prediction.",
        s => Sam(s).LinkedCatchAges)
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey Tied = new(
        "model.tied",
        Form.TableOf(Form.Text | Form.Off),
        "Parameters that take the value of another of their kind.",
        s => Sam(s).Ties.Select(tie => new NamedValue(s.Fitted!.NameOf(tie.Follower), s.Fitted.NameOf(tie.Leader))))
    { Models = Models.Sam };

    public static readonly StudyKey Fixed = new(
        "model.fixed",
        Form.TableOf(Form.Number(new Bounds(double.MinValue)) | Form.Words("estimate")),
        "Parameters that are not estimated, and their values.",
        s => s.Fitted!.Model.Fixed.Select(given => new NamedValue(s.Fitted.NameOf(given.Parameter), given.Value)))
    { Models = Models.Fitted };

    public static readonly StudyKey Lambda = new(
        "model.lambda",
        Form.Number(new Bounds(0, 1) { ExcludesHighest = true }) | Form.Words("auto"),
        "The weight of the penalty on terminal F.",
        s => ((VpaSettings)s.Model).Lambda ?? (object)"auto")
    {
        Default = "auto",
        Cure = "Write 0 for plain VPA, or \"auto\" to choose it by Mohn's rho.",
        Models = Models.Vpa,
    };

    public static readonly StudyKey CatchEquation = new(
        "model.catch_equation", Form.Words<CatchEquation>(), "The VPA's catch equation.", s => s.Model.Equation.Word())
    { Default = "pope", Models = Models.Vpa };

    private static SamSettings Sam(Scenario scenario) => (SamSettings)scenario.Model;
}
