using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Reporting.Drawing;

namespace ChubMackerel.Reporting.Results;

/// <summary>A scenario that is shown in detail: its data, and its results in the report's units.</summary>
/// <param name="settings">The scenario's settings in words.</param>
internal sealed class ScenarioView(Scenario scenario, Node results, string[] settings, Measures measures)
{
    public Scenario Scenario => scenario;

    public string Name => scenario.Name;

    public Stock Stock => scenario.Stock;

    public string[] Settings => settings;

    public Measures Measures => measures;

    public bool HasFit => results["series"].Exists;

    /// <summary>Whether another program made the fit.</summary>
    public bool IsImported => scenario.Fitted is null;

    public bool HasAdvice => results["reference_points"].Exists;

    /// <summary>Whether the advice rests on bias-corrected values.</summary>
    public bool IsCorrected => results["current"]["values"].Text == "bias-corrected";

    /// <summary>Whether MSY rests on a hockey stick whose break the data do not place.</summary>
    public bool IsBreakUnplaced => results["stock_recruit"]["break_unplaced"].Flag;

    /// <summary>Whether the search minimised a penalised objective, which then stands for the nll in jitter and profiles.</summary>
    public bool IsPenalised => results["objective"].Exists;

    public bool Converged => results["converged"].Flag;

    public double[] Years { get; } = results["years"].Numbers();

    public double[] Ages { get; } = results["ages"].Numbers();

    public int LastCatchYear { get; } = scenario.Stock.LastCatchYear;

    /// <summary>The position of the last year with catch.</summary>
    public int Last => LastCatchYear - Stock.Years.First;

    public Estimates Estimates =>
        field ??= new([.. (scenario.Fitted?.Model.Parameters(Stock) ?? []).Select(ValueOf)], Table("numbers"), Table("f"));

    /// <summary>They follow from the estimates, so the fits are shown whether or not the study asked for residuals.</summary>
    public Residuals Residuals => field ??= scenario.Fitted!.Model.ResidualsOf(Stock, Estimates);

    public Node this[string key] => results[key];

    public string AgeName(int age) => $"Age {Stock.Ages.First + age}{(age == Ages.Length - 1 && Stock.HasPlusGroup ? "+" : "")}";

    public Unit UnitOf(Dimension dimension) => measures.Of(dimension, scenario.Units);

    public string Label(Quantity quantity) => UnitOf(quantity.Dimension).Label(quantity.Name);

    public Scale Axis(Quantity quantity) =>
        Scale.FromZero(UnitOf(quantity.Dimension).Name is { Length: > 0 } unit ? unit : "catch / biomass");

    /// <param name="of">A refit, or else the scenario's own fit.</param>
    public double[] Series(Quantity quantity, string part = "estimate", Node? of = null) =>
        (of ?? results)["series"][quantity.Key][part].Numbers(UnitOf(quantity.Dimension).Factor);

    /// <summary>The estimates, or their bias-corrected values if the advice rests on those.</summary>
    public double[] Advised(Quantity quantity) => Series(quantity, IsCorrected ? "bias_corrected" : "estimate");

    /// <summary>In the last year with catch.</summary>
    public double Latest(Quantity quantity, string part = "estimate") =>
        results["series"][quantity.Key][part][Last].Number * UnitOf(quantity.Dimension).Factor;

    private AgeYearTable Table(string key) => new(Ages.Length, Years.Length, [.. results[key].Rows().SelectMany(row => row)]);

    private ParameterValue ValueOf(Parameter parameter) =>
        new(parameter, results["parameters"][scenario.Fitted!.NameOf(parameter)]["estimate"].Number);
}
