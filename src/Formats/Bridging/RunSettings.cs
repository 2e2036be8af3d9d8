using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Bridging;

internal static class Sections
{
    public const string Data = "data", Index = "index", Fleet = "fleet", Model = "model", Diagnostics = "diagnostics";
    public const string Simulation = "simulation";
}

/// <summary>A key of a section, or of an index or a fleet in one. Whatever stands beneath it goes with it.</summary>
/// <param name="Section">Empty for a key of the whole study.</param>
internal readonly record struct SettingKey(string Section, string? Owner, string Name)
{
    public bool IsOfIndex(string name) => Section == Sections.Index && Owner == name;

    public override string ToString() => string.Join('.', new[] { Section, Owner, Name }.Where(part => !string.IsNullOrEmpty(part)));
}

/// <summary>One run's scenario, with those of its keys that bear on the fit and the advice.</summary>
internal sealed class RunSettings
{
    private readonly ScenarioSource source;

    /// <param name="files">Those of both runs.</param>
    public RunSettings(ScenarioSource source, InputFiles files)
    {
        this.source = source with { Files = files };
        Scenario = ScenarioReader.Read(this.source, weight: null);
        foreach ((string section, TomlValue table) in source.Settings.Table)
        {
            if (section == StudyKeys.Seed) Keys[new("", null, section)] = table;
            foreach ((string name, TomlValue value) in table.IsTable ? table.Table : [])
            {
                if (section is not (Sections.Index or Sections.Fleet)) Keys[new(section, null, name)] = value;
                else foreach ((string own, TomlValue entry) in value.IsTable ? value.Table : []) Keys[new(section, name, own)] = entry;
            }
        }

        Indices = IsIces
            ? []
            : [.. source.Settings.Section(Sections.Index).Table.Where(index => index.Value.FlagOf(IndexKeys.Use))
                .Select(index => index.Key)];
    }

    /// <summary>As the run had it.</summary>
    public Scenario Scenario { get; }

    public OrderedDictionary<SettingKey, TomlValue> Keys { get; } = [];

    /// <summary>Those that the study names and uses. Lowestoft files name their own.</summary>
    public string[] Indices { get; }

    public bool IsIces => Keys.ContainsKey(new(Sections.Data, null, DataKeys.Ices));

    public bool IsPath(SettingKey key) => Keys.TryGetValue(key, out TomlValue? value) && HoldsPath(value);

    /// <summary>An index's keys, with which it is read from this run's file whatever the data.indices beside it.</summary>
    public IEnumerable<KeyValuePair<SettingKey, TomlValue>> StandingAlone(string index)
    {
        OrderedDictionary<SettingKey, TomlValue> own = new(Keys.Where(key => key.Key.IsOfIndex(index)));
        if (!Keys.TryGetValue(new(Sections.Data, null, DataKeys.Indices), out TomlValue? file)) return own;
        if (!own.TryAdd(new(Sections.Index, index, IndexKeys.File), file)) return own;
        own.TryAdd(new(Sections.Index, index, IndexKeys.Row), new($"{Sections.Index}.{index}.{IndexKeys.Row.Name}", file.Place, index));
        return own;
    }

    /// <summary>Reads a scenario from other keys, as if they stood in this run's study and another's.</summary>
    /// <param name="sections">Those that it has even if they have no key.</param>
    public Scenario Read(RunSettings other, IEnumerable<string> sections, IEnumerable<KeyValuePair<SettingKey, TomlValue>> keys)
    {
        TomlValue root = TomlValue.EmptyTable("", source.Settings.Place);
        foreach (string section in sections) Within(root, section);
        foreach ((SettingKey key, TomlValue value) in keys) Within(Within(root, key.Section), key.Owner).Table[key.Name] = value;
        var both = new OrderedDictionary<string, TomlValue> { ["own"] = source.WholeStudy, ["other"] = other.source.WholeStudy };
        return ScenarioReader.Read(source with { Settings = root, WholeStudy = root with { Content = both } }, weight: null);

        static TomlValue Within(TomlValue table, string? name) =>
            string.IsNullOrEmpty(name) ? table : table.Table[name] = table.Section(name);
    }

    private bool HoldsPath(TomlValue value) => source.Files.IsPath(value) || (value.IsTable && value.Table.Values.Any(HoldsPath));
}
