using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Formats.Study;

/// <summary>The study's keys as nested tables.</summary>
internal sealed class KeyTree
{
    public const string Items = "[]";

    private KeyTree(IEnumerable<StudyKey> keys)
    {
        foreach (StudyKey key in keys) key.Path.Split('.').Aggregate(this, (table, part) => table.Child(part)).Key = key;
    }

    /// <summary>What a scenario, or a level of a grid, may set.</summary>
    public static KeyTree Layer { get; } = new(StudyKeys.All.Except(StudyKeys.OfWholeStudy));

    /// <summary>The whole file.</summary>
    public static KeyTree Study { get; } = WithLayers(new KeyTree(StudyKeys.All.Except([StudyKeys.Weight, StudyKeys.Extends])));

    /// <summary>Null for a table that can be nothing else.</summary>
    public StudyKey? Key { get; private set; }

    public OrderedDictionary<string, KeyTree> Children { get; } = [];

    private static KeyTree WithLayers(KeyTree study)
    {
        study.Child("scenario").Children[StudyKey.AnyName] = Layer;
        study.Child("grid").Child(StudyKey.AnyName).Children[StudyKey.AnyName] = Layer;
        return study;
    }

    private KeyTree Child(string name) => Children.TryGetValue(name, out KeyTree? child) ? child : Children[name] = new KeyTree([]);
}
