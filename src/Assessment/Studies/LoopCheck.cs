using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The part of <see cref="ScenarioCheck"/> that looks at a closed loop.</summary>
internal static class LoopCheck
{
    public static bool IsValid(Scenario scenario) => scenario.ClosedLoop is not { } loop
        ? scenario.ReferenceSet is []
        : scenario.Advice?.Projection is { } future
            && loop is
            {
                Procedures.Length: > 0 and <= Limits.Procedures, Periods.Length: <= Limits.Periods,
                OtherLevels.Length: < Limits.Levels
            }
            && (long)loop.Replicates * loop.Procedures.Length * (future.LastYear - scenario.Stock.LastCatchYear) <= Limits.ReplicateYears
            && (loop.Implementation.CatchabilityDrift is []
                || loop.Implementation.CatchabilityDrift.Length == scenario.Stock.Indices.Length)
            && loop.Procedures.DistinctBy(named => named?.Name).Count() == loop.Procedures.Length
            && loop.Periods.All(
                period => period?.Years.Count > 0 && new Interval(future.FirstPolicyYear, future.LastYear).Holds(period.Years))
            && loop.Procedures.All(named => named?.Procedure.FirstYear == future.FirstPolicyYear && IsValid(named, scenario))
            && scenario.ReferenceSet.Length <= Limits.ReferenceSet
            && scenario.ReferenceSet.All(member => member is { ReferenceSet: [], ClosedLoop: not null, Advice.Weight: > 0 }
                && ScenarioCheck.Problem(member) is null && Mismatch(member, scenario) is null)
            && GridUnits(scenario) <= Limits.GridUnits;

    /// <summary>The name of a procedure that a scenario searches, but that a member of its reference set has otherwise; or null.</summary>
    public static string? Mismatch(Scenario member, Scenario scenario) => scenario.ClosedLoop!.Procedures.Where(named => named.IsSearched)
        .FirstOrDefault(named => !member.ClosedLoop!.Procedures.Any(its => its.Name == named.Name
            && member.Units == scenario.Units && LoopDefinitions.OfSearch(its, member) == LoopDefinitions.OfSearch(named, scenario)))?.Name;

    /// <summary>How many work units its grids take, over its reference set and itself.</summary>
    public static double GridUnits(Scenario scenario) => (1 + scenario.ReferenceSet.Count(member => member.Name != scenario.Name))
        * scenario.ClosedLoop!.Procedures.Where(named => named.Grid is not []).Sum(named => Cells(named) * Math.Ceiling(
            Math.Max(1.0, named.Goal?.Replicates ?? scenario.ClosedLoop.Replicates)
                / ClosedLoopUnit.BlockOf(named.Procedure, named.Assessor is not null && !named.NeedsPilot, isJudged: true, default)));

    public static double Cells(NamedProcedure named) => named.Grid.Aggregate(1.0, (cells, axis) => cells * axis.Values.Length);

    /// <summary>Whether a rule can read an index: it measures the stock, and goes on.</summary>
    public static bool IsReadable(Stock stock, int k) => !stock.Indices[k].IsOfFishery && Monitoring.GoesOn(stock, k);

    private static bool IsValid(NamedProcedure named, Scenario scenario)
    {
        (Procedure procedure, Stock stock, ClosedLoopSettings loop) = (named.Procedure, scenario.Stock, scenario.ClosedLoop!);
        Dictionary<string, RuleParameter> parameters = procedure.Parameters().ToDictionary(parameter => parameter.Key);
        return procedure.Values.All(value => value is not null && parameters.ContainsKey(value.Key))
            && procedure.Values.DistinctBy(value => value.Key).Count() == procedure.Values.Length
            && parameters.Values.All(parameter => parameter.IsOptional || procedure.Find(parameter) is not null)
            && procedure.Lag is >= 1 and <= 5
            && (procedure.Rule is StockRule
                ? (procedure.Find(StockRule.F) is null) != (procedure.Find(StockRule.MeanF) is null) && procedure.Indices is []
                : named.Assessor is null && procedure.Indices.All(IsRead))
            && (!procedure.HasFresherIndices || procedure.Lag > 1)
            && (procedure.Shares is not { } shares
                || (stock.FleetCount > 1 && shares.Length == stock.FleetCount && shares.All(share => share is > 0 and < 1)))
            && (named.Assessor is null
                ? !named.IsShortCut : named.Assessor.Advice is not null && SimulationCheck.CanAssess(named.Assessor, scenario))
            && named.Grid.Length <= Limits.GridAxes
            && named.Grid.All(IsValidAxis)
            && Cells(named) is >= 1 and <= Limits.GridCells
            && (named.Goal is not { } goal
                || (loop.Replicates > 0 && (named.Grid is not [] || procedure.Tuned().Amount.Times > 0)
                    && loop.PeriodsTo(0).Count(period => period.Name == goal.Period) == 1
                    && loop.Levels().Count(level => level.Name == goal.Level) == 1));

        bool IsRead(int k) => k >= 0 && k < stock.Indices.Length && IsReadable(stock, k) && procedure.ReferenceYears is { } years
            && stock.Indices[k].ObservedYears().Any(year => years.Contains(stock.Years.First + year));

        bool IsValidAxis(GridAxis? axis) => axis is not null && parameters.TryGetValue(axis.Key, out RuleParameter? parameter)
            && procedure.Find(parameter) is not null
            && axis.Values.All(
                value => value is not null && ProcedureKeys.KeyOf(parameter).Form.Allows(ProcedureKeys.Plain(value, parameter)));
    }
}
