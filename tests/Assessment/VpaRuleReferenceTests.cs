using System.Text.Json.Nodes;

namespace ChubMackerel.Tests.Assessment;

/// <summary>From a study file to results.json, under each rule for terminal F.</summary>
public class VpaRuleReferenceTests
{
    private static readonly string[] PlainKeys =
    [
        "catch_equation", "terminal_rule", "alpha", "reference_years", "selectivity", "selectivity_scale", "selectivity_average",
        "index_term", "lambda", "plus_group_rise",
    ];

    [Fact]
    public void Each_fit_and_each_result_at_given_parameters_matches_frasyr() => ReferenceFiles.Each("abc/vpa", 19, file =>
    {
        (JsonNode settings, JsonNode inputs, JsonNode tolerance) = (file["settings"], file["inputs"], file["tolerance"]);
        using VpaStudy study = new VpaStudy((int)settings["first_year"]).With("catch", inputs["catch_at_age"].Matrix())
            .With("weight", InKg("weight_at_age")).With("maturity", inputs["maturity_at_age"].Matrix());
        if (inputs["catch_weight_at_age"] is not null) study.With("catch-weight", InKg("catch_weight_at_age"));
        if (inputs["index"] is { } values)
        {
            study.With("indices", values.Matrix(), [.. Indices(file).Select(index => (string)index["name"])]);
        }

        JsonNode given = file["expected_at_given_parameters"];

        JsonNode results = study.Results(TextOf(file, given is null ? file["expected"] : null));

        Check(file, file["expected"], results, tolerance["estimates_relative"].Number(), (double?)tolerance["objective_absolute"]);
        if (given is not null)
        {
            Check(file, given, study.Results(TextOf(file, given)), tolerance["at_given_parameters_relative"].Number(), null);
        }

        IEnumerable<double[]> InKg(string key) => inputs[key].Matrix().Select(row => Array.ConvertAll(row, grams => grams / 1000));
    });

    private static JsonArray Indices(JsonNode file) => file["settings"]["indices"]?.AsArray() ?? [];

    private static string[] ParametersOf(JsonNode file, JsonNode expected) => (string)file["settings"]["terminal_rule"] switch
    {
        "all_ages" => [.. expected["parameters"].AsArray().Select((_, age) => $"terminal_f[{age}]")],
        "mean_f" => [$"terminal_f[{expected["terminal_f"].Numbers().Count(double.IsFinite) - 1}]"],
        _ => ["terminal_multiplier"],
    };

    /// <param name="held">The result whose parameters are fixed, if any.</param>
    private static string TextOf(JsonNode file, JsonNode held)
    {
        JsonNode settings = file["settings"];
        string[] lines =
        [
            $"{VpaStudy.Tables}model.kind = 'vpa'",
            $"data.natural_mortality = {settings["natural_mortality"].ToJsonString()}",
            file["inputs"]["catch_weight_at_age"] is null ? "" : "data.catch_weight = 'catch-weight.csv'",
            file["inputs"]["index"] is null ? "" : "data.indices = 'indices.csv'",
            .. PlainKeys.Where(key => settings[key] is not null)
                .Select(key => $"model.{key} = {settings[key].ToJsonString().Replace('_', '-')}"),
            .. (settings["penalty"]?.AsObject() ?? [])
                .Select(one => $"model.{(one.Key == "on" ? "penalty" : one.Key)} = {one.Value.ToJsonString()}"),
            .. Indices(file).Select(index => $"index.{index["name"]} = {{ measures = '{index["measures"]}', "
                + (index["age"] is { } age ? $"ages = {age}, " : "")
                + $"power = {index["b_fixed_at"]?.ToJsonString() ?? "'estimate'"}, sd_group = {index["sigma_group"]} }}"),
            .. held is null ? [] : ParametersOf(file, held).Zip(held["parameters"].Numbers(), (name, p) => $"model.fixed.'{name}' = {p:R}"),
        ];
        return string.Join('\n', lines);
    }

    private static void Check(JsonNode file, JsonNode expected, JsonNode results, double relative, double? ofObjective)
    {
        Assert.True((bool)results["converged"], $"{file["name"]}: {results["failure"]} {results["warnings"].ToJsonString()}");
        foreach ((string key, JsonNode value) in expected.AsObject())
        {
            double[] wanted = value is not JsonArray list ? [value.Number()] : list[0] is JsonArray ? Flat(value) : value.Numbers();
            double[] found = key switch
            {
                "parameters" => Estimates(ParametersOf(file, expected)),
                "terminal_f" => [.. results["f"].Matrix().Select(row => row[^1]).Take(wanted.Length)],
                "objective" => [results["objective"].Number()],
                "index_term" => [results["nll"]?.Number() ?? SumOfSquares()],
                "q" or "b" => Estimates(Indices(file).Select(index => $"{(key == "b" ? "power" : key)}[{index["name"]}]")),
                "sigma" => Estimates(Indices(file).Select(index => $"index_sd[{index["sigma_group"]}]")),
                "numbers_at_age" => Flat(results["numbers"]),
                "f_at_age" => Flat(results["f"]),
                _ => results["series"][key == "catch_weight" ? "catch" : key]["estimate"].Numbers(),
            };
            (double share, double absolute) = key == "objective" && ofObjective is { } most ? (0, most)
                : (relative, key == "f_at_age" ? (double?)file["tolerance"]["zero_f_absolute"] ?? 0 : 0);
            Assert.Equal(wanted.Select(double.IsNaN), found.Select(double.IsNaN));
            Expect.Close(wanted.Where(double.IsFinite), found.Where(double.IsFinite), share, absolute, $"{file["name"]}: {key}");
        }

        double[] Estimates(IEnumerable<string> names) => [.. names.Select(name => results["parameters"][name]["estimate"].Number())];

        // Each index has an SD of its own, which is the root of its mean squared residual.
        double SumOfSquares() => Estimates(Indices(file).Select(index => $"index_sd[{index["sigma_group"]}]"))
            .Zip(file["inputs"]["index"].Matrix(), (sd, values) => sd * sd * values.Count(double.IsFinite)).Sum();

        static double[] Flat(JsonNode table) => [.. table.Matrix().SelectMany(row => row)];
    }
}
