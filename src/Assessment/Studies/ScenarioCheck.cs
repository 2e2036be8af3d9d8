using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// The check that a silo makes of a scenario sent to it: first its sizes and shapes, and then each setting against its key. The readers
/// make the same checks first, and with better messages, because they know files and lines.
/// </summary>
internal static class ScenarioCheck
{
    /// <summary>The first thing that is wrong, or null.</summary>
    public static string? Problem(Scenario? scenario) =>
        (scenario?.Model is SynthesisSettings ? ImportCheck.Problem(scenario) : ProblemOfShape(scenario)) ?? ProblemOfSettings(scenario!)
        ?? VpaCheck.Conflicts(scenario!).FirstOrDefault()?.Problem.TrimEnd('.');

    private static string? ProblemOfSettings(Scenario scenario) => (
        from key in StudyKeys.All
        from setting in key.In(scenario)
        where !key.Form.Allows(setting.Value)
        select $"its {key.Path} is not valid").FirstOrDefault();

    private static string? ProblemOfShape(Scenario? scenario)
    {
        if (scenario is not
            { Stock: { Ages: var ages, Years: var years, Indices: { } indices } stock, Model: AnnualModel model, Notices: not null })
        {
            return "a scenario is incomplete";
        }

        if (ages.First is < 0 or > 999 || years.First is < 0 or > 9999) return "its first age or year is out of range";
        if (ages.Count is < Limits.FewestAges or > Limits.Ages || years.Count is < Limits.FewestYears or > Limits.Years
            || indices.Length > Limits.Indices
            || Limits.BandEntriesOf(ages.Count, years.Count, ages.First) > Limits.BandEntries)
        {
            return "its ages, years or indices are beyond the limits";
        }

        if (!SamCheck.AreValidSources(scenario, Holds)
            || stock.Catch.Values.All(double.IsNaN) || stock.ClosedYears is not { Length: <= Limits.Years })
        {
            return "its catch is not valid";
        }

        if (!Holds(stock.Weight, IsWeight) || !Holds(stock.WeightInCatch, IsWeight) || !Holds(stock.Maturity, IsShare)
            || !Holds(stock.FBeforeSpawning ?? stock.Maturity, IsShare) || !Holds(stock.MBeforeSpawning ?? stock.Maturity, IsShare)
            || !ages.Holds(stock.MeanFAges ?? ages) || !stock.Fleets.All(fleet => IsYears(fleet.StatedYears))
            || !Holds(stock.NaturalMortality, x => x is >= 0 and <= 10))
        {
            return "its biology is not valid";
        }

        if (scenario.IndexNames?.Length != indices.Length || !indices.All(IsValid) || indices is [{ ContinuesSurvey: true }, ..]
            || indices.DistinctBy(index => (index.SdGroup, index.HasVarianceLink)).CountBy(index => index.SdGroup).Any(n => n.Value > 1)
            || !stock.Surveys().All(survey => survey.Values().Any(k => indices[k].Values.Any(IsPositive))))
        {
            return "an index is not valid";
        }

        if (string.IsNullOrEmpty(scenario.Name) || scenario.Name.Length > 20 * Limits.NameLength) return "its name is not valid";
        if (!IsValidModel(model, stock)) return "its model is not valid";
        if (scenario.Advice is { } advice && !AdviceCheck.IsValid(advice, scenario))
        {
            return "its advice is not valid, or is beyond the limits";
        }

        if (scenario.Advice?.Projection is { Future: var future } projection
            && (!VpaCheck.CanStart(future.Start, scenario) || (projection.ShowsFull && !VpaCheck.CanBeFull(future, scenario))))
        {
            return "its projection needs errors that its model does not have";
        }

        if (!SamCheck.IsValid(scenario.Forecast, scenario)) return "its forecast is not valid, or is beyond the limits";
        if (scenario.Fitted is not { } fitted)
        {
            return scenario is { Simulation: null, ClosedLoop: null, Diagnostics.HasChecks: false } ? null : "it cannot be refitted";
        }

        if (!SimulationCheck.IsValid(scenario)) return "its simulations are not valid, or are beyond the limits";
        return AreValid(scenario.Diagnostics, fitted) ? null : "its diagnostics are not valid, or are beyond the limits";

        bool Holds(AgeYearTable? table, Func<double, bool> rule) =>
            table is not null && (table.Ages, table.Years, table.Values?.Length) == (ages.Count, years.Count, ages.Count * years.Count)
                && table.Values!.All(rule);

        bool IsValid(AbundanceIndex? index) =>
            index?.Values?.Length == years.Count
            && index.Values.All(x => x is double.NaN || IsPositive(x))
            && index.Ages.Count > 0 && ages.Contains(index.Ages.First) && ages.Contains(index.Ages.Last)
            && index.SdGroup >= 0 && index.SdGroup < scenario.SdGroupNames?.Length
            && IsYears(index.StatedYears)
            && (index.ContinuesSurvey || !index.IsCorrelated)
            && (!index.HasVarianceLink || index is { Cv: null, Weight: null, Measures: not IndexMeasure.Vulnerable })
            && (index.Cv is null || (index.Cv.Length == years.Count && index.Cv.All(x => x is double.NaN or >= 0)))
            && (index.Weight is null || Holds(index.Weight, x => x is double.NaN || IsPositive(x)))
            && (index.CatchShare is null || Holds(index.CatchShare, x => x is double.NaN or (>= 0 and <= 1)));
    }

    private static bool IsPositive(double x) => x > 0 && double.IsFinite(x);

    private static bool IsWeight(double x) => x == 0 || IsPositive(x);

    private static bool IsShare(double x) => x is >= 0 and <= 1;

    private static bool IsYears(Interval? years) => years is not { } given || new Interval(0, 9999).Holds(given);

    private static bool AreValid(DiagnosticSettings? wanted, StockModel scenario)
    {
        if (wanted is not { RhoLimits: [<= 0, >= 0], Profiles: { } profiles })
        {
            return false;
        }

        Parameter[] estimated = profiles.Length > 0 ? scenario.Model.EstimatedParameters(scenario.Stock) : [];
        return Math.Max(wanted.Retrospective, wanted.Backtest) <= Retrospective.MostPeels(scenario.Stock)
            && (scenario.Model.HasRandomEffects ? wanted.Bootstrap == 0 : !wanted.OneStepAhead && wanted.Stepwise is null)
            && (!wanted.OneStepAhead || SamCheck.WhyNoOneStep((SamSettings)scenario.Model, scenario.Stock) is null)
            && profiles.Length <= estimated.Length + 1
            && profiles.All(p => p is { Values: not null, Points: >= 2 } && (p.Parameter is { } held
                ? estimated.Contains(held) && p.Values.All(scenario.Model.FixableValues(held, scenario.Stock).Holds)
                : p.Values.All(ProfileSettings.Multipliers.Holds)));
    }

    private static bool IsValidModel(AnnualModel model, Stock stock) =>
        (model is SamSettings sam ? stock.YoungerPlusGroups is [] && SamCheck.IsValid(sam, stock) : VpaCheck.IsWhole(model, stock))
        && (model is not FittableModel fittable || CanBeFixed(fittable.Fixed, fittable, stock));

    private static bool CanBeFixed(ParameterValue[] values, FittableModel model, Stock stock)
    {
        Parameter[] parameters = values.Length > 0 ? model.Parameters(stock) : [];
        return values.All(given => parameters.Contains(given.Parameter) && model.FixableValues(given.Parameter, stock).Holds(given.Value));
    }
}
