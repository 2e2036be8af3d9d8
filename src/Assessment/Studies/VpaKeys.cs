using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[model]</c> that choose a VPA's terminal F, its plus group and its objective.</summary>
internal static class VpaKeys
{
    public const string OnParameters = "parameters", OnAges = "ages";

    private static readonly Form Ages = Form.Range | Form.ListOf(Form.Range, Limits.Ages) | Form.Off;

    public static readonly StudyKey Rule = Key(
        "terminal_rule", Form.Words<TerminalRule>(), "How F in the last year with catch is found.", (vpa, _) => vpa.Rule.Word())
        with
    { Default = TerminalRule.AllAges.Word() };

    public static readonly StudyKey ReferenceYears = Key(
        "reference_years",
        Form.Range | Form.ListOf(Form.Range, Limits.Years),
        "The earlier years whose F, or selectivity, the last year takes.",
        (vpa, stock) => vpa.UsesReferenceYears ? Runs(vpa.ReferenceYears(stock)) : null);

    public static readonly StudyKey Alpha = Key(
        "alpha", Form.Number(0.1, 10), "The plus group's F over that of the age below.", (vpa, _) => vpa.Alpha) with
    { Default = 1.0 };

    public static readonly StudyKey Selectivity = Key(
        "selectivity",
        Form.ListOf(Form.Number(1e-6, 1000), Limits.Ages),
        "The last year's selectivity at each age. Every age was caught, so none can be 0.",
        (vpa, _) => vpa.Rule == TerminalRule.GivenSelectivity ? vpa.Selectivity : null);

    public static readonly StudyKey Scale = Key(
        "selectivity_scale",
        Form.Words<SelectivityScale>(),
        "What F at age is divided by to give the updated selectivity.",
        (vpa, _) => vpa.Rule == TerminalRule.SelectivityUpdate ? vpa.Scale.Word() : null) with
    { Default = SelectivityScale.Largest.Word() };

    public static readonly StudyKey Average = Key(
        "selectivity_average",
        Form.Words<SelectivityAverage>(),
        "Whether each reference year's F is scaled before the mean is taken, or only the mean is.",
        (vpa, _) => vpa.Rule == TerminalRule.SelectivityUpdate ? vpa.Average.Word() : null) with
    { Default = SelectivityAverage.MeanOfRatios.Word() };

    public static readonly StudyKey Term = Key(
        "index_term", Form.Words<IndexTerm>(), "How the indices enter the objective.", (vpa, _) => vpa.IsTuned ? vpa.Term.Word() : null)
        with
    { Default = IndexTerm.Likelihood.Word() };

    public static readonly StudyKey Penalty = Key(
        "penalty",
        Form.Words(OnParameters, OnAges),
        "Whether the squares of the parameters are penalised, or those of terminal F at some ages.",
        (vpa, _) => !vpa.IsTuned ? null : vpa.Penalty is null ? OnParameters : OnAges);

    public static readonly StudyKey PenaltyAges = Key(
        "penalty_ages",
        Ages,
        "The ages of a penalty that is not split by eta.",
        (vpa, stock) => vpa.Penalty is { Eta: null } penalty ? Runs(penalty.OthersIn(stock)) : null);

    public static readonly StudyKey Eta = Key(
        "eta",
        Form.Number(0, 1) | Form.Off,
        "The weight of eta_ages in the penalty. The others have 1 − eta.",
        (vpa, _) => vpa.Penalty?.Eta);

    public static readonly StudyKey EtaAges = Key(
        "eta_ages",
        Ages,
        "The ages that have the weight eta.",
        (vpa, _) => vpa.Penalty is { Eta: not null } own ? Runs(own.EtaAges) : null);

    public static readonly StudyKey OtherAges = Key(
        "other_ages",
        Ages,
        "The ages that have the weight 1 − eta.",
        (vpa, stock) => vpa.Penalty is { Eta: not null } penalty ? Runs(penalty.OthersIn(stock)) : null);

    public static readonly StudyKey Rise = Key(
        "plus_group_rise",
        Form.Words<PlusGroupRise>(),
        "How the year before a rise in the age of the plus group is calculated.",
        (vpa, stock) => stock.PlusGroupRisesIn(stock.Years) ? vpa.Rise.Word() : null) with
    { Default = PlusGroupRise.Shared.Word() };

    private static StudyKey Key(string name, Form form, string meaning, Func<VpaSettings, Stock, object?> valueIn) =>
        new($"model.{name}", form, meaning, s => valueIn((VpaSettings)s.Model, s.Stock)) { Models = Models.Vpa };

    private static Interval[] Runs(int[] values) => [.. Interval.Runs(values)];
}
