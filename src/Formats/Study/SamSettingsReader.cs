using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[model]</c>, but for its fixed parameters, whose names depend on the rest.</summary>
internal static class SamSettingsReader
{
    /// <summary>The keys for what a model.cfg says by its own keys.</summary>
    private static readonly StudyKey[] KeyedKeys =
    [
        ModelKeys.FStates, ModelKeys.FSd, ModelKeys.NSd, ModelKeys.CatchSd, ModelKeys.FCorrelationSigned, ModelKeys.CatchScale,
        ModelKeys.CatchCorrelated, ModelKeys.CatchVarianceLink,
    ];

    /// <param name="basis">What holds where the study says nothing.</param>
    public static SamSettings Read(TomlValue model, Stock stock, SamSettings basis)
    {
        foreach (
            TomlValue given in KeyedKeys.Select(key => model[key]).OfType<TomlValue>()
                .Where(_ => model.IfEnabled(ModelKeys.Config) is not null))
        {
            throw given.Error($"{given.Key} cannot be set together with model.config.", "Make the change in a copy of the model.cfg.");
        }

        Interval ages = stock.Ages;
        Interval[] catchSd = Groups(ModelKeys.CatchSd, basis.CatchSd);
        SamSettings sam = basis with
        {
            Recruitment = model[ModelKeys.Recruitment] is null ? basis.Recruitment : CurveShape.Named(model.WordOf(ModelKeys.Recruitment)),
            RecruitmentAutocorrelation = model.FlagOf(ModelKeys.RecruitmentAutocorrelation),
            FCorrelation = model[ModelKeys.FCorrelation]?.Choice<FCorrelation>() ?? basis.FCorrelation,
            SignedFCorrelation = model[ModelKeys.FCorrelationSigned]?.Flag ?? basis.SignedFCorrelation,
            FBreakYears = BreakYears(model[ModelKeys.FBreakYears], stock),
            FStates = model[ModelKeys.FStates] is { } states ? States(states, ages) : basis.FStates,
            FSd = Groups(ModelKeys.FSd, basis.FSd),
            NSd = Groups(ModelKeys.NSd, basis.NSd),
            CatchSd = catchSd,
            ScaledCatches = model.IfEnabled(ModelKeys.CatchScale) is { } scaled ? ScaledCatches(scaled, stock) : basis.ScaledCatches,
            CorrelatedCatchAges = model.IfEnabled(ModelKeys.CatchCorrelated) is not { } correlated ? basis.CorrelatedCatchAges
                : correlated.Content is true ? ages
                : AgeRanges.Read(correlated, ages),
            LinkedCatchAges = model.IfEnabled(ModelKeys.CatchVarianceLink) is not { } linked ? basis.LinkedCatchAges
                : linked.Content is true ? catchSd
                : [.. linked.List.Select(CatchGroup)],
        };
        if (model[ModelKeys.FSd] is { } fSd)
        {
            foreach (int g in Enumerable.Range(0, sam.FSd.Length).Except(SamStructure.Of(stock, sam).FSdOfState))
            {
                throw sam.FStates is null
                    ? fSd.Error(
                        $"the plus group has the F of age {ages.Last - 1}, so it cannot have an SD of its own in {fSd.Key}.",
                        $"End the list with \"{sam.FSd[^2].First}-{ages.Last}\".")
                    : fSd.Error($"no F state starts at ages {sam.FSd[g]}, so they have no SD in {fSd.Key}.", "Merge them with others.");
            }
        }

        return sam;

        Interval[] Groups(string key, Interval[] otherwise) => model[key] is { } groups ? AgeRanges.ReadGroups(groups, ages) : otherwise;

        Interval CatchGroup(TomlValue item) => AgeRanges.Read(item, ages) is var group && catchSd.Contains(group)
            ? group
            : throw item.MustBe("one of the groups of model.catch_sd", $"Choose from {string.Join(", ", catchSd)}.");
    }

    /// <summary>The stock without the catches of the ages whose F is 0. Every F state must be left with some catch.</summary>
    public static Stock Fished(Stock stock, SamSettings sam, TomlValue model, List<string> notices)
    {
        if (sam.FStates is not { } states) return stock;
        TomlValue source = model[ModelKeys.FStates] ?? model[ModelKeys.Config] ?? model;
        foreach (IGrouping<int, int> ages in stock.Ages.Values().GroupBy(age => states[age - stock.Ages.First]))
        {
            bool isCaught = ages.Any(age => stock.Catch.AtAge(age - stock.Ages.First).Any(double.IsFinite));
            string which = $"{(ages.Count() > 1 ? "ages" : "age")} {Words.List([.. ages])}";
            if (ages.Key == SamSettings.Unfished) notices.Add($"F is 0 at {which}{(isCaught ? ", whose catch is left out" : "")}.");
            else if (!isCaught)
            {
                throw source.Error(
                    $"there is no catch at {which}, so that F cannot be estimated.",
                    "Give it the F state of another age, or -1 for no F, in model.f_states or in keyLogFsta.");
            }
        }

        if (stock.Indices.Any(index => index.Measures == IndexMeasure.Vulnerable && index.ObservedYears().Any(year => !states
            .Where((state, age) => state != SamSettings.Unfished && stock.IndexMultiplier(index, age, year) > 0).Any())))
        {
            throw source.Error("a vulnerable index measures only ages whose F is 0.", "Correct its ages, or let it measure \"biomass\".");
        }

        return stock.WithCatchWhere((age, _) => states[age] != SamSettings.Unfished);
    }

    private static int[] States(TomlValue list, Interval ages) =>
        AgeRanges.ReadEach(list, ages).Select(item => (int)Math.Clamp(item.WholeNumber, -2, ages.Count)).ToArray() is var states
            && SamSettings.AreStates(states)
            ? states
            : throw list.Error(
                $"{list.Key} must number the F states from 0, with none left out.", "Write it as [-1, 0, 1, 2, 2], where -1 is no F.");

    private static ScaledCatch[] ScaledCatches(TomlValue list, Stock stock)
    {
        var blocks = new List<ScaledCatch>();
        Interval caught = stock.Years with { Last = stock.LastCatchYear };
        foreach (TomlValue item in list.List)
        {
            var block = new ScaledCatch(
                DataYears.Within(
                    item.IsTable ? item.Required(ModelKeys.ScaledYears, "1995") : item, caught.Last, caught, "the years with catch"),
                item.IsTable && item[ModelKeys.ScaledAges] is { } ages ? AgeRanges.Read(ages, stock.Ages) : stock.Ages);
            if (blocks.Any(other => other.Years.Values().Any(block.Years.Contains) && other.Ages.Values().Any(block.Ages.Contains)))
            {
                throw item.Error($"{list.Key} scales a catch of {block.Years} twice.", "Let no two items overlap.");
            }

            blocks.Add(block);
        }

        return [.. blocks];
    }

    private static int[] BreakYears(TomlValue? list, Stock stock)
    {
        if (list is null) return [];
        int first = stock.Years.First + 1, last = stock.LastCatchYear;
        return [.. list.List.SelectMany(item => Years(item).Values()).Distinct().Order()];

        Interval Years(TomlValue year) => DataYears.Read(year, last) is var years && years.First >= first && years.Last <= last
            ? years
            : throw year.MustBe($"from {first} to {last}, the last year with catch", "Give the first year of the new pattern of F.");
    }
}
