using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads the value of a key from its table, within the range that the key declares, or else gives its default.</summary>
internal static class KeyValues
{
    public static bool FlagOf(this TomlValue table, StudyKey key) => table[key]?.Flag ?? (bool)key.Default!;

    public static double? NumberOf(this TomlValue table, StudyKey key) => table[key]?.NumberFor(key) ?? (double?)key.Default;

    /// <summary>A value of the key, or an item of its list.</summary>
    public static double NumberFor(this TomlValue value, StudyKey key)
    {
        bool isNumber = key.Words.Length == 0 || value.Content is long or double;
        return isNumber && key.Bounds.Holds(value.Number)
            ? value.Number
            : throw value.MustBe(string.Concat(key.Words.Select(word => $"\"{word}\", or a number ")) + key.Bounds, key.Cure);
    }

    /// <summary>False counts as 0.</summary>
    /// <param name="most">A lower limit than the key's own, which the data or other keys set.</param>
    public static int CountOf(this TomlValue table, StudyKey key, int most = int.MaxValue)
    {
        Bounds allowed = key.Bounds with { Highest = Math.Min(key.Bounds.Highest, most) };
        return table[key] switch
        {
            null => key.Default as int? ?? 0,
            { Content: false } when allowed.Lowest == 0 => 0,
            { Content: long count } when allowed.Holds(count) => (int)count,
            var other => throw other.MustBe($"a whole number {allowed}", key.Cure),
        };
    }

    public static string? WordOf(this TomlValue table, StudyKey key) => table[key]?.OneOf(key.Words) ?? (string?)key.Default;

    /// <summary>The value at a dotted path.</summary>
    public static TomlValue? At(this TomlValue settings, string path) =>
        path.Split('.').Aggregate((TomlValue?)settings, (table, name) => table is { IsTable: true } ? table[name] : null);

    /// <summary>The scenario with the values of those keys that set themselves.</summary>
    public static Scenario WithOwnKeys(this Scenario scenario, TomlValue settings)
    {
        foreach (StudyKey key in SettingThemselves.Where(key => key.In(scenario).Any() && settings.At(key.Path) is not null))
        {
            TomlValue table = key.Path == key.Name ? settings : settings.At(key.Path[..^(key.Name.Length + 1)])!;
            scenario = key.Set!(scenario, key.Form.Alternatives[0] switch
            {
                Form.NumberForm { IsWhole: true } => table.CountOf(key),
                Form.NumberForm => table.NumberOf(key)!.Value,
                _ => table.FlagOf(key),
            });
        }

        return scenario;
    }

    private static StudyKey[] SettingThemselves => field ??= [.. StudyKeys.All.Where(key => key.Set is not null)];
}
