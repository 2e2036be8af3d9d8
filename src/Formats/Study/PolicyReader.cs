using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads an entry of <c>[projection.policy]</c>.</summary>
/// <param name="years">From the first policy year to the last projected one.</param>
/// <param name="fleets">The names of those that have an F, if there are several.</param>
/// <param name="lastReplayed">The last year of the forecast that can be replayed, if there is one.</param>
internal sealed class PolicyReader(
    Interval years, int? lastReplayed, AmountReader amounts, Func<TomlValue, double[]> readFleetShare, string[] fleets)
{
    private static readonly string[] RuleKeys = [PolicyKeys.Limit, PolicyKeys.Target, PolicyKeys.Interval, PolicyKeys.MaxChange];

    public Policy Read(TomlValue policy)
    {
        if (policy[PolicyKeys.Replay] is { } replay) return Replay(policy, replay);
        PolicyStep[] steps =
            OneOf(policy, "f", "catch", "schedule") == "schedule" ? Schedule(policy["schedule"]!) : [Step(policy, years.First)];
        if (policy.IfEnabled(PolicyKeys.Shares) is { } shares)
        {
            steps = steps.Any(step => step is { IsCatch: true, ByFleet: null })
                ? [.. steps.Select(step => step is { IsCatch: true, ByFleet: null } ? step with { ByFleet = Shares(shares) } : step)]
                : throw shares.Error(
                    $"{shares.Key} divides a total catch, and the policy has none.", "Write it as { catch = 100000, shares = { … } }.");
        }

        if (fleets is not [] && policy[PolicyKeys.CatchShare] is { } approximate)
        {
            throw approximate.Error(
                $"{approximate.Key} stands in for a fleet's F, but this model has each fleet's own.",
                $"Write catch = {{ {fleets[0]} = 100000 }} instead.");
        }

        TomlValue? ruleKey = RuleKeys.Select(key => policy[key]).FirstOrDefault(value => value is not null);
        if (ruleKey is not null && (policy[PolicyKeys.F] is null or { IsTable: true } || policy[PolicyKeys.CatchShare] is not null))
        {
            throw ruleKey.Error(
                $"{ruleKey.Key} belongs to a harvest control rule, which sets the F of the whole fishery.",
                "Write it as { f = \"fmsy\", limit = 50000, target = \"ssb_msy\" }.");
        }

        return new Policy(
            steps, ruleKey is null ? null : Rule(policy), policy[PolicyKeys.CatchShare] is { } share ? readFleetShare(share) : null);
    }

    /// <summary>Each fleet's share of a catch; NaN for one that keeps current F.</summary>
    public double[] Shares(TomlValue table)
    {
        double[] shares = ByFleet(table, most: 1);
        double sum = shares.Where(double.IsFinite).Sum();
        return Math.Abs(sum - 1) < 1e-3
            ? [.. shares.Select(share => share / sum)]
            : throw table.Error(
                $"the shares of {table.Key} sum to {sum:g4}, and not to 1.", "Correct them. A fleet that is not named keeps current F.");
    }

    private double[] ByFleet(TomlValue table, double most)
    {
        if (fleets is [])
        {
            throw table.Error($"{table.Key} is by fleet, but the model has only one.", "Give one value, or add the [fleet.NAME] tables.");
        }
        foreach ((string name, TomlValue value) in table.Table.Where(entry => !fleets.Contains(entry.Key)))
        {
            throw value.Error($"there is no fleet \"{Words.Shorten(name)}\".", Words.Suggest(name, fleets));
        }

        double[] values =
            [.. fleets.Select(name => table.IfEnabled(name)?.NumberIn(0, most, "Give a number, or false for current F.") ?? double.NaN)];
        return values.Any(double.IsFinite)
            ? values : throw table.Error($"{table.Key} names no fleet.", $"Write it as {{ {fleets[0]} = 1 }}.");
    }

    private static string OneOf(TomlValue table, params string[] keys) => keys.Where(key => table[key] is not null).ToArray() is [var only]
        ? only
        : throw table.Error(
            $"{table.Key} must have exactly one of {Words.List(keys)}.",
            "Write it as { f = 1 } or { catch = 100000 }. Tables merge, so a scenario sets an inherited policy to false, and names a new "
                + "one.");

    private Policy Replay(TomlValue policy, TomlValue replay) =>
        replay.Content is not (true or "catch") ? throw replay.MustBe("true, for the forecast's F, or \"catch\"", "Correct it.")
        : policy.Table.Count > 1
            ? throw policy.Error($"{policy.Key} replays a forecast, and can have no other key.", "Write it as { replay = true }.")
        : lastReplayed is null
            ? throw replay.Error(
                "only a Stock Synthesis report has a forecast to replay.", "Set data.stock_synthesis, or change the policy.")
        : years.Last > lastReplayed
            ? throw replay.Error(
                $"the report's forecast ends in {lastReplayed}, before the projection does.", "Lower projection.last_year.")
        : Policy.Replaying(years.First, byCatch: replay.IsText);

    /// <summary>A catch for each fleet is their total with shares.</summary>
    private PolicyStep Step(TomlValue table, int year)
    {
        bool isCatch = OneOf(table, "f", "catch") == "catch";
        TomlValue given = table[isCatch ? PolicyKeys.Catch : PolicyKeys.F]!;
        if (!given.IsTable) return new(year, isCatch, isCatch ? amounts.Catch(given) : amounts.F(given));
        double[] each = ByFleet(given, (isCatch ? PolicyKeys.OfCatch : PolicyKeys.OfF).Most / (isCatch ? Limits.Fleets : 1));
        double total = isCatch ? each.Where(double.IsFinite).Sum() : 1;
        return new(year, isCatch, new Amount(total)) { ByFleet = [.. each.Select(own => total > 0 ? own / total : own)] };
    }

    private PolicyStep[] Schedule(TomlValue schedule)
    {
        if (schedule.Table.Count == 0)
        {
            throw schedule.Error($"{schedule.Key} is empty.", $"Write it as {{ {years.First} = {{ catch = 100000 }} }}.");
        }

        return [.. schedule.Table.Select(entry => years.Values().Any(year => $"{year}" == entry.Key)
            ? Step(entry.Value, int.Parse(entry.Key, provider: null))
            : throw entry.Value.Error(
                $"\"{Words.Shorten(entry.Key)}\" is not one of the policy's years, {years}.",
                "Name each step by the year in which it begins."))
            .OrderBy(step => step.Year)];
    }

    private ControlRule Rule(TomlValue policy)
    {
        Amount limit = amounts.Ssb(policy.Required(PolicyKeys.Limit, "\"0.1 * ssb_msy\""));
        Amount target = amounts.Ssb(policy.Required(PolicyKeys.Target, "\"ssb_msy\""));
        if (limit.Of == target.Of && limit.Times > target.Times)
        {
            throw policy[PolicyKeys.Limit]!.Error(
                $"the limit of {policy.Key} is above its target.",
                "The fishery closes below the limit, and has its full F above the target.");
        }

        return new ControlRule(limit, target, policy.CountOf(PolicyKeys.Interval), policy.NumberOf(PolicyKeys.MaxChange));
    }
}
