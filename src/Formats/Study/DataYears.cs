using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a range of years, in whichever key.</summary>
internal static class DataYears
{
    /// <summary>"1990-2020", 1990, or "1990+".</summary>
    /// <param name="lastYear">To which an open range runs: the last with catch, or for years to come the last that is projected.</param>
    public static Interval Read(TomlValue value, int lastYear)
    {
        Interval years = value.Interval;
        return value.Content is not string text || !text.TrimEnd().EndsWith('+') ? years
            : years.Last <= lastYear ? years with { Last = lastYear }
            : throw value.Error(
                $"{value.Key} starts after {lastYear}, the last year with catch, to which an open range runs.", "Correct it.");
    }

    /// <param name="what">The allowed years, in words.</param>
    public static Interval Within(TomlValue value, int lastYear, Interval allowed, string what) =>
        allowed.Holds(value.Interval) && Read(value, lastYear) is var years && allowed.Holds(years)
            ? years
            : throw value.MustBe($"within {what}, {allowed}", "Correct the range.");
}
