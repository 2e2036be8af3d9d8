namespace ChubMackerel.Assessment.Studies;

/// <summary>One of the things that a study's scenarios mean by a name.</summary>
/// <param name="FirstScenario">The first that means it.</param>
internal sealed record Variant(string Name, string FirstScenario);

/// <summary>
/// Tells apart the policies, levels or procedures that share a name but not a definition, so that only equals are pooled.
/// </summary>
internal sealed class Variants
{
    private readonly Dictionary<(string Name, string Definition), Variant> variants = [];
    private readonly OrderedDictionary<string, int> counts = [];

    /// <summary>The names that mean more than one thing.</summary>
    public IEnumerable<string> Ambiguous => counts.Where(name => name.Value > 1).Select(name => name.Key);

    public Variant Of(string name, string definition, string scenario)
    {
        if (variants.TryGetValue((name, definition), out Variant? known)) return known;
        counts[name] = counts.GetValueOrDefault(name) + 1;
        return variants[(name, definition)] = new Variant(name, scenario);
    }

    /// <summary>Its name alone, unless that means other things too.</summary>
    public string LabelOf(Variant variant) => counts[variant.Name] == 1 ? variant.Name : $"{variant.Name} (as in {variant.FirstScenario})";
}
