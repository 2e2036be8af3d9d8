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
    }

    private static JsonNode? Taken(JsonObject record, string field)
    {
        JsonNode? value = record[field];
        record.Remove(field);
        return value;
    }
}
