using System.Runtime.CompilerServices;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Gives a scenario that searches a procedure the operating models to search it over.</summary>
/// <remarks>
/// They are the weighted scenarios with a closed loop, but for tests of robustness. Each scenario is whole, so it holds a copy.
/// </remarks>
internal static class ReferenceSets
{
    private static readonly ConditionalWeakTable<TomlValue, Scenario[]> OfStudy = [];

    /// <param name="readAlone">Reads a scenario, with its weight, but without its reference set.</param>
    public static Scenario AddTo(Scenario scenario, ScenarioSource source, Func<ScenarioSource, double?, Scenario> readAlone)
    {
        if (scenario.ClosedLoop is not { } loop || !loop.Procedures.Any(named => named.IsSearched)) return scenario;
        TomlValue section = source.Settings.Section(LoopKeys.Section);
        Scenario[] set = OfStudy.GetValue(source.WholeStudy, _ => Read(source, section, readAlone));
        if (set is [] && loop.IsRobustness)
        {
            throw section[LoopKeys.Robustness]!.Error(
                "a test of robustness takes its tuning and its grid from the reference set, and there is none.",
                "Give a weight to each scenario of the reference set.");
        }

        foreach (Scenario member in set)
        {
            if (LoopCheck.Mismatch(member, scenario) is not { } name) continue;
            throw section.Section("procedure")[name]!.Error(
                $"procedure {name} is searched over the weighted scenarios, but {member.Name} does not have the same.",
                "Give them the same procedure, levels, periods, replicates, years, units and seed, or give that scenario weight = 0.");
        }

        scenario = scenario with { ReferenceSet = set };
        return LoopCheck.GridUnits(scenario) is > Limits.GridUnits and var units
            ? throw section.Error(
                $"the grids take {units:N0} units of work over the reference set, above the limit of {Limits.GridUnits:N0}.",
                "Use fewer cells or replicates, or search with tune or short_cut = true, which take 25 times fewer.")
            : scenario;
    }

    private static Scenario[] Read(ScenarioSource source, TomlValue section, Func<ScenarioSource, double?, Scenario> readAlone)
    {
        var grid = new ScenarioGrid(source.WholeStudy);
        (string Name, TomlValue Settings, double? Weight)[] members =
        [
            .. Enumerable.Range(0, grid.Count).Select(number => grid[number])
                .Where(one => one.Weight > 0 && one.Settings.IfEnabled(LoopKeys.Section)?.FlagOf(LoopKeys.Robustness) == false)
                .Take(Limits.ReferenceSet + 1),
        ];
        if (members.Length > Limits.ReferenceSet)
        {
            throw section.Error(
                $"a procedure can be searched over at most {Limits.ReferenceSet} weighted scenarios.", "Give some weight = 0.");
        }

        string? encoding = source.Files.StatedEncoding;
        Scenario[] set = [.. members.Select(one =>
        {
            Scenario whole = readAlone(source with { Name = one.Name, Settings = one.Settings }, one.Weight);
            return whole with { Title = "", Notices = [], Forecast = null,
                Simulation = whole.Simulation is { } own ? own with { EstimateWith = [] } : null };
        })];
        source.Files.StatedEncoding = encoding;
        return set;
    }
}
