using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Comparing;

/// <summary>A scenario in one of two runs: its results, and what their names mean. A meaning is null for a name that it lacks.</summary>
internal sealed record Side(Scenario Scenario, Node Results)
{
    public Interval MeanFAges => Scenario.Stock.MeanFAges ?? Scenario.Stock.Ages;

    /// <summary>The mean F of which its reference F are multiples.</summary>
    public double CurrentMeanF => Scenario.Stock.MeanFRows.Values().Average(age => Results["current"]["f"][age].Number);

    private ProjectionSettings? Projection => Scenario.Advice?.Projection;

    /// <summary>What its values are multiplied by to be in the units of another.</summary>
    public double Into(Side other, Dimension dimension)
    {
        var measures = new Measures(Scenario.Units is null ? null : other.Scenario.Units, 1, 1);
        return measures.Of(dimension, Scenario.Units).Factor / measures.Of(dimension, other.Scenario.Units).Factor;
    }

    public string? MeaningOfLevel(string name) =>
        Array.IndexOf(Projection?.LevelNames ?? [], name) is >= 0 and var l ? MeaningOf(Projection!.Levels[l]) : null;

    public string? MeaningOfPolicy(string name) => Array.IndexOf(Projection?.PolicyNames ?? [], name) is >= 0 and var p
        ? $"{Definitions.OfPolicy(Scenario, p)};{YearsBehind(Projection!.Policies[p])}"
        : null;

    public string? MeaningOfLargestCatch() => Projection?.LargestCatch is { } limit
        ? $"{MeaningOf(limit.Level)} {limit.Risk} {YearsOf(Results["projection"]["largest_catch"]["years"])} {Projection.FirstPolicyYear}"
        : null;

    /// <summary>Its measures are means over the years that it governs.</summary>
    public string? MeaningOfProcedure(string name) => Array.Find(Scenario.ClosedLoop?.Procedures ?? [], p => p.Name == name) is { } named
        ? $"{ClosedLoopPool.DefinitionOf(named, Scenario)};{YearsBehind(named.Procedure.Policy)};{Projection!.LastYear};"
            + MeaningOf(Scenario.ClosedLoop!.RiskLevel)
        : null;

    private static string YearsOf(Node years) => string.Join(' ', years.Numbers());

    private string MeaningOf(Amount weight) => Definitions.OfWeight(weight, Scenario.Units)
        + (weight.Of is Amount.LatestSsb or Amount.LatestCatch or Amount.ReportedCatch ? $" of {Scenario.Stock.LastCatchYear}" : "");

    /// <summary>The years whose F or catch or SSB a policy's amounts are multiples of.</summary>
    private string YearsBehind(Policy policy)
    {
        bool usesCurrentF = policy.Steps.Any(step => step is { IsCatch: false, Amount: { Of: null, Times: > 0 } });
        return (usesCurrentF ? YearsOf(Results["current"]["f_years"]) : "")
            + string.Concat(policy.Amounts().Where(amount => amount.Of is not null).Select(MeaningOf));
    }
}
