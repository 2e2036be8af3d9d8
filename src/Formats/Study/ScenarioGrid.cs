using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>The scenarios crossed with the grid's axes. The scenario changes slowest, and the last axis fastest.</summary>
internal sealed class ScenarioGrid
{
    private readonly TomlValue root;
    private readonly TomlValue[] axes;

    /// <summary>For each level that extends another, those that lie beneath it, the lowest first.</summary>
    private readonly Dictionary<TomlValue, TomlValue[]> beneath = new(ReferenceEqualityComparer.Instance);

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
            foreach (TomlValue level in axis.Table.Values.Where(level => level[StudyKeys.Extends] is not null))
            {
                beneath[level] = Extended(axis, level);
            }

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
                levels.Aggregate(root, (settings, level) => LaidOver(settings, level.Value)),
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
                .Select(level => Find(rest[(level.Key.Length + 1)..], axis + 1, LaidOver(settings, level.Value)))
                .FirstOrDefault(found => found is not null);
    }

    /// <summary>A title and a weight belong to one scenario, and are not handed on.</summary>
    private static TomlValue[] Extended(TomlValue axis, TomlValue level)
    {
        var chain = new Stack<TomlValue>();
        var seen = new HashSet<string>();
        for (TomlValue? name = level[StudyKeys.Extends]; name is not null; name = chain.Peek()[StudyKeys.Extends])
        {
            TomlValue parent = axis[name.Text] ?? throw name.Error(
                $"[{axis.Key}] has no \"{Words.Shorten(name.Text)}\" to extend.", Words.Suggest(name.Text, axis.Table.Keys));
            if (!seen.Add(name.Text)) throw level[StudyKeys.Extends]!.Error($"[{level.Key}] extends a circle of scenarios.", "Break it.");
            chain.Push(parent with
            {
                Content = new OrderedDictionary<string, TomlValue>(
                    parent.Table.Where(key => key.Key != StudyKeys.Name && key.Key != StudyKeys.Weight)),
            });
        }

        return [.. chain];
    }

    private TomlValue LaidOver(TomlValue settings, TomlValue level) =>
        beneath.GetValueOrDefault(level, []).Append(level).Aggregate(settings, (lower, upper) => lower.MergedWith(upper));
}
