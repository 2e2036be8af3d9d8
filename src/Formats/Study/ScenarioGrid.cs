using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>The scenarios crossed with the grid's axes. The scenario changes slowest, and the last axis fastest.</summary>
internal sealed class ScenarioGrid
{
    private readonly TomlValue root;
    private readonly TomlValue[] axes;

    public ScenarioGrid(TomlValue root)
    {
        this.root = root;
        axes = [.. root.Section("grid").Table.Values.Prepend(root.Section("scenario")).Where(axis => axis.Table.Count > 0)];
        foreach (TomlValue axis in axes)
        {
            Count = (long)Count * axis.Table.Count <= Limits.Scenarios
                ? Count * axis.Table.Count
                : throw axis.Error(
                    $"with [{axis.Key}] the study has more than {Limits.Scenarios:N0} scenarios.", "Split it into several studies.");
            if (axis.Table.Values.Any(level => level[StudyKeys.Weight] is not null)
                && axis.Table.Values.FirstOrDefault(level => level[StudyKeys.Weight] is null) is { } bare)
            {
                throw bare.Error(
                    $"[{bare.Key}] has no weight, but others in [{axis.Key}] have.",
                    "Give it one. With weight = 0 it is left out of the pooled table.");
            }
        }
    }

    public int Count { get; } = 1;

    /// <summary>A scenario's name, and the study's settings with its own laid over them. The weights of its levels multiply.</summary>
    public (string Name, TomlValue Settings, double? Weight) this[int scenario]
    {
        get
        {
            var levels = new Stack<KeyValuePair<string, TomlValue>>();
            for (int a = axes.Length - 1; a >= 0; scenario /= axes[a--].Table.Count)
            {
                levels.Push(axes[a].Table.GetAt(scenario % axes[a].Table.Count));
            }

            double[] weights =
            [
                .. levels.Select(
                    level => level.Value.NumberOf(StudyKeys.Weight)).OfType<double>(),
            ];
            return (
                levels.Count == 0 ? "base" : string.Join('+', levels.Select(level => level.Key)),
                levels.Aggregate(root, (settings, level) => settings.MergedWith(level.Value)),
                weights.Length > 0 ? weights.Aggregate((a, b) => a * b) : null);
        }
    }

    /// <summary>Null if no scenario has the name.</summary>
    public TomlValue? SettingsOf(string name)
    {
        return axes.Length == 0 ? (name == this[0].Name ? root : null) : Find($"+{name}", 0, root);

        TomlValue? Find(string rest, int axis, TomlValue settings) => axis == axes.Length
            ? (rest.Length == 0 ? settings : null)
            : axes[axis].Table.Where(level => rest.StartsWith($"+{level.Key}", StringComparison.Ordinal))
                .Select(level => Find(rest[(level.Key.Length + 1)..], axis + 1, settings.MergedWith(level.Value)))
                .FirstOrDefault(found => found is not null);
    }
}
