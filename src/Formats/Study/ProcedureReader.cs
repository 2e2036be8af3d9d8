using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads an entry of <c>[closed_loop.procedure]</c>.</summary>
/// <param name="loop">The settings so far.</param>
internal sealed class ProcedureReader(
    Scenario scenario, ClosedLoopSettings loop, TomlValue table, AmountReader amounts, Func<TomlValue, EstimationScenario> readOther)
{
    private const string Merging = "Tables merge, so a scenario sets an inherited procedure to false, and names a new one.";

    private readonly Stock stock = scenario.Stock;
    private readonly int firstYear = scenario.Advice!.Projection!.FirstPolicyYear;

    /// <summary>The position of an index, or those of all the ages of a survey.</summary>
    public static int[] IndicesNamed(Scenario scenario, string name, TomlValue at)
    {
        string[] names = scenario.IndexNames;
        int[] found = [.. Enumerable.Range(0, names.Length)
            .Where(k => names[k] == name || names[k] == $"{name}:{scenario.Stock.Indices[k].Ages.First}")];
        return found is [] ? throw at.Error($"the scenario has no index \"{Words.Shorten(name)}\".", Words.Suggest(name, names)) : found;
    }

    public NamedProcedure Read(string name)
    {
        HarvestRule rule = RuleOf();
        var procedure = new Procedure(rule, Values(rule), firstYear, table.CountOf(ProcedureKeys.Interval), Lag: 1, Fallback: 1)
        {
            IsFreeBelowTrigger = table.FlagOf(ProcedureKeys.FreeBelowTrigger),
            Shares = table.IfEnabled(ProcedureKeys.Shares) is { } shares ? SharesOf(shares) : null,
        };
        CheckLimits(procedure);
        NamedProcedure named =
            rule is EmpiricalRule empirical ? new(name, Empirical(procedure, empirical), Assessor: null) : OfStock(name, procedure);
        named = named with
        {
            Grid = [.. (table.IfEnabled(ProcedureKeys.Grid)?.Entries(Limits.GridAxes, "axes") ?? [])
                .Select(axis => Axis(axis.Key, axis.Value, procedure))],
        };
        if (LoopCheck.Cells(named) > Limits.GridCells)
        {
            throw table[ProcedureKeys.Grid]!.Error(
                $"the grid has {LoopCheck.Cells(named):N0} cells, above the limit of {Limits.GridCells:N0}.", "Take larger steps.");
        }

        if (named.Assessor is not null
            && named.Amounts().FirstOrDefault(amount => amount.Of is Amount.StochasticFMsy or Amount.StochasticSsbMsy) is { } slow)
        {
            throw table.Error($"an assessment in the loop does not compute {slow.Of}.", "Name fmsy or ssb_msy, or give a number.");
        }

        return named with { Goal = table.IfEnabled(ProcedureKeys.Tune) is { } tune ? Goal(tune, named) : null };
    }

    /// <summary>Unless it is named, it is the simplest that has all the parameters given and reads no index.</summary>
    private HarvestRule RuleOf()
    {
        string[] given =
            [.. ProcedureKeys.Parameters.Except(CatchLimits.Parameters).Select(one => one.Key).Where(key => table[key] is not null)];
        HarvestRule rule = table.WordOf(ProcedureKeys.Rule) is { } word
            ? HarvestRule.All.Single(one => one.Key == word)
            : HarvestRule.All.FirstOrDefault(
                one => one is not EmpiricalRule { ReadsIndices: true } && given is not [] && given.All(key => Has(one, key)))
                ?? (given is [] ? HarvestRule.All.OfType<ConstantF>().Single() : throw table.Error(
                    $"{Words.List(given)} make no rule without its name.", $"Add one, as in rule = \"index-ratio\". {Merging}"));
        return given.FirstOrDefault(key => !Has(rule, key)) is { } stray
            ? throw table[stray]!.Error(
                $"the rule \"{rule}\" has no {stray}.", $"It has {Words.List([.. rule.Parameters.Select(one => one.Key)])}. {Merging}")
            : rule;

        static bool Has(HarvestRule rule, string key) => rule.Parameters.Any(parameter => parameter.Key == key);
    }

    private RuleValue[] Values(HarvestRule rule) =>
    [
        .. from parameter in rule.Parameters.Concat(CatchLimits.Parameters)
           where table.IfEnabled(parameter.Key) is not null || !parameter.IsOptional
           select new RuleValue(
               parameter.Key,
               table[parameter.Key] is null && parameter.Default is { } usual
                   ? new(usual)
                   : AmountOf(
                       table.Required(parameter.Key, parameter.Quantity == RuleQuantity.Ssb ? "\"median_ssb\"" : "100000"), parameter)),
    ];

    private Amount AmountOf(TomlValue value, RuleParameter parameter) => parameter.Quantity switch
    {
        RuleQuantity.F when value.IsTable =>
            throw value.Error("a procedure advises one catch.", "Give one F, and shares if the fleets have any."),
        RuleQuantity.F => amounts.F(value),
        RuleQuantity.Ssb => amounts.Ssb(value),
        RuleQuantity.Catch => amounts.Read(value, ProcedureKeys.OfCatch),
        RuleQuantity.Whole when value.Content is not (long or double) || !double.IsInteger(value.Number) =>
            throw value.MustBe("a whole number", parameter.Meaning),
        _ => new(value.NumberFor(ProcedureKeys.KeyOf(parameter))),
    };

    private void CheckLimits(Procedure procedure)
    {
        // Amounts of different things cannot be compared until they are estimated.
        foreach (string? unit in procedure.Amounts().Select(amount => amount.Of).Distinct())
        {
            if (procedure.Conflict(amount => amount.Of == unit ? amount.Times : double.NaN) is not { } conflict) continue;
            throw (table[SlidingRule.Limit.Key] ?? table).Error($"{table.Key} is no rule. {conflict}", "Correct it.");
        }

        bool Has(RuleParameter parameter) => procedure.Find(parameter) is not null;
        if (Has(CatchLimits.MaxChange) && (Has(CatchLimits.MaxRise) || Has(CatchLimits.MaxCut)))
        {
            throw table[CatchLimits.MaxChange.Key]!.Error(
                "max_change stands for both max_rise and max_cut.", "Set it to false, or remove those.");
        }

        if (procedure.IsFreeBelowTrigger
            && (procedure.Rule.Trigger is null || !CatchLimits.Parameters.Except([CatchLimits.MaxCatch]).Any(Has)))
        {
            throw table[ProcedureKeys.FreeBelowTrigger]!.Error(
                "it needs a rule with a trigger or a target, and a limit on change or a floor.", "Remove it.");
        }
    }

    private double[] SharesOf(TomlValue given)
    {
        double[] shares = new PolicyReader(default, null, amounts, _ => [], [.. scenario.FleetNames.Take(stock.FleetCount)]).Shares(given);
        return shares.All(share => share > 0)
            ? shares : throw given.Error($"{given.Key} must give every fleet a share above 0.", "The advice is the catch of all.");
    }

    private Procedure Empirical(Procedure procedure, EmpiricalRule rule)
    {
        Refuse(
            $"on the rule \"{rule}\", which has no assessment",
            ProcedureKeys.Assessment,
            ProcedureKeys.ShortCut,
            ProcedureKeys.FresherIndices);
        if (!rule.ReadsIndices)
        {
            Refuse(
                "on a rule that reads no data",
                ProcedureKeys.Indices,
                ProcedureKeys.ReferenceYears,
                ProcedureKeys.Lag,
                ProcedureKeys.Fallback);
            return procedure;
        }

        TomlValue given = table.Required(ProcedureKeys.Indices, $"[\"{scenario.IndexNames.FirstOrDefault("survey")}\"]");
        int[] indices = [.. (given.IsList ? given.List : [given]).SelectMany(name => IndicesNamed(scenario, name.Text, name)).Distinct()];
        Interval reference = AdviceReader.PastYears(table[ProcedureKeys.ReferenceYears], stock)
            ?? new(stock.LastCatchYear - Monitoring.RecentYears + 1, stock.LastCatchYear);
        if (indices is []) throw given.Error($"{given.Key} is empty.", "Name an index.");
        foreach (int k in indices.Where(k => !LoopCheck.IsReadable(stock, k)))
        {
            throw given.Error(
                $"a rule cannot read {scenario.IndexNames[k]}, which measures the fishery or has no value in the last "
                    + $"{Monitoring.RecentYears} years with catch.",
                "Name an index of the stock that goes on.");
        }

        foreach (int k in indices.Where(k => !stock.Indices[k].ObservedYears().Any(year => reference.Contains(stock.Years.First + year))))
        {
            throw (table[ProcedureKeys.ReferenceYears] ?? given)
                .Error($"{scenario.IndexNames[k]} has no value in {reference}.", "Give other reference_years.");
        }

        return Lagged(procedure) with { Indices = indices, ReferenceYears = reference };
    }

    private NamedProcedure OfStock(string name, Procedure procedure)
    {
        if (procedure.Find(StockRule.MeanF) is null) table.Required(StockRule.F.Key, "\"f_spr.40\"");
        if ((procedure.Find(StockRule.F) is null) == (procedure.Find(StockRule.MeanF) is null))
        {
            throw table.Error($"{table.Key} must have exactly one of f and mean_f.", Merging);
        }

        Refuse("on a rule that sets F", ProcedureKeys.Indices, ProcedureKeys.ReferenceYears);
        TomlValue? assessment = table[ProcedureKeys.Assessment];
        if (assessment is { Content: false })
        {
            Refuse(
                "with perfect knowledge", ProcedureKeys.Lag, ProcedureKeys.Fallback, ProcedureKeys.ShortCut, ProcedureKeys.FresherIndices);
            return new(name, procedure, Assessor: null);
        }

        EstimationScenario assessor = assessment is null or { Content: true } ? scenario.ForEstimation()! : readOther(assessment);
        if (assessor.Advice is null)
        {
            throw assessment!.Error($"scenario {assessor.Name} makes no reference points.", "Give it [reference_points].");
        }
        procedure = Lagged(procedure) with { HasFresherIndices = table.FlagOf(ProcedureKeys.FresherIndices) };
        int longest = firstYear - stock.LastCatchYear + Retrospective.MostPeels(assessor.Stock);
        return procedure.Lag > longest
            ? throw (table[ProcedureKeys.Lag] ?? table)
                .Error($"the lag is {procedure.Lag}, but must be from 1 to {longest}.", ProcedureKeys.Lag.Cure)
            : procedure.IndexLag == 0
            ? throw table[ProcedureKeys.FresherIndices]!.Error(
                "with a lag of 1, fresher indices would be of the year that is advised for.", "Set lag = 2.")
            : new(name, procedure, assessor)
            {
                NamesAssessor = assessment is { IsText: true },
                IsShortCut = table.FlagOf(ProcedureKeys.ShortCut)
            };
    }

    private Procedure Lagged(Procedure procedure) =>
        procedure with { Lag = table.CountOf(ProcedureKeys.Lag), Fallback = table.NumberOf(ProcedureKeys.Fallback)!.Value };

    /// <summary>A key that is false asks for nothing, but for an assessment.</summary>
    private void Refuse(string where, params StudyKey[] keys)
    {
        foreach (TomlValue stray in keys.Select(key => key == ProcedureKeys.Assessment ? table[key] : table.IfEnabled(key))
            .OfType<TomlValue>())
        {
            throw stray.Error($"{stray.Key} has no effect {where}.", "Remove it.");
        }
    }

    private GridAxis Axis(string key, TomlValue given, Procedure procedure)
    {
        string[] own = [.. procedure.Values.Select(value => value.Key)];
        if (!own.Contains(key))
        {
            throw given.Error(
                $"the procedure has no {Words.Shorten(key)} of its own to vary.",
                $"Give it a value beside the grid, or vary one of {Words.List(own)}.");
        }

        RuleParameter parameter = procedure.Parameters().First(one => one.Key == key);
        Amount[] values = [.. (given.IsTable ? Steps(given) : given.List).Select(value => AmountOf(value, parameter))];
        return values is [] || values.Distinct().Count() < values.Length
            ? throw given.Error(
                $"{given.Key} must have some values, each once.", "Write it as [0.5, 1], or as { from = 0.5, to = 1, by = 0.1 }.")
            : new(key, values);
    }

    /// <summary>They are rounded, so that a wider range has the very same numbers where it overlaps.</summary>
    private static TomlValue[] Steps(TomlValue range)
    {
        (double from, double to, double by) = (Number(ProcedureKeys.From), Number(ProcedureKeys.To), Number(ProcedureKeys.By));
        double count = Math.Floor((to - from) / by + 1e-9) + 1;
        return count is < 1 or > Limits.GridCells
            ? throw range.Error($"{range.Key} must have 1 to {Limits.GridCells:N0} values.", "Give a from below its to, and a larger by.")
            : [.. Enumerable.Range(0, (int)count).Select(i => double.Parse($"{from + i * by:g12}", provider: null))
                .Select(value => range with { Content = range[ProcedureKeys.Of] is { } name ? $"{value:R} * {name.Text}" : value })];

        double Number(StudyKey key) => range.Required(key, "0.1").NumberFor(key);
    }

    private TuningGoal Goal(TomlValue tune, NamedProcedure named) =>
        loop.Replicates == 0
            ? throw tune.Error("one path without random error has no risk to tune to.", "Ask for some closed_loop.replicates.")
        : named.Grid is [] && named.Procedure.Tuned() is { Amount.Times: 0 } zero
            ? throw table[zero.Key]!.Error($"tuning looks near the stated {zero.Key}, which is 0.", "State a first guess.")
        : new(
            tune.NumberOf(ProcedureKeys.RiskMax)!.Value,
            tune[ProcedureKeys.TunedPeriod]?.OneOf([ClosedLoopSettings.AllYears, .. loop.Periods.Select(period => period.Name)])
                ?? ClosedLoopSettings.AllYears,
            tune[ProcedureKeys.TunedLevel]?.OneOf([.. loop.Levels().Select(level => level.Name)]) ?? ClosedLoopSettings.OfRisk,
            tune.CountOf(ProcedureKeys.TuningReplicates));
}
