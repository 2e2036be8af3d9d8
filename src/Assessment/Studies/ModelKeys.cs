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
    public static readonly StudyKey Kind = new(
        "model.kind", Form.Words("sam", "vpa", "finished-vpa"), "The model that is fitted, or read in.", s => s.Model.Kind.Word())
    { Default = "sam", Models = Models.Annual };

    public static readonly StudyKey Config =
        new("model.config", Form.Text | Form.Off, "An ICES model.cfg, for data.ices.") { Models = Models.Sam };

    public static readonly StudyKey Recruitment = new(
        "model.recruitment",
        Form.Words([.. Enum.GetValues<RecruitmentLevel>().Select(level => level.Word()), .. CurveShape.All.Select(shape => shape.Key)]),
        "What recruitment is centred on.",
        s => Sam(s).Recruitment?.Key ?? Sam(s).Level.Word())
    { Default = RecruitmentLevel.RandomWalk.Word(), Models = Models.Sam };

    public static readonly StudyKey RecruitmentPeriods = new(
        "model.recruitment_periods",
        Form.ListOf(Form.Whole(0, 9999), Limits.Years),
        "The years in which a new period of constant recruitment begins.",
        s => Sam(s).RecruitmentPeriods is [_, ..] years ? years : null)
    { Models = Models.Sam };

    public static readonly StudyKey RecruitmentCentre = CentreOf("recruitment", sam => sam.RecruitmentCentre);

    public static readonly StudyKey SurvivalCentre = CentreOf("survival", sam => sam.SurvivalCentre);

    public static readonly StudyKey InitialStates = new(
        "model.initial_states", Form.Flag, "Whether the first year's states have a density.", s => Sam(s).InitialStates ? true : null)
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey FHeavyTails = new(
        "model.f_heavy_tails",
        ErrorKeys.HeavyShare,
        "The share of the steps in log F that follow Student's t.",
        s => Sam(s).HeavyF is not 0 and var share ? share : null)
    { Default = 0.0, Models = Models.Sam };

    public static readonly StudyKey NHeavyTails = new(
        "model.n_heavy_tails",
        ErrorKeys.HeavyShare | Form.ListOf(ErrorKeys.HeavyShare),
        "The share of the errors in log N that follow Student's t.",
        s => Sam(s).HeavyN is [_, ..] shares ? shares : null)
    { Default = 0.0, Models = Models.Sam };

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
        s => OnlyFleet(s)?.FCorrelation.Word())
    { Default = "ar1", Models = Models.Sam };

    public static readonly StudyKey FCorrelationSigned = new(
        "model.f_correlation_signed", Form.Flag, "Whether that correlation may be negative.", s => Sam(s).SignedFCorrelation)
    { Models = Models.Sam };

    public static readonly StudyKey FStates = new(
        "model.f_states",
        Form.ListOf(Form.Whole(SamSettings.Unfished, Limits.Ages)) | Form.Whole(0, 0),
        "The F state of each age.",
        s => OnlyFleet(s)?.StateOfAge(s.Stock.Ages.Count))
    { Models = Models.Sam };

    public static readonly StudyKey FBreakYears = new(
        "model.f_break_years", Form.ListOf(Form.Range), "The years whose step in F is free.", s => Sam(s).FBreakYears)
    { Models = Models.Sam };

    public static readonly StudyKey FSd = new(
        "model.f_sd", Form.ListOf(Form.Range), "The groups of ages that share an SD of the steps in log F.", s => OnlyFleet(s)?.FSd)
    { Models = Models.Sam };

    public static readonly StudyKey NSd = new(
        "model.n_sd", Form.ListOf(Form.Range), "The groups of ages that share an SD of process error.", s => Sam(s).NSd)
    { Models = Models.Sam };

    public static readonly StudyKey CatchSd = new(
        "model.catch_sd", Form.ListOf(Form.Range), "The groups of ages that share an SD of log catch.", s => OnlyFleet(s)?.CatchSd)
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
        Form.Flag | Form.Range | Form.Words(ErrorKeys.Unstructured),
        "The ages whose errors in the catch correlate.",
        s => OnlyFleet(s) is { } fleet ? CorrelationOf(fleet) : null)
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey CatchVarianceLink = new(
        "model.catch_variance_link",
        Form.Flag | Form.ListOf(Form.Range),
        "The groups of catch_sd whose variance depends on the prediction.",
        s => OnlyFleet(s)?.LinkedCatchAges)
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey CatchLikelihood = new(
        "model.catch_likelihood",
        ErrorKeys.Likelihood,
        "Whether the catch's total and composition have separate errors.",
        s => OnlyFleet(s) is { CatchForm.IsLogisticNormal: true } ? ErrorKeys.LogisticNormal : null)
    { Default = ErrorKeys.Lognormal, Models = Models.Sam };

    public static readonly StudyKey CatchHeavyTails = new(
        "model.catch_heavy_tails",
        ErrorKeys.HeavyShare,
        "The share of the errors in the catch that follow Student's t.",
        s => OnlyFleet(s)?.CatchForm.HeavyShare is not 0 and var share ? share : null)
    { Default = 0.0, Models = Models.Sam };

    public static readonly StudyKey ExtraSd = new(
        "model.extra_sd", Form.ListOf(Form.Range, Limits.ExtraSds) | Form.Off,
        "Years whose observations have an estimated factor on their SD.")
    { Models = Models.Sam };

    public static readonly StudyKey ExtraYears = new("model.extra_sd.[].years", Form.Range, "The years of one factor.");

    public static readonly StudyKey ExtraAges = new("model.extra_sd.[].ages", Form.Range, "The ages of one factor.");

    public static readonly StudyKey ExtraFleet = new("model.extra_sd.[].fleet", Form.Text, "The one fleet whose catch has it.");

    public static readonly StudyKey ExtraIndex = new("model.extra_sd.[].index", Form.Text, "The index that has it, in place of the catch.");

    public static readonly StudyKey Biology = new(
        "model.biology", Form.TableOf(Form.Flag) | Form.Off, "The tables of biology that are noisy observations of a process.")
    { Models = Models.Sam };

    public static readonly StudyKey BiologyTable =
        new("model.biology.NAME", Form.Flag, "Whether that table is modelled.", EachTable(_ => true)) { Models = Models.Sam };

    public static readonly StudyKey BiologyMeans = new(
        "model.biology.NAME.mean_ages", Form.ListOf(Form.Range), "The groups of ages that share a mean.",
        EachTable(model => model.MeanAges))
    { Models = Models.Sam };

    public static readonly StudyKey BiologySds = new(
        "model.biology.NAME.sd_ages",
        Form.ListOf(Form.Range),
        "The groups of ages whose observations share an SD.",
        EachTable(model => model.Table == Stocks.BiologyTable.Maturity ? null : model.SdAges))
    { Models = Models.Sam };

    public static readonly StudyKey BiologyPlusGroup = new(
        "model.biology.NAME.plus_group",
        Form.Flag,
        "Whether the last age has a further tie from year to year.",
        EachTable(model => model.LinksPlusGroup))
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
        s => s.Model is VpaSettings { IsTuned: true } vpa ? vpa.Lambda ?? (object)"auto" : null)
    {
        Default = "auto",
        Cure = "Write 0 for plain VPA, or \"auto\" to choose it by Mohn's rho.",
        Models = Models.Vpa,
    };

    public static readonly StudyKey CatchEquation = new(
        "model.catch_equation", Form.Words<CatchEquation>(), "The VPA's catch equation.", s => s.Model.Equation.Word())
    { Default = "pope", Models = Models.Vpa | Models.FinishedVpa };

    public static object CorrelationOf(FleetSettings fleet) =>
        fleet.CatchForm.IsUnstructured ? ErrorKeys.Unstructured : fleet.CorrelatedCatchAges ?? (object)false;

    /// <summary>Null if there are several, each with its own <see cref="FleetKeys"/>.</summary>
    private static FleetSettings? OnlyFleet(Scenario scenario) => Sam(scenario).OtherFleets is [] ? Sam(scenario).Fleet(0) : null;

    private static StudyKey CentreOf(string process, Func<SamSettings, ProcessCentre> centreOf) => new(
        $"model.{process}_centre",
        Form.Words<ProcessCentre>(),
        $"Which summary of N the equation of {process} gives.",
        s => centreOf(Sam(s)) is not ProcessCentre.Median and var centre ? centre.Word() : null)
    { Default = ProcessCentre.Median.Word(), Models = Models.Sam };

    private static Func<Scenario, object?> EachTable(Func<BiologyModel, object?> valueOf) =>
        s => Sam(s).Biology.Select(model => new NamedValue(model.Table.Key(), valueOf(model)));

    private static SamSettings Sam(Scenario scenario) => (SamSettings)scenario.Model;
}
