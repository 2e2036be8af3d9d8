using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads ranges of a stock's ages.</summary>
internal static class AgeRanges
{
    /// <summary>"2-6", 3, or "4+" for age 4 and older.</summary>
    public static Interval Read(TomlValue value, Interval ages)
    {
        Interval range = value.Interval;
        if (!ages.Contains(range.First) || !ages.Contains(range.Last))
        {
            throw value.MustBe($"within the stock's ages, {ages}", "Correct the range.");
        }

        return value.Content is string text && text.TrimEnd().EndsWith('+') ? range with { Last = ages.Last } : range;
    }

    /// <summary>A list with an item for each age, or one value for all.</summary>
    public static TomlValue[] ReadEach(TomlValue value, Interval ages) =>
        !value.IsList ? [.. Enumerable.Repeat(value, ages.Count)]
        : value.List.Length == ages.Count ? value.List
        : throw value.Error(
            $"{value.Key} has {Words.Count(value.List.Length, "value")}, but there are {ages.Count} ages, {ages}.",
            "Give one for each age.");

    /// <summary>Groups that hold every age exactly once, from young to old.</summary>
    public static Interval[] ReadGroups(TomlValue value, Interval ages)
    {
        Interval[] groups = [.. value.List.Select(item => Read(item, ages)).OrderBy(group => group.First)];
        foreach (int age in ages.Values())
        {
            int count = groups.Count(group => group.Contains(age));
            if (count == 1) continue;
            throw value.Error(
                count == 0
                    ? $"{value.Key} has a gap: age {age} is in no group."
                    : $"{value.Key} has an overlap: age {age} is in {count} groups.",
                $"Put each of ages {ages} in exactly one group, as in [\"{ages.First}\", \"{ages with { First = ages.First + 1 }}\"].");
        }

        return groups;
    }
}
