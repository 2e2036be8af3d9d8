using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// Keys that are equal where two scenarios mean the same by a policy or a level, whatever they call it. A reference point counts as the
/// same, although each scenario has its own estimate of it, and so does a weight that is written in other units.
/// </summary>
internal static class Definitions
{
    /// <summary>Of an SSB or a catch.</summary>
    public static string OfWeight(Amount amount, Units? units) => amount.Of is not null || amount.Times == 0 || units is null
        ? $"{amount}"
        : $"{amount.Times * Math.Pow(10, Units.OfNumbers[units.Numbers] + Units.OfWeight[units.Weight]):G12} g";

    /// <summary>The fleets that are bound, by name, so that their order does not matter.</summary>
    public static string OfShares(double[]? shares, string[]? fleets) => string.Concat(
        (shares ?? []).Zip(fleets ?? []).Where(one => !double.IsNaN(one.First)).Select(one => $" {one.Second}={one.First:G12}")
            .Order(StringComparer.Ordinal));

    public static string OfPolicy(Policy policy, Units? units, string[]? fleets = null) => string.Join(
        ';',
        [
            .. policy.Steps.Select(step => $"{step.Year} {(step.IsCatch ? $"catch {OfWeight(step.Amount, units)}" : $"f {step.Amount}")}"
                + OfShares(step.ByFleet, fleets)),
            policy.Rule is { } rule ? $"{OfWeight(rule.Limit, units)} {OfWeight(rule.Target, units)} {rule.Interval} {rule.MaxChange}" : "",
            $"{policy.Replays}",
        ]);

    /// <param name="p">The policy's position in the scenario's projection.</param>
    public static string OfPolicy(Scenario scenario, int p)
    {
        ProjectionSettings projection = scenario.Advice!.Projection!;
        Policy policy = projection.Policies[p];
        string fleet = projection.ShareTables.GetValueOrDefault(projection.PolicyNames[p]) ?? string.Join(' ', policy.FleetShare ?? []);
        return $"{OfPolicy(policy, scenario.Units, scenario.FleetNames)};{fleet}";
    }
}
