using System.Text.Json;

namespace ChubMackerel.Reporting.Results;

/// <summary>A place in results.json. What is absent or null reads as undefined: NaN, no text and no items.</summary>
internal sealed class Node(JsonElement json)
{
    public static Node None { get; } = new(default);

    public bool Exists => json.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    /// <summary>Not even null.</summary>
    public bool IsAbsent => json.ValueKind == JsonValueKind.Undefined;

    public double Number => NumberOf(json);

    public string? Text => json.ValueKind == JsonValueKind.String ? json.GetString() : null;

    public bool Flag => json.ValueKind == JsonValueKind.True;

    public Node this[string key] => json.ValueKind == JsonValueKind.Object && json.TryGetProperty(key, out JsonElement at) ? new(at) : None;

    public Node this[int i] => json.ValueKind == JsonValueKind.Array && i >= 0 && i < json.GetArrayLength() ? new(json[i]) : None;

    public IEnumerable<Node> Items()
    {
        if (json.ValueKind != JsonValueKind.Array) yield break;
        foreach (JsonElement item in json.EnumerateArray()) yield return new(item);
    }

    public IEnumerable<Member> Members()
    {
        if (json.ValueKind != JsonValueKind.Object) yield break;
        foreach (JsonProperty member in json.EnumerateObject()) yield return new(member.Name, new(member.Value));
    }

    public double[] Numbers(double factor = 1)
    {
        if (json.ValueKind != JsonValueKind.Array) return [];
        double[] numbers = new double[json.GetArrayLength()];
        int i = 0;
        foreach (JsonElement item in json.EnumerateArray()) numbers[i++] = factor * NumberOf(item);
        return numbers;
    }

    public double[][] Rows() => [.. Items().Select(row => row.Numbers())];

    /// <summary>One member of each object in a list.</summary>
    public double[] Column(string key, double factor = 1) => [.. Items().Select(item => factor * item[key].Number)];

    private static double NumberOf(JsonElement json) => json.ValueKind == JsonValueKind.Number ? json.GetDouble() : double.NaN;
}

internal sealed record Member(string Name, Node Value);
