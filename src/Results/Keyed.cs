namespace ChubMackerel.Results;

/// <summary>A JSON object with a member for each key, in order. A key is a name or a member of an enum.</summary>
internal class Keyed<TKey, TValue> : OrderedDictionary<TKey, TValue>
    where TKey : notnull
{
    public Keyed()
    {
    }

    public Keyed(IEnumerable<(TKey, TValue)> members)
    {
        foreach ((TKey key, TValue value) in members) this[key] = value;
    }

    public TValue? Find(TKey key) => TryGetValue(key, out TValue? value) ? value : default;
}

/// <summary>Values under names that a study chose.</summary>
internal sealed class Named<TValue> : Keyed<string, TValue>
{
    public Named()
    {
    }

    public Named(IEnumerable<(string, TValue)> members)
        : base(members)
    {
    }
}
