using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Formats.Study;

/// <summary>Every setting that holds in a scenario, stated or not, with its value as a study would write it.</summary>
internal static class ResolvedSettings
{
    public static OrderedDictionary<string, string> Of(Scenario scenario) =>
        new(StudyKeys.ResolvedIn(scenario).DistinctBy(setting => setting.Path)
            .Select(setting => KeyValuePair.Create(setting.Path, Written(setting.Value))));

    /// <summary>A line for each table.</summary>
    public static IEnumerable<string> Lines(Scenario scenario) =>
        from setting in Of(scenario)
        let dot = setting.Key.LastIndexOf('.')
        group $"{setting.Key[(dot + 1)..]} = {setting.Value}" by setting.Key[..Math.Max(0, dot)] into table
        select (table.Key.Length > 0 ? $"[{table.Key}] " : "") + string.Join(", ", table);

    public static string Written(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        Array items => $"[{string.Join(", ", items.Cast<object>().Select(Written))}]",
        string or Interval or Amount { Of: not null } => $"\"{value}\"",
        _ => $"{value}",
    };
}
