using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[simulation]</c> and hands on its <c>[closed_loop]</c>.</summary>
/// <param name="readOther">Reads a scenario without those two sections.</param>
internal sealed class SimulationReader(ScenarioSource source, Scenario scenario, Func<ScenarioSource, Scenario> readOther)
{
    private ScenarioGrid Grid => field ??= new(source.WholeStudy);

    public Scenario Read()
    {
        Scenario read =
            scenario with { Simulation = source.Settings.IfEnabled(SimulationKeys.Section) is { } section ? Simulation(section) : null };
        if (scenario.Advice?.Projection?.Future.Start == ProjectionStart.ParametricBootstrap && read.Simulation is not { Bootstrap: > 0 })
        {
            throw source.Settings.Section(ProjectionKeys.Section)["starting_states"]!.Error(
                "there is no parametric bootstrap to start from.", "Set simulation.bootstrap to a number of refits.");
        }

        return source.Settings.IfEnabled(LoopKeys.Section) is { } loop ? new LoopReader(read, loop, Other).Read() : read;
    }

    public static void CheckSize(TomlValue section, long replicateYears, string what)
    {
        if (replicateYears <= Limits.ReplicateYears) return;
        throw (section[SimulationKeys.Replicates] ?? section).Error(
            $"replicates × years × {what} is {replicateYears:N0}, above the limit of {Limits.ReplicateYears:N0}.",
            $"Ask for fewer replicates, or share the {what} among several scenarios.");
    }

    private SimulationSettings Simulation(TomlValue section)
    {
        int bootstrap = section.CountOf(SimulationKeys.Bootstrap);
        int export = section.CountOf(SimulationKeys.Export, most: Limits.ExportsInStudy / Grid.Count);
        bool isTested = bootstrap + export == 0 || (section[SimulationKeys.Replicates] ?? section[SimulationKeys.EstimateWith]) is not null;
        int replicates = isTested ? section.CountOf(SimulationKeys.Replicates) : 0;
        ProcessError error = section[SimulationKeys.ProcessError] switch
        {
            null or { Content: false } => ProcessError.None,
            { Content: true } => scenario.Model is SamSettings ? ProcessError.NumbersAndF : ProcessError.Numbers,
            { Content: "numbers" } => ProcessError.Numbers,
            var other => throw other.MustBe("true, false or \"numbers\"", "With \"numbers\", F stays as it was fitted."),
        };
        if (error != ProcessError.None && scenario.Model is not SamSettings && scenario.Advice is null)
        {
            throw section[SimulationKeys.ProcessError]!.Error(
                "fresh recruits need a stock-recruit curve, and a VPA has none of its own.", "Add [reference_points], which fits one.");
        }

        EstimationScenario[] estimators =
            section[SimulationKeys.EstimateWith] is { } names ? Estimators(names) : [scenario.ForEstimation()!];
        CheckSize(section, (long)replicates * estimators.Length * scenario.Stock.Years.Count, "estimation scenarios");
        return new SimulationSettings(replicates, error, replicates > 0 ? estimators : [], bootstrap, export);
    }

    private EstimationScenario[] Estimators(TomlValue given)
    {
        TomlValue[] names = given.IsList ? given.List : [given];
        return names.Length is 0 or > Limits.Estimators || names.DistinctBy(name => name.Text).Count() < names.Length
            ? throw given.Error($"{given.Key} must name 1 to {Limits.Estimators} scenarios, each once.", "Correct the list.")
            : [.. names.Select(Other)];
    }

    private EstimationScenario Other(TomlValue name)
    {
        TomlValue settings = Grid.SettingsOf(name.Text) ?? throw name.Error(
            $"\"{Words.Shorten(name.Text)}\" is not a scenario.",
            Words.Suggest(name.Text, [.. Enumerable.Range(0, Math.Min(Grid.Count, 1000)).Select(i => Grid[i].Name)]));
        EstimationScenario? other = settings.Section("data").IfEnabled(DataKeys.StockSynthesis) is null
            ? readOther(source with { Name = name.Text, Settings = settings }).ForEstimation()
            : null;
        if (other is not null) VpaSettingsReader.RefuseConflicts(settings, Scenario.Of(other));
        string imported = OtherModel.IsFinishedVpa(settings) ? "a finished VPA" : "a Stock Synthesis report";
        return (other is null ? $"it is {imported}" : SimulationCheck.Mismatch(other, scenario)) is { } why
            ? throw name.Error(
                $"scenario {name.Text} cannot be fitted to data from {scenario.Name}, because {why}.",
                "Give both the same ages, years and units, the operating scenario every index and tag of the other, and the other its "
                    + "fleets or one.")
            : other!;
    }
}
