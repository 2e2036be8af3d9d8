using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[simulation]</c> and <c>[closed_loop]</c>.</summary>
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

        return source.Settings.IfEnabled(LoopKeys.Section) is { } loop ? WithLoop(read, loop) : read;
    }

    private static void CheckSize(TomlValue section, long replicateYears, string what)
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
        return (other is null ? "it is a Stock Synthesis report" : SimulationCheck.Mismatch(other, scenario)) is { } why
            ? throw name.Error(
                $"scenario {name.Text} cannot be fitted to data from {scenario.Name}, because {why}.",
                "Give both the same ages, years and units, the operating scenario every index and tag of the other, and the other its fleets or one.")
            : other!;
    }

    private Scenario WithLoop(Scenario read, TomlValue section)
    {
        if (scenario.Advice is not { Projection: { } future } advice)
        {
            throw section.Error(
                "a closed loop takes its years and its future from the projection, and there is none.", "Add a [projection].");
        }

        var amounts = new AmountReader(advice, null);
        var policies = new PolicyReader(new Interval(future.FirstPolicyYear, future.LastYear), null, amounts, _ => [], fleets: []);
        KeyValuePair<string, TomlValue>[] entries = section.Section("procedure").Entries(Limits.Procedures, "procedures");
        if (entries.Length == 0)
        {
            throw section.Error("the closed loop has no procedure.", "Add one, such as procedure.rule = { f = \"f_spr.40\" }.");
        }

        NamedProcedure[] procedures = [.. entries.Select(entry => Procedure(entry.Key, entry.Value, policies))];
        var settings = new ClosedLoopSettings(
            section.CountOf(LoopKeys.Replicates),
            section[LoopKeys.RiskLevel] is { } level ? amounts.Ssb(level) : new Amount(1, (string)LoopKeys.RiskLevel.Default!),
            new Implementation(section.NumberOf(LoopKeys.ImplementationSd)!.Value, section.NumberOf(LoopKeys.MaxF)!.Value),
            [
                .. procedures.Select(
                    p => p with { Assessor = p.Assessor is { } model ? model with { Advice = amounts.AddedTo(model.Advice!) } : null })]);
        CheckSize(section, (long)settings.Replicates * procedures.Length * (future.LastYear - scenario.Stock.LastCatchYear), "procedures");
        return settings.Replicates == 0 && future.Future.Start != ProjectionStart.Estimates
            ? throw section[LoopKeys.Replicates]!.Error(
                "one path without random error cannot start from draws.", "Ask for some replicates.")
            : read with { Advice = amounts.AddedTo(advice), ClosedLoop = settings };
    }

    private NamedProcedure Procedure(string name, TomlValue table, PolicyReader policies)
    {
        if (table.Required(PolicyKeys.F, "\"f_spr.40\"") is { IsTable: true } byFleet)
        {
            throw byFleet.Error("a procedure advises one catch, which the fleets share as under current F.", "Give one F for all of them.");
        }

        Policy policy = policies.Read(table);
        if (table[LoopKeys.Assessment] is { Content: false })
        {
            return (table[LoopKeys.Lag] ?? table[LoopKeys.Fallback]) is { } stray
                ? throw stray.Error($"{stray.Key} has no effect with perfect knowledge.", "Remove it, or remove assessment = false.")
                : new NamedProcedure(name, new Procedure(policy, 1, 1), null);
        }

        if (policy.Amounts().FirstOrDefault(amount => amount.Of is Amount.StochasticFMsy or Amount.StochasticSsbMsy) is { } slow)
        {
            throw table.Error($"an assessment in the loop does not compute {slow.Of}.", "Name fmsy or ssb_msy, or give a number.");
        }

        EstimationScenario assessor =
            table[LoopKeys.Assessment] is null or { Content: true } ? scenario.ForEstimation()! : Other(table[LoopKeys.Assessment]!);
        if (assessor.Advice is null)
        {
            throw table[LoopKeys.Assessment]!.Error($"scenario {assessor.Name} makes no reference points.", "Give it [reference_points].");
        }

        int lag = table.CountOf(LoopKeys.Lag);
        int longest = policy.Steps[0].Year - scenario.Stock.LastCatchYear + Retrospective.MostPeels(assessor.Stock);
        if (lag > longest)
        {
            throw (table[LoopKeys.Lag] ?? table).Error($"the lag is {lag}, but must be from 1 to {longest}.", LoopKeys.Lag.Cure);
        }

        return new NamedProcedure(name, new Procedure(policy, lag, table.NumberOf(LoopKeys.Fallback)!.Value), assessor)
        {
            NamesAssessor = table[LoopKeys.Assessment] is { IsText: true },
        };
    }
}
