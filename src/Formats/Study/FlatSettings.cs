using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>The settings that a study file gives each scenario, as dotted keys and their values. Defaults are not among them.</summary>
internal sealed class FlatSettings(string path)
{
    private readonly ScenarioGrid grid = new(TomlReader.Read(path, TextFile.Read(path, new Place(path)).Text()));

    public string NameOf(int scenario) => grid[scenario].Name;

    public OrderedDictionary<string, string> Of(int scenario)
    {
        var flat = new OrderedDictionary<string, string>();
        foreach ((string key, TomlValue value) in grid[scenario].Settings.Table)
        {
            if (key is not ("scenario" or "grid" or "format" or "report" or "extends")) Add(key, value);
        }

        return flat;

        void Add(string key, TomlValue value)
        {
            if (!value.IsTable) flat[key] = Show(value);
            else foreach ((string inner, TomlValue entry) in value.Table) Add($"{key}.{Quoted(inner)}", entry);
        }

        static string Quoted(string key) => key.Contains('.') ? $"\"{key}\"" : key;
    }

    /// <summary>1 and 1.0 are shown alike.</summary>
    public static string Show(TomlValue value) => value.Content switch
    {
        string text => $"\"{text}\"",
        bool flag => flag ? "true" : "false",
        TomlValue[] list => $"[{string.Join(", ", list.Select(Show))}]",
        _ when value.IsTable =>
            $"{{ {string.Join(", ", value.Table.Select(pair => $"{pair.Key} = {Show(pair.Value)}").Order(StringComparer.Ordinal))} }}",
        var number => $"{number}",
    };
}
