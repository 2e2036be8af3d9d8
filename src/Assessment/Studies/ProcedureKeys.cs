using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of a <c>[closed_loop.procedure.NAME]</c>.</summary>
internal static class ProcedureKeys
{
    /// <summary>A catch is the same number in every replicate and year, so it can name nothing that is estimated.</summary>
    public static readonly Form.AmountForm OfCatch = PolicyKeys.OfCatch with { Names = [Amount.ReportedCatch] };

    public static readonly RuleParameter[] Parameters =
        [.. HarvestRule.All.SelectMany(rule => rule.Parameters).Concat(CatchLimits.Parameters).DistinctBy(parameter => parameter.Key)];

    public static readonly StudyKey Procedure = new("closed_loop.procedure.NAME", Form.Off, "A way to turn data into a catch.");

    public static readonly StudyKey Rule = Own(
        "rule", Form.Words(HarvestRule.All.Select(rule => rule.Key)), "The shape of its rule.", (named, _) => named.Procedure.Rule.Key);

    public static readonly StudyKey[] Values =
    [
        .. Parameters.Select(parameter => Own(parameter.Key, FormOf(parameter), parameter.Meaning, (named, _) =>
            named.Procedure.Find(parameter) is { } amount ? Plain(amount, parameter) : null)),
    ];

    public static readonly StudyKey Interval =
        Own(
            "interval",
            PolicyKeys.Interval.Form,
            "The years from one decision to the next.",
            (named, _) => named.Procedure.Every) with
        { Default = 1 };

    public static readonly StudyKey FreeBelowTrigger = Own(
        "free_below_trigger",
        Form.Flag,
        "Whether the limits on change and the floor are suspended below the trigger.",
        (named, _) => named.Procedure.IsFreeBelowTrigger) with
    { Default = false };

    public static readonly StudyKey Indices = Own(
        "indices",
        Form.Text | Form.ListOf(Form.Text, Limits.Indices),
        "The indices that its rule reads.",
        (named, s) => named.Procedure.Indices is [] ? null : Array.ConvertAll(named.Procedure.Indices, k => s.IndexNames[k]));

    public static readonly StudyKey ReferenceYears = Own(
        "reference_years", Form.Range, "The real years whose mean each of those is divided by.", (named, _) =>
            named.Procedure.ReferenceYears);

    public static readonly StudyKey Shares = new(
        $"{Procedure.Path}.shares", PolicyKeys.Shares.Form, "Each fleet's share of the catch. They sum to 1.");

    public static readonly StudyKey Assessment = Own(
        "assessment",
        Form.Text | Form.Flag,
        "The scenario whose model is refitted, or false for perfect knowledge.",
        (named, _) => named.Procedure.Rule is StockRule ? named.Assessor?.Name ?? (object)false : null);

    public static readonly StudyKey ShortCut = Own(
        "short_cut", Form.Flag, "Whether errors like the assessment's stand in for it.", (named, _) =>
            named.Assessor is null ? null : named.IsShortCut) with
    { Default = false };

    public static readonly StudyKey Lag = Own(
        "lag",
        Form.Whole(1, 5),
        "With lag = 2, the catch of 2030 is set from the data up to 2028.",
        (named, _) => ReadsData(named) ? named.Procedure.Lag : null) with
    { Default = 2 };

    public static readonly StudyKey FresherIndices = Own(
        "fresher_indices",
        Form.Flag,
        "Whether an assessment has the indices of one year more than the catch.",
        (named, _) => named.Assessor is null ? null : named.Procedure.HasFresherIndices) with
    { Default = false };

    public static readonly StudyKey Fallback = Own(
        "fallback",
        Form.Number(0, 2),
        "It is the multiple of last year's advice when an assessment fails: 0 closes the fishery.",
        (named, _) => ReadsData(named) ? named.Procedure.Fallback : null) with
    { Default = 1.0 };

    public static readonly StudyKey Grid = new($"{Procedure.Path}.grid", Form.Off, "Other values of its parameters, all crossed.");

    public static readonly StudyKey Axis = new(
        $"{Grid.Path}.NAME", Form.ListOf(Form.Number(0, OfCatch.Most) | Form.Text, Limits.GridCells) | Form.Off,
        "The values of one parameter.");

    public static readonly StudyKey From = OfAxis("from", Form.Number(0, OfCatch.Most), "The first value.");

    public static readonly StudyKey To = OfAxis("to", Form.Number(0, OfCatch.Most), "The last value.");

    public static readonly StudyKey By = OfAxis("by", Form.Number(Bounds.Above(0)), "The step between values.");

    public static readonly StudyKey Of = OfAxis("of", Form.Text, "The reference point of which the values are multiples.");

    public static readonly StudyKey Tune = new($"{Procedure.Path}.tune", Form.Off, "The risk that it is tuned to.");

    public static readonly StudyKey RiskMax = Own(
        "tune.risk_max", Form.Number(0.001, 0.999), "It is the highest yearly risk, as a proportion: 0.05, not 5.", (named, _) =>
            named.Goal?.RiskMax) with
    { Default = TuningGoal.Usual };

    public static readonly StudyKey TunedPeriod =
        Own(
            "tune.period",
            Form.Text,
            "The period in which that must hold.",
            (named, _) => named.Goal?.Period) with
        { Default = ClosedLoopSettings.AllYears };

    public static readonly StudyKey TunedLevel =
        Own(
            "tune.level",
            Form.Text,
            "The level that the risk is of.",
            (named, _) => named.Goal?.Level) with
        { Default = ClosedLoopSettings.OfRisk };

    public static readonly StudyKey TuningReplicates = Own(
        "tune.replicates", Form.Whole(2, Limits.SimulationReplicates), "The number of replicates in the search.", (named, _) =>
            named.Goal?.Replicates) with
    { Default = 1000 };

    public static StudyKey KeyOf(RuleParameter parameter) => Values.Single(key => key.Name == parameter.Key);

    /// <summary>As its key's form takes it.</summary>
    public static object Plain(Amount amount, RuleParameter parameter) =>
        parameter.Quantity >= RuleQuantity.Number && amount.Of is null ? amount.Times : amount;

    private static bool ReadsData(NamedProcedure named) => named.Assessor is not null || named.Procedure.Indices is not [];

    private static Form FormOf(RuleParameter parameter) => parameter.Quantity switch
    {
        RuleQuantity.F => PolicyKeys.OfF,
        RuleQuantity.Ssb => PolicyKeys.OfSsb,
        RuleQuantity.Catch => OfCatch,
        _ => new Form.NumberForm(parameter.Bounds, IsWhole: parameter.Quantity == RuleQuantity.Whole),
    };

    private static StudyKey OfAxis(string name, Form form, string meaning) => new($"{Axis.Path}.{name}", form, meaning);

    private static StudyKey Own(string name, Form form, string meaning, Func<NamedProcedure, Scenario, object?> valueOf) => new(
        $"{Procedure.Path}.{name}", form, meaning, s =>
            s.ClosedLoop?.Procedures.Select(named => new NamedValue(named.Name, valueOf(named, s))));
}
