using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[closed_loop]</c>.</summary>
/// <param name="readOther">Reads the scenario that a value names, to assess this one.</param>
internal sealed class LoopReader(Scenario scenario, TomlValue section, Func<TomlValue, EstimationScenario> readOther)
{
    /// <summary>The length of the short and of the medium term, as at ICES.</summary>
    private const int Term = 5;

    public Scenario Read()
    {
        if (scenario.Advice is not { Projection: { } future } advice)
        {
            throw section.Error(
                "a closed loop takes its years and its future from the projection, and there is none.", "Add a [projection].");
        }

        var amounts = new AmountReader(advice, null);
        KeyValuePair<string, TomlValue>[] entries = section.Section("procedure").Entries(Limits.Procedures, "procedures");
        if (entries is [])
        {
            throw section.Error("the closed loop has no procedure.", "Add one, such as procedure.rule = { f = \"f_spr.40\" }.");
        }
        var settings = new ClosedLoopSettings(
            section.CountOf(LoopKeys.Replicates),
            section[LoopKeys.RiskLevel] is { } level ? amounts.Ssb(level) : new Amount(1, (string)LoopKeys.RiskLevel.Default!),
            ImplementationOf(),
            Procedures: [])
        {
            Periods = Periods(new(future.FirstPolicyYear, future.LastYear)),
            OtherLevels =
                [.. Named("level", Limits.Levels - 1, ClosedLoopSettings.OfRisk).Select(one => new Level(one.Key, amounts.Ssb(one.Value)))],
            Paths = section.CountOf(LoopKeys.Paths),
            Pilot = section.CountOf(LoopKeys.Pilot),
            IsRobustness = section.FlagOf(LoopKeys.Robustness),
        };
        NamedProcedure[] procedures =
            [.. entries.Select(entry => new ProcedureReader(scenario, settings, entry.Value, amounts, readOther).Read(entry.Key))];
        SimulationReader.CheckSize(
            section, (long)settings.Replicates * procedures.Length * (future.LastYear - scenario.Stock.LastCatchYear), "procedures");
        if (settings.Replicates == 0 && future.Future.Start != ProjectionStart.Estimates)
        {
            throw section[LoopKeys.Replicates]!.Error("one path without random error cannot start from draws.", "Ask for some replicates.");
        }

        return scenario with
        {
            Advice = amounts.AddedTo(advice),
            ClosedLoop = settings with
            {
                Procedures = [.. procedures.Select(
                    p => p with { Assessor = p.Assessor is { } model ? model with { Advice = amounts.AddedTo(model.Advice!) } : null })],
            },
        };
    }

    private Implementation ImplementationOf() =>
        new(section.NumberOf(LoopKeys.ImplementationSd)!.Value, section.NumberOf(LoopKeys.MaxF)!.Value)
        {
            Bias = section.NumberOf(LoopKeys.ImplementationBias)!.Value,
            ReportedShare = section.NumberOf(LoopKeys.ReportedShare)!.Value,
            CatchabilityDrift = section[LoopKeys.CatchabilityDrift] is { } drift ? Drifts(drift) : [],
        };

    /// <summary>One number is that of every index of the stock, and not of the fishery.</summary>
    private double[] Drifts(TomlValue given)
    {
        if (!given.IsTable)
        {
            return [.. scenario.Stock.Indices.Select(index => index.IsOfFishery ? 0 : given.NumberFor(LoopKeys.CatchabilityDrift))];
        }
        var drifts = new double[scenario.Stock.Indices.Length];
        foreach ((string name, TomlValue value) in given.Table)
        {
            foreach (int k in ProcedureReader.IndicesNamed(scenario, name, value)) drifts[k] = value.NumberFor(LoopKeys.CatchabilityDrift);
        }

        return drifts;
    }

    private Period[] Periods(Interval governed)
    {
        if (section["period"] is not null)
        {
            return [.. Named("period", Limits.Periods, ClosedLoopSettings.AllYears)
                .Select(one => new Period(one.Key, AdviceReader.YearsIn(one.Value, governed, "the years that procedures govern")!.Value))];
        }

        Period[] usual =
        [
            new("short", new(governed.First, governed.First + Term - 1)),
            new("medium", new(governed.First + Term, Math.Min(governed.Last, governed.First + 2 * Term - 1))),
            new("long", new(governed.First + 2 * Term, governed.Last)),
        ];
        return governed.Count <= Term ? [] : Array.FindAll(usual, period => period.Years.First <= governed.Last);
    }

    private KeyValuePair<string, TomlValue>[] Named(string table, int most, string taken) => section.Section(table)[taken] is { } clash
        ? throw clash.Error($"{taken} is always a {table}, with its own meaning.", "Choose another name.")
        : section.Section(table).Entries(most, $"{table}s");
}
