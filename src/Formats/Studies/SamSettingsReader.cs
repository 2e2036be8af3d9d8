using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>Reads a scenario's <c>[model]</c>, but for its fixed parameters, whose names depend on the rest.</summary>
internal static class SamSettingsReader
{
    public static SamSettings Read(TomlValue model, Stock stock)
    {
        Interval ages = stock.Ages;
        Interval[] fSd = Groups("f_sd", [ages]);
        if (fSd[^1].First == ages.Last)
        {
            throw model["f_sd"]!.Error(
                $"the plus group has the F of age {ages.Last - 1}, so it cannot have an SD of its own in {model["f_sd"]!.Key}.",
                $"End the list with \"{fSd[^2].First}-{ages.Last}\".");
        }

        return new SamSettings(
            model["recruitment"]?.Choice<RecruitmentModel>() ?? RecruitmentModel.RandomWalk,
            model["recruitment_autocorrelation"]?.Flag ?? false,
            model["f_correlation"]?.Choice<FCorrelation>() ?? FCorrelation.Ar1,
            BreakYears(model["f_break_years"], stock),
            fSd,
            Groups("n_sd", [new(ages.First, ages.First), ages with { First = ages.First + 1 }]),
            Groups("catch_sd", [ages]),
            Fixed: []);

        Interval[] Groups(string key, Interval[] otherwise) => model[key] is { } groups ? AgeRanges.ReadGroups(groups, ages) : otherwise;
    }

    private static int[] BreakYears(TomlValue? list, Stock stock)
    {
        if (list is null) return [];
        int first = stock.Years.First + 1, last = stock.LastCatchYear;
        return [.. list.List.Select(Year).Distinct().Order()];

        int Year(TomlValue year) => year.WholeNumber >= first && year.WholeNumber <= last
            ? (int)year.WholeNumber
            : throw year.MustBe($"from {first} to {last}, the last year with catch", "Give the first year of the new pattern of F.");
    }
}
