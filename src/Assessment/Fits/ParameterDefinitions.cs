using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Fits;

/// <summary>The one definition of each kind of parameter.</summary>
internal static class ParameterDefinitions
{
    private const string NoCorrelation = "Set model.f_correlation = \"none\".";
    private const string NoAutocorrelation = "Set model.recruitment_autocorrelation = false, or change model.recruitment.";
    private const string NotModelled = "Give the table as it was measured, or do not model it.";
    private const double Largest = Parameter.LargestCorrelation;

    private static readonly ParameterBoundary NearZero = new(new(Math.Log(0.05), Math.Log(Parameter.SmallestSd)), "0");

    private static readonly ParameterDefinition[] ByKind = [.. Enum.GetValues<ParameterKind>().Select(Define)];

    public static IReadOnlyList<ParameterDefinition> All => ByKind;

    public static ParameterDefinition Of(ParameterKind kind) => ByKind[(int)kind];

#pragma warning disable CS8524 // With no arm for the rest, a new kind does not compile until it is defined.
    private static ParameterDefinition Define(ParameterKind kind) => kind switch
#pragma warning restore CS8524
    {
        ParameterKind.Q => new(
            "q", Subscript.Index, name =>
                $"Give the index more years, set its use = false, or fix \"{name}\" in model.fixed.", Start: 0, Information: 0.5)
        {
            Models = Models.Fitted,
        },
        ParameterKind.Power => new("power", Subscript.Index, _ => "Set the index's power = 1.", Start: 0, Information: 2)
        {
            Models = Models.Fitted,
            Lower = new(NearZero.Search, "0: the index does not rise with abundance", "Set the index's power = 1, or its use = false."),
        },
        ParameterKind.FSd => SdOfAges("f_sd", start: 0.3, information: 0.8) with { IsOfFleet = true },
        ParameterKind.NSd => SdOfAges("n_sd", start: 0.25, information: 0.15),
        ParameterKind.CatchSd => SdOfAges("catch_sd", start: 0.4, information: 0.7) with { IsOfFleet = true },
        ParameterKind.IndexSd => SdOfAges("index_sd", start: 0.4, information: 1.2) with
        {
            Subscript = Subscript.SdGroup,
            Cure = name => $"Give the index the sd_group of another, or fix it, as in model.fixed = {{ \"{name}\" = 0.2 }}.",
            Models = Models.Fitted,
            TiesWith = ParameterKind.CatchSd,
        },
        ParameterKind.Alpha => new("alpha", Subscript.None, FixOrWalk, Start: 0, Information: 1.5),
        ParameterKind.Beta => new("beta", Subscript.None, FixOrWalk, Start: Math.Log(0.5), Information: 1)
        {
            Fixable = (new Bounds(0), "Write 0 for no density dependence."),
            Lower = new(
                Search: null, "0: recruitment shows no density dependence",
                "Set model.fixed = { beta = 0 }, or model.recruitment = \"random-walk\"."),
            Upper = new(
                Search: null, "infinity: recruitment does not depend on SSB, and only alpha / beta has a meaning",
                "Set model.recruitment = \"random-walk\"."),
        },
        ParameterKind.OfCurve => new("", Subscript.ModelName, FixOrWalk, Start: 0, Information: 2)
        {
            Lower = NearZero,
            Upper = new(Search: null, "infinity"),
        },
        ParameterKind.FCorrelation => FCorrelation(LinkFunction.Logit, start: 0.8, information: 4) with
        {
            Fixable = (Bounds.Above(0, Largest), "For 0, set model.f_correlation = \"none\"."),
            Lower = new(Beyond(LinkFunction.Logit, 0.02, 1e-8), "0: F changes independently at each age", NoCorrelation),
        },
        ParameterKind.SignedFCorrelation => FCorrelation(LinkFunction.Atanh, start: 0.7, information: 30) with
        {
            Fixable = (new Bounds(-Largest, Largest), "Correct the value."),
            Lower = new(Search: null, "its lowest: F changes in opposite ways at different ages", NoCorrelation),
        },
        ParameterKind.RecruitmentAutocorrelation => new(
            "recruitment_autocorrelation", Subscript.None, _ =>
                "Set model.recruitment_autocorrelation = false.", Start: 0, Information: 0.7)
        {
            Link = LinkFunction.Atanh,
            Fixable = (new Bounds(-Largest, Largest), "Correct the value."),
            Lower = new(Beyond(LinkFunction.Atanh, -0.995, -Largest), "-1", NoAutocorrelation),
            Upper = new(Beyond(LinkFunction.Atanh, 0.995, Largest), "1", NoAutocorrelation),
        },
        ParameterKind.TerminalF => OfVpa(
            "terminal_f",
            Subscript.Age,
            name => $"If it is large, raise model.lambda. If it is small, add an index of that cohort, or fix \"{name}\" in model.fixed."),
        ParameterKind.TerminalMultiplier => OfVpa(
            "terminal_multiplier",
            Subscript.None,
            name => $"If it is large, raise model.lambda. If it is small, add an index of recent years, or fix \"{name}\" in model.fixed."),
        ParameterKind.Recruits =>
            OfVpa("recruits", Subscript.Year, name => $"End data.years at the last catch, or fix \"{name}\" in model.fixed."),
        ParameterKind.CatchScale => new("catch_scale", Subscript.ModelGroup, TieOrFix, Start: 0, Information: 15),
        ParameterKind.CatchGap => Gap("catch_gap", Subscript.Age) with { IsOfFleet = true },
        ParameterKind.IndexGap => Gap("index_gap", Subscript.Index),
        ParameterKind.CatchLinkScale => LinkScale("catch_link_scale", Subscript.ModelGroup) with { IsOfFleet = true },
        ParameterKind.IndexLinkScale => LinkScale("index_link_scale", Subscript.SdGroup),
        ParameterKind.CatchLinkPower => LinkPower("catch_link_power", Subscript.ModelGroup) with { IsOfFleet = true },
        ParameterKind.IndexLinkPower => LinkPower("index_link_power", Subscript.SdGroup),
        ParameterKind.Break => new("beta", Subscript.None, FixOrWalk, Start: 0, Information: 10)
        {
            Lower = new(Search: null, "0: recruitment does not depend on SSB", "Set model.recruitment = \"constant\"."),
            Upper = new(
                Search: null, "infinity: the curve does not level off within the SSB seen",
                "Fix beta in model.fixed, as at the highest SSB, or base the advice on F%SPR."),
        },
        ParameterKind.MeanRecruits => new("mean_recruits", Subscript.ModelGroup, FixOrWalk, Start: 0, Information: 1.5),
        ParameterKind.CatchLoading => Loading("catch_loading", Subscript.ModelGroup) with { IsOfFleet = true },
        ParameterKind.IndexLoading => Loading("index_loading", Subscript.Survey),
        ParameterKind.CatchTotalSd => Sd("catch_total_sd", Subscript.None, start: 0.2, information: 1) with { IsOfFleet = true },
        ParameterKind.IndexTotalSd => Sd("index_total_sd", Subscript.Survey, start: 0.3, information: 1),
        ParameterKind.ExtraSd => new("extra_sd", Subscript.ModelGroup, TieOrFix, Start: 0, Information: 1)
        {
            Lower = NearZero,
            ShapesErrors = true,
        },
        ParameterKind.InitialN => new("initial_n", Subscript.Age, TieOrFix, Start: 0, Information: 8),
        ParameterKind.InitialF => new("initial_f", Subscript.ModelGroup, TieOrFix, Start: 0, Information: 8) { IsOfFleet = true },
        ParameterKind.SeparableDrift => Unbounded("f_drift", Subscript.ModelGroup, information: 10),
        ParameterKind.SeparableCarry => new("f_carry", Subscript.ModelGroup, TieOrFix, Start: 1, Information: 1)
        {
            Link = LinkFunction.Atanh,
            Fixable = (new Bounds(-Largest, Largest), "Correct the value."),
            Upper = new(Beyond(LinkFunction.Atanh, 0.998, Largest), "1: a random walk"),
        },
        ParameterKind.SeparableSd => Sd("f_separable_sd", Subscript.ModelGroup, start: 0.25, information: 1),
        ParameterKind.TagSurvival => Share("tag_survival", information: 0.3, "1: no tag is lost"),
        ParameterKind.TagDispersion => Share("tag_dispersion", information: 0.03, "1: the recaptures vary no more than Poisson counts"),
        ParameterKind.BiologyLink => new("biology_link", Subscript.ModelGroup, TieOrFix, Start: 2, Information: 0.05)
        {
            Lower = new(Beyond(LinkFunction.Log, 0.02, 1e-8), "0"),
            Upper = new(Beyond(LinkFunction.Log, 1e6, 1e10), "infinity: the table does not change from year to year"),
        },
        ParameterKind.BiologySd => Sd("biology_sd", Subscript.ModelGroup, start: 0.4, information: 0.5) with
        {
            Lower = new(Beyond(LinkFunction.Log, 0.005, Parameter.SmallestSd), "0: the table does not vary", NotModelled),
        },
        ParameterKind.BiologyMean => Unbounded("biology_mean", Subscript.ModelGroup, information: 1),

        // Beside a smooth process even an SD of 0.0001 matters, so its boundary lies further out than the others'.
        ParameterKind.BiologyError => new("biology_error", Subscript.ModelGroup, TieOrFix, Start: Math.Log(0.08), Information: 0.5)
        {
            Lower = new(Beyond(LinkFunction.Log, 0.002, 3e-7), "0: the table is exact, as a smoothed one would be", NotModelled),
        },
        ParameterKind.MaturityPrecision => new("maturity_precision", Subscript.None, TieOrFix, Start: -1, Information: 0.2)
        {
            Link = LinkFunction.LogitOfThousand,
            Fixable = (Bounds.Above(0, 1000) with { ExcludesHighest = true }, "Correct the value."),
            Upper = new(new(Plateau: 3, Limit: 20), "1,000: the table is as exact as it can be, as a smoothed one would be", NotModelled),
        },
    };

