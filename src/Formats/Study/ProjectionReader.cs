using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[projection]</c>.</summary>
internal sealed class ProjectionReader(
    TomlValue section, Scenario scenario, AdviceSettings advice, InputFiles files, ByAgeReader? readByAge)
{
    private const int DefaultYears = 10;

    private readonly Stock stock = scenario.Stock;
    private readonly AmountReader amounts = new(advice, (scenario.Model as SynthesisSettings)?.Run);
    private readonly SynthesisSettings? imported = scenario.Model as SynthesisSettings;

    private string[] Fleets => [.. scenario.FleetNames.Take(stock.FleetCount)];

    public AdviceSettings Read()
    {
        // The numbers of every model year stand as estimated, so a policy cannot act before the last of them.
        int first = stock.LastCatchYear + 1, earliest = Math.Max(first, stock.Years.Last);
        int last = section[ProjectionKeys.LastYear]?.YearIn(new(earliest, first + Limits.ProjectedYears - 1))
            ?? earliest + Math.Min(imported?.Run.Forecast.Years.Length ?? DefaultYears, Limits.ProjectedYears) - 1;
        int? firstPolicyYear = section[ProjectionKeys.FirstPolicyYear]?.YearIn(new(earliest, last));
        KnownCatch[] known = KnownCatches(
            section.IfEnabled(ProjectionKeys.KnownCatch),
            new Interval(earliest, (firstPolicyYear ?? last) - 1),
            "the years between the data and the policies",
            "projection.first_policy_year or last_year");
        var governed = new Interval(firstPolicyYear ?? known.LastOrDefault()?.Year + 1 ?? earliest, last);
        int replicates = section.CountOf(ProjectionKeys.Replicates);
        KeyValuePair<string, TomlValue>[] policies = section.Section("policy").Entries(
            Math.Min(Limits.Policies, Limits.PolicyYears / (last - first + 1)), "policies over these years");
        var reader = new PolicyReader(governed, first + imported?.Run.Forecast.Years.Length - 1, amounts, FleetShare, Fleets);
        OrderedDictionary<string, Amount> levels =
            new() { [Amount.LatestSsb] = new(1, Amount.LatestSsb), [Amount.SsbMsy] = new(1, Amount.SsbMsy) };
        foreach ((string name, TomlValue level) in section.Section("level").Entries(Limits.Levels - levels.Count, "levels"))
        {
            if (!levels.TryAdd(name, amounts.Ssb(level)))
            {
                throw level.Error($"{name} is always a level, with its own meaning.", "Choose another name.");
            }
        }

        FutureSettings future = new FutureReader(section, scenario, advice, files).Read(last, replicates) with { KnownCatches = known };
        var settings = new ProjectionSettings(
            governed.First,
            last,
            replicates,
            future,
            policies.Length > 0 ? [.. policies.Select(policy => reader.Read(policy.Value))] : [Policy.ConstantF(governed.First, 1)],
            policies.Length > 0 ? [.. policies.Select(policy => policy.Key)] : ["current-f"],
            [.. levels.Values],
            [.. levels.Keys],
            section.IfEnabled(ProjectionKeys.LargestCatch) is { } largest ? LimitOf(largest, governed, reader) : null)
        {
            ShowsFull = imported is null && section[ProjectionKeys.Uncertainty] is null
                && VpaCheck.CanBeFull(future, scenario with { Advice = advice }),
            ShareTables = policies.Where(policy => policy.Value[PolicyKeys.CatchShare] is { IsText: true })
                .ToDictionary(policy => policy.Key, policy => policy.Value[PolicyKeys.CatchShare]!.Text),
        };
        return amounts.AddedTo(advice) with { Projection = settings };
    }

    public static KnownCatch[] KnownCatches(TomlValue? table, Interval interim, string what, string bounds) =>
    [
        .. FutureReader.ByYear(table, interim, what, bounds)
            .Select(known => new KnownCatch(
                known.Year, known.Value.NumberIn(0, PolicyKeys.OfCatch.Most, "Give the catch in weight, in the data's units."))),
    ];

    private RiskLimit LimitOf(TomlValue table, Interval governed, PolicyReader policies)
    {
        if (governed.Count < 2)
        {
            throw table.Error("a catch changes SSB only in the years after it is taken, and there is none.", "Raise projection.last_year.");
        }

        return new RiskLimit(
            table[ProjectionKeys.RiskLevel] is { } level ? amounts.Ssb(level) : new Amount(1, Amount.LatestSsb),
            table.Required(ProjectionKeys.Risk, "0.1").NumberFor(ProjectionKeys.Risk),
            AdviceReader.YearsIn(
                table[ProjectionKeys.RiskYears], governed with { First = governed.First + 1 }, "the years whose SSB the catch can change")
                ?? governed with { First = governed.Last })
        {
            Shares = table.IfEnabled(ProjectionKeys.RiskShares) is { } shares ? policies.Shares(shares) : null,
        };
    }

    private double[] FleetShare(TomlValue given)
    {
        if (readByAge is null) throw given.Error($"{given.Key} does not apply to a Stock Synthesis report.", "Remove it.");
        Interval years = stock.Columns(advice.Reference.Current.FYears);
        double[] shares = given.IsText
            ? readByAge(given, CellRule.CatchShare, (_, year) => years.Contains(year)).MeanOver(years)
            : [.. (given.IsList ? given.List : Enumerable.Repeat(given, stock.Ages.Count))
                .Select(
                    share => CellRule.CatchShare.Allows(share.Number)
                        ? share.Number
                        : throw share.MustBe(CellRule.CatchShare.Range, CellRule.CatchShare.Cure))];
        return shares.Length == stock.Ages.Count && shares.Max() > 0 ? shares : throw given.Error(
            $"{given.Key} must give a share for each of ages {stock.Ages}, and not all 0.", "Give one number, a list by age, or a table's "
                + "path.");
    }
}
