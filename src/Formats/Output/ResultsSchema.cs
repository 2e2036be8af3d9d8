using System.Text.Json.Nodes;
using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>The JSON Schema of results.json, as this release writes it. It allows the members that later ones add.</summary>
internal static class ResultsSchema
{
    public static JsonObject Create()
    {
        JsonObject schema = Of(typeof(StudyResults));
        schema.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        schema.Insert(1, "title", "ChubMackerel results");
        return schema;
    }

    private static JsonObject Of(Type type) =>
        type == typeof(double) ? new() { ["type"] = new JsonArray("number", "null") }
        : type == typeof(int) ? new() { ["type"] = "integer" }
        : type == typeof(bool) ? new() { ["type"] = "boolean" }
        : type == typeof(string) ? new() { ["type"] = "string" }
        : type.IsEnum ? new() { ["enum"] = new JsonArray([.. Enum.GetNames(type).Select(name => (JsonNode)Field.NameOf(name))]) }
        : type.IsArray ? new() { ["type"] = "array", ["items"] = Of(type.GetElementType()!) }
        : Field.KeyAndValueOf(type) is [{ IsEnum: false }, var value] ? new() { ["type"] = "object", ["additionalProperties"] = Of(value) }
        : ObjectOf([.. MembersOf(type)]);

    private static JsonObject Of(Field field) =>
        field.IsNullableText ? new() { ["type"] = new JsonArray("string", "null") } : Of(field.Type);

    private static JsonObject ObjectOf(Member[] members) => new()
    {
        ["type"] = "object",
        ["properties"] = new JsonObject(members.Select(member => KeyValuePair.Create(member.Name, (JsonNode?)member.Schema))),
        ["required"] = new JsonArray([.. members.Where(member => member.IsRequired).Select(member => (JsonNode)member.Name)]),
    };

    private static IEnumerable<Member> MembersOf(Type type) => Field.KeyAndValueOf(type) is [var key, var value]
        ? Enum.GetNames(key).Select(name => new Member(Field.NameOf(name), Of(value), IsRequired: false))
        : Field.Of(type).SelectMany(field => field.IsInline
            ? MembersOf(field.Type).Select(member => member with { IsRequired = member.IsRequired && !field.IsOptional })
            : [new Member(field.Name, Of(field), !field.IsOptional)]);

    private sealed record Member(string Name, JsonObject Schema, bool IsRequired);
}