    private static string FixOrWalk(string name) => $"Fix {name} in model.fixed, or set model.recruitment = \"random-walk\".";

    private static string TieOrFix(string name) => $"Tie \"{name}\" to another of its kind in model.tied, or fix it in model.fixed.";

    private static Boundary Beyond(LinkFunction link, double near, double limit) => new(link.Of(near), link.Of(limit));

    private static ParameterDefinition SdOfAges(string key, double start, double information) => new(
        key,
        Subscript.ModelGroup,
        name => $"Merge its ages with a neighbouring group in model.{key}, or fix it, as in model.fixed = {{ \"{name}\" = 0.01 }}.",
        Math.Log(start),
        information)
    {
        IsSd = true,
        Fixable = (new Bounds(Parameter.SmallestSd, 100), "Write 0.01 for an error that is all but absent."),
        Lower = NearZero,
    };

    private static ParameterDefinition FCorrelation(LinkFunction link, double start, double information) => new(
        "f_correlation", Subscript.None, _ =>
            "Fix f_correlation in model.fixed, or set model.f_correlation = \"none\".", link.Of(start), information)
    {
        Link = link,
        IsOfFleet = true,
        ShapesErrors = true,
        Upper = new(Beyond(link, 0.995, Largest), "1: F changes in step at all ages", "Set model.fixed = { f_correlation = 0.999 }."),
    };

