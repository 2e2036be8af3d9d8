using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Ices;

/// <summary>
/// The numbers by which a model.cfg shares parameters. A run of ages with the same key becomes a group, and any other parameters with the
/// same key are tied to the first.
/// </summary>
internal sealed class ConfigKeys(ConfigFile config, Interval ages)
{
    private readonly Dictionary<Parameter, (string Table, int Key)> keyOf = [];

    public string EachAge => $"one for each of ages {ages}";

    /// <summary>Those that have no key, and so are fixed at 1.</summary>
    public IEnumerable<Parameter> Unkeyed(ParameterKind kind) =>
        keyOf.Where(pair => pair.Key.Kind == kind && pair.Value.Key == ConfigKey.Unused).Select(pair => pair.Key);

    /// <param name="table">Keys are shared within this.</param>
    public void Give(Parameter parameter, string table, int key) => keyOf[parameter] = (table, key);

    public void GiveErrors(ErrorKinds kinds, int group, int owner, int sdKey, int linkKey)
    {
        Give(new(kinds.Sd, group, owner), "sd", sdKey);
        Give(new(kinds.LinkScale, group, owner), "sd", sdKey);
        Give(new(kinds.LinkPower, group, owner), "link", linkKey);
    }

    /// <param name="keyAt">Takes an age counted from the stock's first, as does that of <see cref="Runs"/>.</param>
    public Interval[] Groups(ParameterKind kind, int owner, string table, Func<int, int> keyAt)
    {
        Interval[] groups = Runs(ages, keyAt);
        foreach ((int g, Interval group) in groups.Index()) Give(new(kind, g, owner), table, keyAt(group.First - ages.First));
        return groups;
    }

    /// <summary>The groups of a key that is one list by age.</summary>
    public Interval[] Groups(ParameterKind kind, int owner, string name)
    {
        int[] keys = config.Required(name).List(ages.Count, EachAge);
        return Groups(kind, owner, name, age => Needed(name, keys, age));
    }

    public Interval[] Runs<T>(Interval among, Func<int, T> keyAt)
    {
        int[] starts =
            [.. among.Values().Where(age => age == among.First || !Equals(keyAt(age - ages.First), keyAt(age - ages.First - 1)))];
        return [.. starts.Zip(starts.Skip(1).Append(among.Last + 1), (start, next) => new Interval(start, next - 1))];
    }

    /// <param name="whose">As in " of survey X".</param>
    public int Needed(string name, int[] keys, int age, string whose = "") => keys[age] != ConfigKey.Unused
        ? keys[age]
        : throw config.Required(name).Error($"has no key at age {ages.First + age}{whose}.", "Give it a number from 0.");

    public Tie[] Ties(Parameter[] parameters) =>
    [
        .. from parameter in parameters
           where keyOf.TryGetValue(parameter, out (string, int Key) keyed) && keyed.Key != ConfigKey.Unused
           group parameter by keyOf[parameter] into sharing
           from follower in sharing.Skip(1)
           select new Tie(follower, sharing.First()),
    ];
}
