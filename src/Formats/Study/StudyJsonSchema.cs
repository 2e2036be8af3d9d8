using System.Text.Json;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Study;

/// <summary>The study file's JSON Schema, for editors. What depends on the data or on other keys is left to <c>chub check</c>.</summary>
internal static class StudyJsonSchema
{
    private const string RangePattern = @"^\s*[0-9]{1,4}\s*([-–]\s*[0-9]{1,4})?\+?\s*$";

    public static JsonObject Create() => new([
        new("$schema", "https://json-schema.org/draft/2020-12/schema"),
        new("title", "A study file of chub"),
        .. TableOf(KeyTree.Study).Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone())),
        new("$defs", new JsonObject { ["layer"] = TableOf(KeyTree.Layer) }),
    ]);

    private static JsonObject Of(KeyTree tree)
    {
        if (tree == KeyTree.Layer) return new JsonObject { ["$ref"] = "#/$defs/layer" };
        IEnumerable<Form> forms = tree.Key?.Form.Alternatives ?? [];
        JsonObject schema = tree.Children.TryGetValue(KeyTree.Items, out KeyTree? items)
            ? AnyOf(forms.Select(form => form is Form.ListForm list ? Array(AnyOf([Of(list.Item), Of(items)])) : Of(form)))
            : AnyOf(tree.Children.Count > 0 ? [TableOf(tree), .. forms.Select(Of)] : forms.Select(Of));
        if (tree.Key is not { } key) return schema;
        schema["description"] = key.Meaning;
        if (key.Default is not null) schema["default"] = JsonSerializer.SerializeToNode(key.Default);
        return schema;
    }

    private static JsonObject TableOf(KeyTree tree) => tree.Children.TryGetValue(StudyKey.AnyName, out KeyTree? named)
        ? Map(Of(named))
        : new JsonObject
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(tree.Children.Select(child => KeyValuePair.Create(child.Key, (JsonNode?)Of(child.Value)))),
            ["additionalProperties"] = false,
        };

    private static JsonObject Of(Form form) => form switch
    {
        Form.OneOf choice => new JsonObject { ["enum"] = JsonSerializer.SerializeToNode(choice.Values) },
        Form.NumberForm number => Number(number.Bounds, number.IsWhole),
        Form.RangeForm => AnyOf([new JsonObject { ["type"] = "string", ["pattern"] = RangePattern }, Number(new(0, 9999), isWhole: true)]),
        Form.AmountForm amount => AnyOf(
            [
                Number(new(0, amount.Most), isWhole: false),
                new() { ["type"] = "string", ["examples"] = JsonSerializer.SerializeToNode(amount.Names) },
            ]),
        Form.ListForm list => Array(Of(list.Item)),
        Form.MapForm map => Map(Of(map.Entry)),
        Form.Either either => AnyOf(either.Forms.Select(Of)),
        _ => new JsonObject { ["type"] = "string" },
    };

    private static JsonObject Number(Bounds bounds, bool isWhole)
    {
        var schema = new JsonObject { ["type"] = isWhole ? "integer" : "number" };
        if (bounds.Lowest > long.MinValue) schema[bounds.ExcludesLowest ? "exclusiveMinimum" : "minimum"] = bounds.Lowest;
        if (bounds.Highest < long.MaxValue) schema[bounds.ExcludesHighest ? "exclusiveMaximum" : "maximum"] = bounds.Highest;
        return schema;
    }

    private static JsonObject Array(JsonObject items) => new() { ["type"] = "array", ["items"] = items };

    private static JsonObject Map(JsonObject entries) => new() { ["type"] = "object", ["additionalProperties"] = entries };

    private static JsonObject AnyOf(IEnumerable<JsonObject> schemas) =>
        schemas.ToArray() is var all && all is [var only] ? only : new JsonObject { ["anyOf"] = new JsonArray(all) };
}
