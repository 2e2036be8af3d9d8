using System.Text.Json;
using System.Text.Json.Nodes;

namespace ChubMackerel.Assessment.Studies;

/// <summary>Brings stored scenarios and results up to date. Outcomes need nothing, since no other engine reads them.</summary>
internal static class Migrations
{
    /// <summary>Each record is known by its fields, wherever it stands.</summary>
    public static void FromFormat1(JsonNode node)
    {
        IEnumerable<JsonNode?> inner = node switch
        {
            JsonObject fields => fields.Select(field => field.Value),
            JsonArray items => items,
            _ => [],
        };
        foreach (JsonNode each in inner.OfType<JsonNode>()) FromFormat1(each);
        if (node is not JsonObject record) return;

        // The closed loop was a part of the advice.
        if (record["Advice"] is JsonObject advice && advice.ContainsKey("ClosedLoop")) record["ClosedLoop"] = Taken(advice, "ClosedLoop");

        // A stock had one table of catches.
        if (record.ContainsKey("NaturalMortality") && record.ContainsKey("Catch"))
        {
            var fleet = new JsonObject { ["Reported"] = Taken(record, "Catch"), ["StatedYears"] = Taken(record, "StatedCatchYears") };
            record["Fleets"] = new JsonArray(fleet);
        }

        // A procedure had a projection's policy.
        if (record.ContainsKey("Fallback") && Taken(record, "Policy") is { } policy) WithRuleOf(record, policy);

        // Curves were the members of three enums.
        if (record.ContainsKey("FBreakYears"))
        {
            record["Recruitment"] = Kebab(record["Recruitment"]) is "random-walk" ? null : Kebab(record["Recruitment"]);
        }

        if (record.ContainsKey("CurveYears")) record["Curve"] = new JsonObject { ["Key"] = Kebab(record["Curve"]) };
        if (record.ContainsKey("Shape") && record.ContainsKey("Alpha")) record["Shape"] = Kebab(record["Shape"]);
    }

    private static void WithRuleOf(JsonObject procedure, JsonNode policy)
    {
        (JsonNode? step, JsonNode? rule) = (policy["Steps"]?[0], policy["Rule"]);
        (string Key, JsonNode? Amount)[] values =
        [
            ("f", step?["Amount"]), ("limit", rule?["Limit"]), ("target", rule?["Target"]),
            ("max_change", rule?["MaxChange"] is { } change ? new JsonObject { ["Times"] = change.DeepClone() } : null),
        ];
        procedure["Rule"] = rule is null ? "constant-f" : "sliding";
        procedure["Values"] = new JsonArray(
            [.. values.Where(one => one.Amount is not null)
                .Select(one => new JsonObject { ["Key"] = one.Key, ["Amount"] = one.Amount!.DeepClone() })]);
        procedure["FirstYear"] = step?["Year"]?.DeepClone();
        procedure["Every"] = rule?["Interval"]?.DeepClone() ?? 1;
    }

    private static string Kebab(JsonNode? name) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{name}");

    private static JsonNode? Taken(JsonObject record, string field)
    {
        JsonNode? value = record[field];
        record.Remove(field);
        return value;
    }
}
