using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>Reads the ranges of years in <c>[data]</c> and <c>[model]</c>.</summary>
internal static class DataYears
{
    /// <summary>"1990-2020", 1990, or "1990+" for 1990 to the last year with catch.</summary>
    public static Interval Read(TomlValue value, int lastCatchYear)
    {
        Interval years = value.Interval;
        return value.Content is not string text || !text.TrimEnd().EndsWith('+') ? years
            : years.Last <= lastCatchYear ? years with { Last = lastCatchYear }
            : throw value.MustBe($"open from {lastCatchYear}, the last year with catch, or earlier", "Correct the range.");
    }

    /// <param name="what">The allowed years, in words.</param>
    public static Interval Within(TomlValue value, int lastCatchYear, Interval allowed, string what) =>
        Read(value, lastCatchYear) is var years && allowed.Holds(years)
            ? years
            : throw value.MustBe($"within {what}, {allowed}", "Correct the range.");
}
