using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads <c>model.tied</c>, which gives a parameter the value of another. False unties it again.</summary>
internal static class TiedParameters
{
    public static Scenario Apply(TomlValue table, Scenario scenario)
    {
        if (table.Table.Count == 0 || scenario.Model is not SamSettings sam) return scenario;
        Dictionary<string, Parameter> known = sam.Parameters(scenario.Stock).ToDictionary(scenario.Fitted!.NameOf);
        foreach ((string name, TomlValue value) in table.Table.OrderBy(entry => entry.Value.Content is not false))
        {
            Parameter follower = Named(name, value);
            sam = sam with { Ties = [.. sam.Ties.Where(other => other.Follower != follower)] };
            if (value.Content is false) continue;

            var tie = new Tie(follower, sam.LeaderOf(Named(value.Text, value)));
            if (!tie.IsPossible)
            {
                throw value.Error($"{name} cannot be tied to {value.Text}.", "Tie it to another of its kind, and not in a circle.");
            }

            sam = sam with
            {
                Ties = [.. sam.Ties.Select(other => other.Leader == follower ? other with { Leader = tie.Leader } : other), tie],
                Fixed = [.. sam.Fixed.Where(given => given.Parameter != follower)],
            };
        }

        return scenario with { Model = sam };

        Parameter Named(string name, TomlValue at) => known.TryGetValue(name, out Parameter parameter)
            ? parameter
            : throw at.Error($"the model has no parameter \"{Words.Shorten(name)}\" to tie.", Words.Suggest(name, known.Keys));
    }
}
