using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>A scenario's indices as they are read, with their names and those of their SD groups.</summary>
internal sealed class IndexList
{
    public List<AbundanceIndex> Indices { get; } = [];

    public List<string> Names { get; } = [];

    public List<string> SdGroups { get; } = [];

    public int SdGroup(string name)
    {
        if (!SdGroups.Contains(name)) SdGroups.Add(name);
        return SdGroups.IndexOf(name);
    }

    /// <summary>The group of one age of a survey, whose ages are in some groups.</summary>
    public int SdGroup(string name, Interval[] groups, int age) =>
        SdGroup(groups.Length == 1 ? name : StockModel.AtAge(name, groups.First(group => group.Contains(age))));

    /// <summary>Adds one age of a survey.</summary>
    public void Add(string survey, Interval ages, int age, AbundanceIndex index, Place place) =>
        Add(ages.Count == 1 ? survey : StockModel.AtAge(survey, new(age, age)), index, place);

    public void Add(string name, AbundanceIndex index, Place place)
    {
        if (Names.Contains(name)) throw new InputException(place, $"two indices are both named {name}.", "Rename one.");
        if (Names.Count == Limits.Indices)
        {
            throw new InputException(
                place, $"a model takes at most {Limits.Indices} indices, and each age of a survey is one.", "Set use = false on some.");
        }

        if (Indices.Any(other => other.SdGroup == index.SdGroup && other.HasVarianceLink != index.HasVarianceLink))
        {
            throw new InputException(
                place,
                $"only some indices of SD group {SdGroups[index.SdGroup]} have a variance link.",
                "Set variance_link on all of them or on none.");
        }

        Indices.Add(index);
        Names.Add(name);
    }
}
