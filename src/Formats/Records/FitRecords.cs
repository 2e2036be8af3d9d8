using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Records;

/// <summary>Turns what a study found into the records of the results. This file has the scenario as a whole, and its fit.</summary>
internal static class FitRecords
{
    public static Results.ScenarioResults Of(ScenarioResult result)
    {
        Scenario scenario = result.Scenario;
        var results = new Results.ScenarioResults(
            scenario.Title,
            VerdictOf(result),
            Of(scenario.Units),
            scenario.Stock.Ages.Numbers(),
            scenario.Stock.Years.Numbers(),
            scenario.Stock.LastCatchYear,
            result.Fit is { } fit ? Of(scenario, fit) : null,
            new DiagnosticRecords(result).All(),
            SimulationRecords.Of(result),
            result.Advice is { } advice ? new AdviceRecords(result, advice).All() : null,
            ForecastRecords.Of(result));
        return results with { Basis = BasisRecords.Of(scenario, result.Fit?.Estimates(), results.Advice) };
    }

    public static Results.Verdict VerdictOf(ScenarioResult result)
    {
        ModelSettings model = result.Scenario.Model;
        Penalty? penalty = result.Fit?.Penalty;
        IEnumerable<Check> checks = result.Scenario.Fitted is null ? [] : Checks.Of(result, kind => kind.Key());
        return new(
            result.Converged,
            result.Failure,
            result.Fit?.Nll ?? double.NaN,
            result.Fit?.Aic ?? double.NaN,
            WordFor(model),
            [.. result.Warnings().Select(Of)],
            result.Scenario.Notices,
            [.. checks.Select(Of)],
            Lambda: model is VpaSettings ? penalty?.Lambda ?? double.NaN : null,
            Objective: model is VpaSettings ? penalty?.Objective ?? double.NaN : null);
    }

    public static string WordFor(ModelSettings model) => model.Kind == Models.Imported ? Results.Verdict.Imported : model.Kind.Word();

    public static Results.Units Of(Units? units) => units is null ? Results.Units.Unstated : new(
        units.Numbers,
        units.Weight,
        units.Biomass,
        Fish: Math.Pow(10, Units.OfNumbers[units.Numbers]),
        Grams: Math.Pow(10, Units.OfWeight[units.Weight]));

    /// <summary>What a refit that failed would have been told as a scenario's own fit.</summary>
    public static Results.Warning[]? DiagnosisOf(Warning[] diagnosis) => diagnosis is [] ? null : [.. diagnosis.Select(Of)];

    public static Results.Keyed<Results.Quantity, Results.Series> Of(Series[] all) =>
        Enum.GetValues<SeriesKind>().ByQuantity(all.Select(Of));

    public static string[] ParameterNames(Scenario scenario, Fit fit) =>
        [.. fit.Parameters.Select(p => scenario.Fitted!.NameOf(p.Parameter))];

    private static Results.Series Of(Series series) =>
        new(series.Estimate, series.Se, series.Lower(), series.Upper(), series.BiasCorrected);

    private static Results.Warning Of(Warning warning) => new(warning.Kind, warning.Parameter, warning.Problem, warning.Cure);

    private static Results.CheckLine Of(Check check) => new(
        check.Name,
        check.Subject,
        check.Value,
        check.Lowest ?? double.NaN,
        check.Highest ?? double.NaN,
        check.Passes ? Results.CheckLine.Pass : Results.CheckLine.Warn);

    private static Results.Estimates Of(Scenario scenario, Fit fit)
    {
        string[] names = ParameterNames(scenario, fit);
        int[] correlated = fit.ParametersWithErrors();
        return new(
            new(fit.Convergence.LargestGradient, fit.Convergence.PositiveDefinite, fit.Convergence.Restarts, fit.EstimatedParameters),
            names.With(
                fit.Parameters.Select(p => new Results.ParameterEstimate(p.Status.Word(), p.Estimate, p.Se, p.Lower, p.Upper, p.Gradient))),
            new([.. correlated.Select(i => names[i])], [.. correlated.Select(i => correlated.Each(j => fit.Correlation[i][j]))]),
            fit.Landings is { } landings
                ? new([.. Of(fit.Series).Select(one => (one.Key, one.Value)), (Results.Quantity.Landings, Of(landings))]) : Of(fit.Series),
            scenario.Stock.WithoutAbsentAges(fit.Numbers).Matrix(),
            scenario.Stock.WithoutAbsentAges(fit.F).Matrix(),
            scenario.FleetNames.IfAny(fit.Fleets.Zip(fit.Further.FleetF, (fleet, f) =>
                new Results.FleetEstimates(
                    new([(Results.Quantity.MeanF, Of(fleet.MeanF)), (Results.Quantity.Catch, Of(fleet.Catch))]), f.Matrix()))),
            fit.Further.Biology.Select(one => one.Table.Key()).IfAny(fit.Further.Biology.Select(one => one.Values.Matrix())));
    }
}
