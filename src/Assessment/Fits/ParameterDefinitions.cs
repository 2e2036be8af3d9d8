using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Fits;

/// <summary>The one definition of each kind of parameter.</summary>
internal static class ParameterDefinitions
{
    private const string NoCorrelation = "Set model.f_correlation = \"none\".";
    private const string NoAutocorrelation = "Set model.recruitment_autocorrelation = false, or change model.recruitment.";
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
        ParameterKind.FSd => SdOfAges("f_sd", start: 0.3, information: 0.8),
        ParameterKind.NSd => SdOfAges("n_sd", start: 0.25, information: 0.15),
        ParameterKind.CatchSd => SdOfAges("catch_sd", start: 0.4, information: 0.7),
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
        ParameterKind.OfCurve => new("", Subscript.ModelName, FixOrWalk, Start: 0, Information: 2) { Lower = NearZero },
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
        ParameterKind.Recruits =>
            OfVpa("recruits", Subscript.Year, name => $"End data.years at the last catch, or fix \"{name}\" in model.fixed."),
        ParameterKind.CatchScale => new("catch_scale", Subscript.ModelGroup, TieOrFix, Start: 0, Information: 15),
        ParameterKind.CatchGap => Gap("catch_gap", Subscript.Age),
        ParameterKind.IndexGap => Gap("index_gap", Subscript.Index),
        ParameterKind.CatchLinkScale => LinkScale("catch_link_scale", Subscript.ModelGroup),
        ParameterKind.IndexLinkScale => LinkScale("index_link_scale", Subscript.SdGroup),
        ParameterKind.CatchLinkPower => LinkPower("catch_link_power", Subscript.ModelGroup),
        ParameterKind.IndexLinkPower => LinkPower("index_link_power", Subscript.SdGroup),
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
        Upper = new(Beyond(link, 0.995, Largest), "1: F changes in step at all ages", "Set model.fixed = { f_correlation = 0.999 }."),
    };

    /// <summary>The VPA has a search of its own.</summary>
    private static ParameterDefinition OfVpa(string key, Subscript subscript, Func<string, string> cure) =>
        new(key, subscript, cure, Start: double.NaN, Information: double.NaN) { Models = Models.Vpa };

    private static ParameterDefinition Gap(string key, Subscript subscript) => new(key, subscript, TieOrFix, Start: 0, Information: 0.2)
    {
        Lower = new(Beyond(LinkFunction.Log, 0.005, 1e-5), "0"),
        Upper = new(Beyond(LinkFunction.Log, 6, 40), "infinity: the errors do not correlate with those of the age before"),
        TiesWith = ParameterKind.CatchGap,
    };

    /// <summary>It is a CV², and takes the place of an SD.</summary>
    private static ParameterDefinition LinkScale(string key, Subscript subscript) =>
        new(key, subscript, TieOrFix, Start: 2 * Math.Log(0.4), Information: 0.2)
        {
            Lower = new(new(2 * Math.Log(0.02), 2 * Math.Log(1e-3)), "0"),
            TiesWith = ParameterKind.CatchSd,
        };

    private static ParameterDefinition LinkPower(string key, Subscript subscript) =>
        new(key, subscript, TieOrFix, Start: 0, Information: 0.2) { Lower = NearZero, TiesWith = ParameterKind.CatchLinkPower };
}
