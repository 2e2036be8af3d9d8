using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a VPA's rule for terminal F and its objective. The keys that the rule has no use for draw a notice elsewhere.</summary>
internal static class VpaRuleReader
{
    public static TerminalRule RuleOf(TomlValue model) => model[VpaKeys.Rule]?.Choice<TerminalRule>() ?? default;

    public static VpaSettings Read(TomlValue model, Stock stock, VpaSettings basis)
    {
        var ages = new Interval(stock.Ages.First, stock.Ages.First + stock.LatestPlusGroupRow);
        VpaSettings vpa = basis with
        {
            Rule = RuleOf(model),
            Alpha = model.NumberOf(VpaKeys.Alpha)!.Value,
            Scale = model[VpaKeys.Scale]?.Choice<SelectivityScale>() ?? default,
            Average = model[VpaKeys.Average]?.Choice<SelectivityAverage>() ?? default,
            Term = model[VpaKeys.Term]?.Choice<IndexTerm>() ?? default,
            Rise = model[VpaKeys.Rise]?.Choice<PlusGroupRise>() ?? default,
            Penalty = PenaltyOf(model, ages),
        };
        if (vpa.UsesReferenceYears && model[VpaKeys.ReferenceYears] is { } years)
        {
            Interval earlier = stock.Years with { Last = stock.LastCatchYear - 1 };
            int[] given = Values(years, item => AdviceReader.YearsIn(item, earlier, "the years before the last with catch")!.Value);
            vpa = vpa with { YearsBack = [.. given.Select(year => stock.LastCatchYear - year)] };
        }

        if (vpa.Rule != TerminalRule.GivenSelectivity) return vpa;
        TomlValue selectivity = model.Required(VpaKeys.Selectivity, "[0.1, 0.5, 1, 1]");
        return selectivity.IsList
            ? vpa with { Selectivity = [.. AgeRanges.ReadEach(selectivity, ages).Select(item => item.NumberFor(VpaKeys.Selectivity))] }
            : throw selectivity.MustBe("a list", $"Give a value for each of ages {ages}, in square brackets.");
    }

    /// <summary>An eta, or a list of ages, puts the penalty on ages unless the study says otherwise.</summary>
    private static AgePenalty? PenaltyOf(TomlValue model, Interval ages)
    {
        double? eta = model.IfEnabled(VpaKeys.Eta)?.NumberFor(VpaKeys.Eta);
        bool isOnAges = model.WordOf(VpaKeys.Penalty) is { } word
            ? word == VpaKeys.OnAges
            : eta is not null || model.IfEnabled(VpaKeys.PenaltyAges) is not null;
        if (!isOnAges) return null;
        if (eta is null) return new(Eta: null, EtaAges: [], AgesOf(VpaKeys.PenaltyAges));

        var penalty = new AgePenalty(eta, AgesOf(VpaKeys.EtaAges) ?? [ages.First], AgesOf(VpaKeys.OtherAges));
        return penalty.OtherAges?.Intersect(penalty.EtaAges).ToArray() is [var both, ..]
            ? throw model[VpaKeys.OtherAges]!.Error(
                $"age {both} is in model.other_ages, but has the weight eta too.", "Give each age in one of eta_ages and other_ages.")
            : penalty;

        int[]? AgesOf(StudyKey key) => model.IfEnabled(key) is { } given ? Values(given, item => AgeRanges.Read(item, ages)) : null;
    }

    /// <summary>Those of a range, or of a list of ranges.</summary>
    private static int[] Values(TomlValue given, Func<TomlValue, Interval> read)
    {
        int[] values = [.. (given.IsList ? given.List : [given]).SelectMany(item => read(item).Values()).Order()];
        return values is [] ? throw given.Error($"{given.Key} is empty.", "Give a range or a list, or remove the line.")
            : values.CountBy(value => value).FirstOrDefault(count => count.Value > 1) is { Value: > 1, Key: var twice }
                ? throw given.Error($"{given.Key} has {twice} twice.", "Give each once.")
            : values;
    }
}
