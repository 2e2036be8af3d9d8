using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of an <c>[index.NAME]</c>.</summary>
internal static class IndexKeys
{
    public static readonly StudyKey Measures =
        new("index.NAME.measures", Form.Words<IndexMeasure>(), "What the index measures.", Each(index => index.Measures.Word()));

    public static readonly StudyKey Ages = new("index.NAME.ages", Form.Range, "The ages that it measures.", Each(index => index.Ages));

    public static readonly StudyKey File = new("index.NAME.file", Form.Text, "Its table, if that is not data.indices.");

    public static readonly StudyKey Row =
        new("index.NAME.row", Form.Text | Form.Whole(long.MinValue, long.MaxValue), "The label of its row.");

    public static readonly StudyKey Power = new(
        "index.NAME.power",
        Form.Number(Bounds.Above(0, 20)) | Form.Words("estimate"),
        "The power of abundance to which it is proportional.",
        Each(index => index.Power ?? (object)"estimate"))
    { Default = 1.0, Cure = "Write 1 for an index that is proportional to abundance." };

    public static readonly StudyKey SdGroup = new(
        "index.NAME.sd_group",
        Row.Form,
        "Indices with the same group share an SD.",
        s => s.IndexNames.Zip(s.Stock.Indices, (name, index) => new NamedValue(name, s.SdGroupNames[index.SdGroup])));

    public static readonly StudyKey CatchShare =
        new("index.NAME.catch_share", Form.Text, "The table of its fleet's share of the catch at age.");

    public static readonly StudyKey Weight = new("index.NAME.weight", Form.Text, "The table of its fleet's weight at age.");

    public static readonly StudyKey Cv = new("index.NAME.cv", Form.Text, "The table of its yearly CVs.");

    public static readonly StudyKey Timing = new(
        "index.NAME.timing", Form.Number(0, 1), "The share of the year that has passed: 0.5 is 1 July.", Each(index => index.Timing))
    { Default = 0.0, Models = Models.Fitted };

    public static readonly StudyKey VarianceLink = new(
        "index.NAME.variance_link", Form.Flag, "Whether its variance depends on its prediction.", Each(index => index.HasVarianceLink))
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey ByAge =
        new("index.NAME.by_age", Form.Flag, "Whether it is a survey with an index for each age.") { Default = false, Models = Models.Sam };

    public static readonly StudyKey PlusGroup = new(
        "index.NAME.plus_group", Form.Flag, "Whether a survey's last age counts all older fish too.")
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey SdAges = new(
        "index.NAME.sd_ages", Form.ListOf(Form.Range) | Form.Off, "The groups of a survey's ages that share an SD.")
    { Models = Models.Sam };

    public static readonly StudyKey Correlated = new(
        "index.NAME.correlated",
        Form.Flag | Form.Words(ErrorKeys.Unstructured),
        "Whether a survey's errors correlate across ages.",
        Each(index => index.Form.IsUnstructured ? ErrorKeys.Unstructured : index.IsCorrelated))
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey Likelihood = new(
        "index.NAME.likelihood",
        ErrorKeys.Likelihood,
        "Whether a survey's total and composition have separate errors.",
        Each(index => index.Form.IsLogisticNormal ? ErrorKeys.LogisticNormal : null))
    { Default = ErrorKeys.Lognormal, Models = Models.Sam };

    public static readonly StudyKey HeavyTails = new(
        "index.NAME.heavy_tails",
        ErrorKeys.HeavyShare,
        "The share of its errors that follow Student's t.",
        Each(index => index.Form.HeavyShare is not 0 and var share ? share : null))
    { Default = 0.0, Models = Models.Sam };

    public static readonly StudyKey Errors =
        new("index.NAME.errors", ErrorKeys.Known, "Tables of what is known of its errors.") { Models = Models.Sam };

    public static readonly StudyKey Fleet = new(
        "index.NAME.fleet",
        Form.Text | Form.Off,
        "The fleet whose own selectivity a vulnerable index has.",
        s => s.IndexNames.Zip(s.Stock.Indices, (name, index) => new NamedValue(name, index.Fleet is { } f ? s.FleetNames[f] : null)))
    { Models = Models.Sam };

    public static readonly StudyKey LeaveOut =
        new("index.NAME.leave_out", Form.Range | Form.ListOf(Form.Range) | Form.Off, "Years whose values are not used.");

    public static readonly StudyKey Use = new("index.NAME.use", Form.Flag, "Whether the model is fitted to it.") { Default = true };

    private static Func<Scenario, object?> Each(Func<AbundanceIndex, object?> valueOf) =>
        scenario => scenario.IndexNames.Zip(scenario.Stock.Indices, (name, index) => new NamedValue(name, valueOf(index)));
}
