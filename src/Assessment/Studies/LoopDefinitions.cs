using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Strategy;

namespace ChubMackerel.Assessment.Studies;

/// <summary>As <see cref="Definitions"/>, for the procedures of a closed loop.</summary>
internal static class LoopDefinitions
{
    /// <summary>Equal for procedures that are the same, and whose risks are of the same levels and periods.</summary>
    public static string Of(NamedProcedure named, Scenario scenario) => string.Join(
        ';',
        [
            OfRule(named, scenario),
            .. scenario.ClosedLoop!.Levels().Select(level => $"{level.Name} {Definitions.OfWeight(level.Ssb, scenario.Units)}"),
            .. scenario.ClosedLoop.Periods.Select(period => $"{period.Name} {period.Years}"),
        ]);

    /// <summary>Equal for procedures that can be searched together.</summary>
    public static string OfSearch(NamedProcedure named, Scenario scenario) =>
        $"{Of(named, scenario)};{scenario.ClosedLoop!.Replicates};{scenario.Advice!.Projection!.LastYear};{scenario.Seed}";

    private static string OfRule(NamedProcedure named, Scenario scenario)
    {
        Procedure procedure = named.Procedure;
        return string.Join(
            ' ',
            [
                $"{procedure.Rule} {procedure.FirstYear} {procedure.Every} {procedure.Lag} {procedure.Fallback}",
                .. procedure.Values.Select(value => Value(value.Key, value.Amount)),
                .. procedure.Indices.Select(k => scenario.IndexNames[k]).Order(StringComparer.Ordinal),
                $"{procedure.ReferenceYears} {procedure.HasFresherIndices} {procedure.IsFreeBelowTrigger}",
                Definitions.OfShares(procedure.Shares, scenario.FleetNames),
                named.Assessor is null ? "" : $"assessed {named.IsShortCut} {(named.NamesAssessor ? named.Assessor.Name : "")}",
                named.Goal is null ? "" : $"{named.Goal}",
                .. named.Grid.SelectMany(axis => axis.Values, (axis, value) => Value(axis.Key, value)),
            ]);

        string Value(string key, Amount amount) =>
            procedure.Parameters().First(one => one.Key == key).Quantity is RuleQuantity.Ssb or RuleQuantity.Catch
            ? $"{key}={Definitions.OfWeight(amount, scenario.Units)}"
            : $"{key}={amount}";
    }
}
