using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads <c>model.fixed</c>. Its value "estimate" frees a parameter that a scenario would otherwise inherit as fixed.</summary>
internal static class FixedParameters
{
    public static Scenario Apply(TomlValue settings, Scenario scenario, TomlValue wholeStudy)
    {
        TomlValue table = settings.Section("model").Section("fixed");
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
        double x = value.Number;
        (bool allowed, string range, string cure) = parameter.Kind switch
        {
            _ when parameter.IsSd => (
                x is >= Parameter.SmallestSd and <= 100,
                $"from {Parameter.SmallestSd} to 100",
                "Write 0.01 for an error that is all but absent."),
            ParameterKind.Beta => (x >= 0, "0 or more", "Write 0 for no density dependence."),
            ParameterKind.FCorrelation =>
                (x is > 0 and <= Parameter.LargestCorrelation, $"above 0 and at most {Parameter.LargestCorrelation}",
                    "For 0, set model.f_correlation = \"none\"."),
            ParameterKind.SignedFCorrelation when SamStructure.Of(scenario.Stock, (SamSettings)scenario.Model).LowestRho() is var lowest =>
                (x >= lowest && x <= Parameter.LargestCorrelation, $"between {lowest:g3} and 1", "Correct the value."),
            ParameterKind.RecruitmentAutocorrelation =>
                (Math.Abs(x) <= Parameter.LargestCorrelation, "between -1 and 1", "Correct the value."),
            _ => (x > 0, "above 0", "Give the value itself, not its logarithm."),
        };
        return allowed ? x : throw value.MustBe(range, cure);
    }
}
