using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Refuses unknown keys. Every part of the file is checked, whether or not a scenario ends up using it.</summary>
internal static class StudySchema
{
    public static void Check(TomlValue root)
    {
        if (root[StudyKeys.Format] is { } format && !StudyKeys.Format.Bounds.Holds(format.WholeNumber))
        {
            throw format.MustBe($"{StudyKeys.Format.Default} for this version of chub", "Install a newer chub, or correct the number.");
        }

        Check(root, KeyTree.Study);
        foreach (TomlValue axis in root.Section("grid").Table.Values.Where(axis => axis.Table.Count == 0))
        {
            throw axis.Error($"[{axis.Key}] has no levels.", $"Add a table [{axis.Key}.NAME] for each, or remove the axis.");
        }
    }

    private static void Check(TomlValue value, KeyTree tree)
    {
        if (tree.Children.TryGetValue(KeyTree.Items, out KeyTree? ofItems))
        {
            foreach (TomlValue item in value.Content is false ? [] : value.List.Where(item => item.IsTable)) Check(item, ofItems);
            return;
        }

        bool isOtherForm =
            tree.Key?.Form is { } form && !value.IsTable && (form == Form.Off ? value.Content is false : form is not Form.MapForm);
        if (tree.Children.Count == 0 || isOtherForm) return;
        foreach ((string name, TomlValue entry) in value.Table) Check(entry, ChildOf(value, tree, name, entry));
    }

    private static KeyTree ChildOf(TomlValue table, KeyTree tree, string name, TomlValue entry)
    {
        if (!tree.Children.TryGetValue(StudyKey.AnyName, out KeyTree? named))
        {
            return tree.Children.GetValueOrDefault(name) ?? throw entry.Error(
                $"unknown key \"{Words.Shorten(name)}\"{(table.Key.Length > 0 ? $" in [{table.Key}]" : "")}.", Words.Suggest(
                    name, tree.Children.Keys));
        }

        entry.CheckName(name);
        return entry.IsTable || named.Key is not null
            ? named
            : throw entry.Error($"[{table.Key}] needs a name before {Words.Shorten(name)} is set.", $"Write [{table.Key}.NAME] above it.");
    }
}
