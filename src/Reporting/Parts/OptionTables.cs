using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The tables from which a policy is chosen: catch options, and risks across scenarios.</summary>
internal static class OptionTables
{
    private const int YearsOfOptions = 3;

    public static Table CatchOptions(ScenarioView scenario)
    {
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new(
            "Catch options",
            "Medians over the replicates. Next SSB is that of the year after the catch, with its 5th and 95th percentiles, its change, "
                + $"and the chance that it is above that of {scenario.LastCatchYear}. Later years are in tables/catch_options.csv.",
            [
                "Policy", "Year", unit.Label("Catch"), "Mean F", unit.Label("SSB"),
                unit.Label("Next SSB"), "5%", "95%", "Change (%)", "Above (%)",
            ],
            [
                .. CatchOption.In(scenario.Projection).Where(option => option.Year < scenario.Projection.FirstPolicyYear + YearsOfOptions)
                    .Select(option => new Entry[]
                    {
                        option.Policy,
                        Entry.Year(option.Year),
                        option.Catch * unit.Factor,
                        option.MeanF,
                        option.Ssb * unit.Factor,
                        option.NextSsb * unit.Factor,
                        option.NextSsbP05 * unit.Factor,
                        option.NextSsbP95 * unit.Factor,
                        Entry.Fixed(100 * option.SsbChange, 0),
                        Entry.Percent(option.NextAboveLatestSsb),
                    }),
            ]);
    }

    public static Table? RiskAcrossScenarios(StudyView study)
    {
        ScenarioView[] projected = [.. study.Advised.Where(scenario => scenario.Advice.Projection is not null)];
        double[] shared = [.. projected.SelectMany(scenario => scenario.Projection.Years).CountBy(year => year)
            .Where(year => year.Value == projected.Length).Select(year => year.Key)];
        if (projected.Length < 2 || shared is []) return null;
        double last = shared.Max();
        string[] narrower = [.. projected.Where(scenario => scenario.Projection.Uncertainty != "full").Select(scenario => scenario.Name)];
        return new(
            $"Probability (%) that SSB is above a level in {last}, by scenario",
            "Each scenario has its own level, and its own meaning of a policy's name. The last column is the lowest among them. A dash "
                + "marks a policy or a level that a scenario lacks."
                + (narrower is [] ? "" : $" The uncertainty is not full in {Say.List(narrower)}."),
            ["Policy", "Level", .. projected.Select(scenario => scenario.Name), "Lowest"],
            [
                .. from level in projected.SelectMany(scenario => scenario.Projection.Levels.Keys).Distinct()
                   from policy in projected.SelectMany(scenario => scenario.Projection.Policies.Keys).Distinct()
                   let shares = projected.Select(scenario => Above(scenario.Projection, policy, level)).ToArray()
                   let lowest = shares.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min()
                   select (Entry[])[policy, ProjectionParts.LevelName(level), .. shares.Append(lowest).Select(Entry.Percent)],
            ]);

        double Above(Projection projection, string policy, string level) =>
            (projection.Policies.Find(policy)?.Outcome?.ProbabilityAbove.Find(level)?.Probability).At(
                Array.IndexOf(projection.Years, last));
    }
}
