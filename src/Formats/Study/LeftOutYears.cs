using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads <c>index.NAME.leave_out</c>, which does what blank cells would do, at every age of a survey.</summary>
internal static class LeftOutYears
{
    /// <param name="names">Of the stock's indices. The ages of a survey are NAME:AGE.</param>
    public static Stock From(Stock stock, IReadOnlyList<string> names, TomlValue section, List<string> notices)
    {
        foreach (Interval survey in stock.Surveys().ToArray())
        {
            string first =
                names[survey.First], name = section[first] is null && first.Contains(':') ? first[..first.LastIndexOf(':')] : first;
            int[] observed =
            [
                .. survey.Values().SelectMany(k => stock.Indices[k].ObservedYears()).Distinct().Order().Select(y => stock.Years.First + y),
            ];
            Account(name, section[name], observed, stock.Years, notices);
            int[] named = Of(section[name], stock.Years);
            foreach (int k in named is [] ? [] : survey.Values())
            {
                double[] values =
                    [.. stock.Indices[k].Values.Zip(stock.Years.Values(), (value, year) => named.Contains(year) ? double.NaN : value)];
                stock = stock.WithIndex(k, stock.Indices[k] with { Values = values });
            }
        }

        return stock;
    }

    /// <summary>Says what was left out, and refuses a year that changes nothing.</summary>
    /// <param name="observed">The calendar years in which the index has a value.</param>
    private static void Account(string name, TomlValue? index, int[] observed, Interval years, List<string> notices)
    {
        if (index?.IfEnabled(IndexKeys.LeaveOut) is not { } key) return;
        foreach (TomlValue item in Items(key).Where(item => Read(item, years).Values().Any(years.Contains)))
        {
            if (observed.Any(Read(item, years).Contains)) continue;
            throw item.Error($"index {name} has no value in {Read(item, years)} to leave out.", "Correct the year, or remove it.");
        }

        int[] named = Of(index, years);
        if (observed.All(named.Contains)) throw key.Error($"{key.Key} leaves the index no value.", "Set use = false instead.");
        if (observed.Intersect(named).ToArray() is [_, ..] lost) notices.Add($"Index {name} is left out in {CellText.Years(lost)}.");
        if (named.Where(year => !years.Contains(year)).ToArray() is [_, ..] beyond)
        {
            notices.Add($"{key.Key} has {CellText.Years(beyond)}, outside the model's {years}.");
        }
    }

    private static int[] Of(TomlValue? index, Interval years) =>
        index?.IfEnabled(IndexKeys.LeaveOut) is { } key
            ? [.. Items(key).SelectMany(item => Read(item, years).Values()).Distinct().Order()]
            : [];

    private static TomlValue[] Items(TomlValue key) => key.IsList ? key.List : [key];

    private static Interval Read(TomlValue item, Interval years) => DataYears.Read(item, years.Last);
}
