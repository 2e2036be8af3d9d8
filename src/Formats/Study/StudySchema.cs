using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>The keys that a study file may have. Every part of the file is checked, whether or not a scenario ends up using it.</summary>
internal static class StudySchema
{
    /// <summary>The version of the study file's format. A file that states none has version 1.</summary>
    public const int Format = 1;

    private static readonly string[] LayerKeys = ["name", "seed", "data", "index", "model", "diagnostics", .. AdviceSchema.Sections];

    public static void Check(TomlValue root)
    {
        if (root["format"] is { WholeNumber: not Format } format)
        {
            throw format.MustBe($"{Format} for this version of chub", "Install a newer chub, or correct the number.");
        }

        CheckLayer(root, ["format", .. LayerKeys, "report", "scenario", "grid"]);
        CheckKeys(root.Section("report"), ["scenarios"]);
        foreach (TomlValue scenario in Named(root.Section("scenario"))) CheckLayer(scenario, [.. LayerKeys, "weight"]);
        foreach (TomlValue axis in Named(root.Section("grid")))
        {
            if (axis.Table.Count == 0)
            {
                throw axis.Error($"[{axis.Key}] has no levels.", $"Add a table [{axis.Key}.NAME] for each, or remove the axis.");
            }

            foreach (TomlValue level in Named(axis)) CheckLayer(level, [.. LayerKeys, "weight"]);
        }
    }

    private static void CheckLayer(TomlValue layer, string[] keys)
    {
        CheckKeys(layer, keys);
        AssessmentSchema.Check(layer);
        AdviceSchema.Check(layer);
    }

    public static IEnumerable<TomlValue> Named(TomlValue table)
    {
        foreach ((string name, TomlValue entry) in table.Table)
        {
            entry.CheckName(name);
            yield return entry.IsTable
                ? entry
                : throw entry.Error(
                    $"[{table.Key}] needs a name before {Words.Shorten(name)} is set.", $"Write [{table.Key}.NAME] above it.");
        }
    }

    public static void CheckKeys(TomlValue table, string[] known)
    {
        foreach ((string key, TomlValue value) in table.Table.Where(pair => !known.Contains(pair.Key)))
        {
            throw value.Error(
                $"unknown key \"{Words.Shorten(key)}\"{(table.Key.Length > 0 ? $" in [{table.Key}]" : "")}.", Words.Suggest(key, known));
        }
    }
}
