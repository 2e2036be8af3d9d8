using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads <c>model.fixed</c>. Its value "estimate" frees a parameter that a scenario would otherwise inherit as fixed.</summary>
internal static class FixedParameters
{
    public static Scenario Apply(TomlValue settings, Scenario scenario, TomlValue wholeStudy)
    {
        TomlValue table = settings.Section("model").Section(ModelKeys.Fixed);
        if (table.Table.Count == 0) return scenario;

        Dictionary<string, Parameter> known = scenario.Fitted!.Model.Parameters(scenario.Stock).ToDictionary(scenario.Fitted!.NameOf);
        AbundanceIndex[] indices = [.. scenario.Stock.Indices];
        var values = new List<ParameterValue>();
        foreach ((string name, TomlValue value) in table.Table)
        {
            if (value.Content is "estimate" && !known.ContainsKey(name) && IsFixedSomewhere(wholeStudy, name)) continue;
            if (!known.TryGetValue(name, out Parameter parameter))
            {
                throw value.Error(
                    $"the model has no parameter \"{Words.Shorten(name)}\" to fix.",
                    $"{Words.Suggest(name, known.Keys)} A scenario drops an inherited name by setting it to \"estimate\".");
            }

            if (scenario.Fitted!.Model.LeaderOf(parameter) is var leader && leader != parameter && value.Content is not "estimate")
            {
                throw value.Error(
                    $"{name} is tied to {scenario.Fitted!.NameOf(leader)}.", "Fix that instead, or untie it with false in model.tied.");
            }

            if (parameter.Kind == ParameterKind.Power)
            {
                TomlValue? own = settings.Section("index").Section(scenario.IndexNames[parameter.Position])["power"];
                if (own is { IsText: false } && value.Content is not "estimate" && own.Number != value.Number)
                {
                    throw value.Error($"{name} is also fixed, at {own.Number}, on line {own.Place.Line}.", "Keep one of the two.");
                }

                indices[parameter.Position] = indices[parameter.Position] with { Power = IndexReader.PowerOf(value) };
            }
            else if (value.Content is not "estimate")
            {
                values.Add(new ParameterValue(parameter, Check(scenario, parameter, value)));
            }
        }

        return scenario with
        {
            Stock = scenario.Stock with { Indices = indices },
            Model = values.OrderBy(value => value.Parameter.Kind).ThenBy(value => value.Parameter.Position)
                .Aggregate(scenario.Fitted!.Model, (model, value) => model.Fixing(value)),
        };
    }

    /// <summary>Whether any part of the study gives this name a number, so that freeing it is no misspelling.</summary>
    private static bool IsFixedSomewhere(TomlValue table, string name) =>
        table[name] is { Content: long or double } || table.Table.Values.Any(inner => inner.IsTable && IsFixedSomewhere(inner, name));

    /// <summary>A value at which a parameter can be held.</summary>
    public static double Check(Scenario scenario, Parameter parameter, TomlValue value)
    {
        Bounds allowed = scenario.Fitted!.Model.FixableValues(parameter, scenario.Stock);
        return allowed.Holds(value.Number) ? value.Number : throw value.MustBe($"{allowed}", parameter.Definition.Fixable.Cure);
    }
}