    private static ParameterDefinition Sd(string key, Subscript subscript, double start, double information) =>
        SdOfAges(key, start, information) with { Subscript = subscript, Cure = TieOrFix };

    private static ParameterDefinition Unbounded(string key, Subscript subscript, double information) =>
        new(key, subscript, TieOrFix, Start: 0, information)
        {
            Link = LinkFunction.Identity,
            Fixable = (new Bounds(-100, 100), "Correct the value."),
        };

    private static ParameterDefinition Loading(string key, Subscript subscript) => Unbounded(key, subscript, information: 0.5) with
    {
        Lower = new(new(Plateau: -9, Limit: -10), "-10: two ages err in step"),
        Upper = new(new(Plateau: 9, Limit: 10), "10: two ages err in step"),
        TiesWith = ParameterKind.CatchLoading,
        ShapesErrors = true,
    };

    private static ParameterDefinition Share(string key, double information, string atOne) =>
        new(key, Subscript.ModelGroup, TieOrFix, Start: 0, information)
        {
            Link = LinkFunction.Logit,
            Fixable = (Bounds.Above(0, Largest), "Give it as a proportion."),
            Upper = new(Beyond(LinkFunction.Logit, 0.99, Largest), atOne),
        };

    /// <summary>The VPA has a search of its own.</summary>
    private static ParameterDefinition OfVpa(string key, Subscript subscript, Func<string, string> cure) =>
        new(key, subscript, cure, Start: double.NaN, Information: double.NaN) { Models = Models.Vpa };

    private static ParameterDefinition Gap(string key, Subscript subscript) => new(key, subscript, TieOrFix, Start: 0, Information: 0.2)
    {
        Lower = new(Beyond(LinkFunction.Log, 0.005, 1e-5), "0"),
        Upper = new(Beyond(LinkFunction.Log, 6, 40), "infinity: the errors do not correlate with those of the age before"),
        TiesWith = ParameterKind.CatchGap,
        ShapesErrors = true,
    };

    /// <summary>It is a CV², and takes the place of an SD.</summary>
    private static ParameterDefinition LinkScale(string key, Subscript subscript) =>
        new(key, subscript, TieOrFix, Start: 2 * Math.Log(0.4), Information: 0.2)
        {
            Lower = new(new(2 * Math.Log(0.02), 2 * Math.Log(1e-3)), "0"),
            TiesWith = ParameterKind.CatchSd,
            ShapesErrors = true,
        };

    private static ParameterDefinition LinkPower(string key, Subscript subscript) =>
        new(key, subscript, TieOrFix, Start: 0, Information: 0.2)
        {
            Lower = NearZero,
            TiesWith = ParameterKind.CatchLinkPower,
            ShapesErrors = true,
        };
}
