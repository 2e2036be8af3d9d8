using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Study;

/// <summary>A scenario's SD groups and powers, as lines to put under a <c>[scenario.NAME]</c>.</summary>
internal static class SettingsText
{
    public static string Of(StockModel scenario) => string.Concat(Lines(scenario).Select(line => $"{line}\n"));

    private static IEnumerable<string> Lines(StockModel scenario)
    {
        if (scenario.Model is SamSettings sam)
        {
            foreach ((string key, Interval[] groups) in new[] { ("f_sd", sam.FSd), ("n_sd", sam.NSd), ("catch_sd", sam.CatchSd) })
            {
                yield return $"model.{key} = [{string.Join(", ", groups.Select(group => Quoted($"{group}")))}]";
            }
        }

        foreach ((string name, AbundanceIndex index) in scenario.IndexNames.Zip(scenario.Stock.Indices))
        {
            string key = name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_') ? name : Quoted(name);
            string power = index.Power is { } given ? $"{given}" : Quoted("estimate");
            yield return $"index.{key} = {{ sd_group = {Quoted(scenario.SdGroupNames[index.SdGroup])}, power = {power} }}";
        }
    }

    /// <summary>Names have no control characters, so these two escapes are enough.</summary>
    private static string Quoted(string text) =>
        $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
