using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[data]</c>. A VPA refuses those of the SAM, since it would be wrong to pass over them.</summary>
internal static class DataKeys
{
    public static readonly StudyKey Catch =
        new("data.catch", Form.Text | Form.Off, "The table of catch in numbers at age.") { Models = Models.Annual };

    public static readonly StudyKey NumbersAtAge =
        new("data.numbers_at_age", Form.Text | Form.Off, "The table of a finished VPA's numbers.") { Models = Models.FinishedVpa };

    public static readonly StudyKey FAtAge =
        new("data.f_at_age", Form.Text | Form.Off, "The table of a finished VPA's F.") { Models = Models.FinishedVpa };

    public static readonly StudyKey Ices =
        new("data.ices", Form.Text, "A folder of Lowestoft files, or their index file, in place of the tables.") { Models = Models.Sam };

    public static readonly StudyKey StockSynthesis =
        new("data.stock_synthesis", Form.Text | Form.Off, "A Stock Synthesis report to project, in place of the tables.");

    public static readonly StudyKey Weight =
        new("data.weight", Form.Text, "The table of the weight of one fish in the stock.") { Models = Models.Annual };

    public static readonly StudyKey CatchWeight =
        new("data.catch_weight", Form.Text, "The table of the weight of one fish in the catch.") { Models = Models.Annual };

    public static readonly StudyKey Maturity =
        new("data.maturity", Form.Text, "The table of the share that is mature.") { Models = Models.Annual };

    public static readonly StudyKey NaturalMortality = new(
        "data.natural_mortality",
        Form.Text | Form.Number(0, 10) | Form.ListOf(Form.Number(0, 10)),
        "M per year: a number, a list by age, a table, or an estimator.")
    { Models = Models.Annual };

    public static readonly StudyKey FBeforeSpawning = new(
        "data.f_before_spawning",
        Form.Text | Form.Number(0, 1) | Form.ListOf(Form.Number(0, 1)),
        "The share of the year's F that acts before spawning.")
    { Models = Models.Sam };

    public static readonly StudyKey MBeforeSpawning = new(
        "data.m_before_spawning", FBeforeSpawning.Form, "The share of the year's M that acts before spawning.")
    { Models = Models.Sam };

    public static readonly StudyKey CatchErrors =
        new("data.catch_errors", ErrorKeys.Known, "Tables of what is known of the errors in the catch.") { Models = Models.Sam };

    public static readonly StudyKey LandedShare =
        new("data.landed_share", FBeforeSpawning.Form, "The share of the fish caught that are landed.") { Models = Models.Sam };

    public static readonly StudyKey LandedWeight =
        new("data.landed_weight", Form.Text, "The table of the weight of one fish that is landed.") { Models = Models.Sam };

    public static readonly StudyKey Tags =
        new("data.tags", Form.Text | Form.Off, "The table of tags released and found.") { Models = Models.Sam };

    public static readonly StudyKey PlusGroup = new(
        "data.plus_group", Form.Flag, "Whether the last age is a plus group.", s => s.Stock.HasPlusGroup)
    { Default = true, Models = Models.Sam };

    public static readonly StudyKey MaxAge = new(
        "data.max_age", Form.Whole(1, 9999) | Form.Off, "This age and all older are folded into the plus group.", s => s.Stock.Ages.Last)
    { Models = Models.Fitted };

    public static readonly StudyKey ClosedYears = new(
        "data.closed_years",
        Form.Range | Form.ListOf(Form.Range, Limits.Years) | Form.Off,
        "The years when nothing was caught.",
        s => s.Stock.ClosedYears)
    { Models = Models.Fitted };

    public static readonly StudyKey Encoding =
        new("data.encoding", Form.Text | Form.Off, "The encoding of the files that are not Unicode.");

    public static readonly StudyKey MeanFAges =
        new("data.mean_f_ages", Form.Range, "The ages of mean F.", s => s.Stock.MeanFAges ?? s.Stock.Ages) { Models = Models.Sam };

    public static readonly StudyKey Indices =
        new("data.indices", Form.Text, "The table with a row for each index.") { Models = Models.Fitted };

    public static readonly StudyKey Years =
        new("data.years", Form.Range, "The years to model.", s => s.Stock.Years) { Models = Models.Annual };

    public static readonly StudyKey NumbersUnit =
        new("data.units.numbers", Form.Words(Units.OfNumbers.Keys), "The unit of numbers.", s => s.Units?.Numbers);

    public static readonly StudyKey WeightUnit =
        new("data.units.weight", Form.Words(Units.OfWeight.Keys), "The unit of weight.", s => s.Units?.Weight);

    public static readonly StudyKey MeanOfLast = new(
        "data.fill_biology.mean_of_last",
        Form.Whole(1, Limits.Years),
        "The years whose mean fills the biology of a year with indices only.",
        s => s.BiologyFillYears)
    { Models = Models.Fitted };
}

/// <summary>The keys of a <c>natural_mortality</c> that names an estimator.</summary>
internal static class MortalityKeys
{
    public static readonly StudyKey Estimator = new("data.natural_mortality.estimator", Form.Text, "The estimator of M.");

    public static readonly StudyKey[] Traits =
    [
        .. Enum.GetValues<Trait>().Select(trait =>
            new StudyKey($"data.natural_mortality.{trait.Key()}", Form.Number(new Bounds(double.MinValue)), "An input of the estimator.")),
    ];

    public static readonly StudyKey Unit = new("data.natural_mortality.unit", Form.Words<LengthUnit>(), "The unit of the lengths.");

    public static readonly StudyKey Sample = new("data.natural_mortality.sample", Form.Text, "A sample of length at age.");

    public static readonly StudyKey Growth =
        new("data.natural_mortality.growth", Form.Words("given") | Form.Words<GrowthKind>(), "Which growth curve the estimator takes.");

    public static readonly StudyKey Other =
        new("data.natural_mortality.other", Form.TableOf(Form.Number(0, 10) | Form.Off), "Outside values for the median.");
}
