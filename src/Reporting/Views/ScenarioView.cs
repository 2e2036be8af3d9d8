using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>A scenario that is shown in detail, in the report's units. An exhibit asks only for the parts that its chapter has.</summary>
internal sealed class ScenarioView(string name, ScenarioResults results, Measures measures, ReportChoice choice)
{
    public string Name => name;

    public ScenarioResults Results => results;

    public Measures Measures => measures;

    public ReportChoice Choice => choice;

    /// <summary>Unless the study chooses, those that need no stock-recruit curve.</summary>
    public (Yardstick Kind, string Percent)[] Yardsticks => choice.ReferencePoints is { } words
        ? [.. words.Select(word => ReportChoice.YardstickOf(word) ?? throw new InvalidDataException($"there is no yardstick {word}."))]
        : HasAdvice ? [(Yardstick.History, ""), (Yardstick.Spr, "")] : [(Yardstick.History, "")];

    public Verdict Verdict => results.Verdict;

    public Estimates Fit => Needed(results.Fit);

    public Diagnostics Diagnostics => results.Diagnostics ?? new();

    public Simulation Simulation => Needed(results.Simulation);

    public Advice Advice => Needed(results.Advice);

    public Projection Projection => Needed(Advice.Projection);

    public Forecast Forecast => Needed(results.Forecast);

    public ClosedLoop ClosedLoop => Needed(Advice.ClosedLoop);

    public StockData Data => Needed(results.Basis).Data;

    public Predictions Predicted => Needed(results.Basis?.Predicted);

    public bool HasFit => results.Fit is not null;

    public bool HasAdvice => results.Advice is not null;

    /// <summary>False only in a folder of an earlier release whose inputs cannot be read.</summary>
    public bool HasData => results.Basis is not null;

    /// <summary>Whether another program made the fit.</summary>
    public bool IsImported => Verdict.Model == Verdict.Imported;

    public bool IsFinishedVpa => Verdict.Model == Verdict.FinishedVpa;

    /// <summary>Whether some years lack the oldest ages.</summary>
    public bool PlusGroupChanges => !IsImported && HasData && Data.Weight[^1].Any(double.IsNaN);

    /// <summary>Whether the advice rests on bias-corrected values.</summary>
    public bool IsCorrected => results.Advice?.Current.Values == "bias-corrected";

    public bool Converged => Verdict.Converged;

    public double[] Years => results.Years;

    public double[] Ages => results.Ages;

    public int LastCatchYear => results.LastCatchYear;

    /// <inheritdoc cref="ScenarioResults.Last"/>
    public int Last => results.Last;

    /// <summary>As a study writes it, but without quotes; null if it does not apply, or is not known.</summary>
    public string? Setting(string path) => results.Basis?.Settings.Find(path)?.Trim('"');

    public bool IsJudgedBy(Yardstick kind) => Yardsticks.Any(yardstick => yardstick.Kind == kind);

    public string AgeName(int age) => $"Age {Ages[age]}{(age == Ages.Length - 1 && HasData && Data.PlusGroup ? "+" : "")}";

    public Unit UnitOf(Dimension dimension) => measures.Of(dimension, results.Units);

    public string Label(Quantity quantity) => UnitOf(quantity.Dimension).Label(quantity.Name);

    public Scale Axis(Quantity quantity) =>
        Scale.FromZero(UnitOf(quantity.Dimension).Name is { Length: > 0 } unit ? unit : "catch / biomass");

    /// <summary>Some values of a quantity, in the report's unit.</summary>
    public double[] Scaled(Quantity quantity, double[]? values) => values.Times(UnitOf(quantity.Dimension).Factor);

    public double[] Series(Quantity quantity) => Scaled(quantity, Fit.Series[quantity].Estimate);

    /// <summary>Empty if the refit failed.</summary>
    public double[] Series(Quantity quantity, Refit of) => Scaled(quantity, of.Series?[quantity].Estimate);

    public double[] Se(Quantity quantity) => Scaled(quantity, Fit.Series[quantity].Se);

    public double[] Lower(Quantity quantity) => Scaled(quantity, Fit.Series[quantity].Lower);

    public double[] Upper(Quantity quantity) => Scaled(quantity, Fit.Series[quantity].Upper);

    /// <summary>The estimates, or their bias-corrected values if the advice rests on those.</summary>
    public double[] Advised(Quantity quantity) => IsCorrected ? Scaled(quantity, Fit.Series[quantity].BiasCorrected) : Series(quantity);

    /// <summary>In the last year with catch.</summary>
    public double Latest(Quantity quantity) => Series(quantity).At(Last);

    private static T Needed<T>(T? part)
        where T : class => part ?? throw new InvalidDataException($"the results lack their {typeof(T).Name}.");
}
