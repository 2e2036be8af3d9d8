using System.Collections;
using System.Text.Json;
using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>Reads a record of the results from JSON, by the rules of <see cref="Field"/>.</summary>
/// <remarks>
/// A member that the record lacks is passed over, since later releases add some. One that an earlier release did not write is empty: NaN,
/// 0, false or without items.
/// </remarks>
internal static class RecordReader
{
    /// <exception cref="FormatException">A member is of the wrong kind. The message has its path.</exception>
    public static T Read<T>(JsonElement json) => (T)Read(typeof(T), json)!;

    private static object? Read(Type type, JsonElement json)
    {
        bool isBlank = json.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;
        if (type == typeof(double)) return NumberOf(json);
        if (type == typeof(int))
        {
            return isBlank ? 0 : Checked(json, JsonValueKind.Number).TryGetInt32(out int whole) ? whole : throw Wrong();
        }

        if (type == typeof(bool))
        {
            return !isBlank && json.ValueKind != JsonValueKind.False && Checked(json, JsonValueKind.True).GetBoolean();
        }

        if (type == typeof(string)) return isBlank ? "" : TextOf(json);
        if (type.IsEnum) return MemberOf(type, TextOf(json)) ?? throw Wrong();
        if (type == typeof(double[])) return isBlank ? Array.Empty<double>() : NumbersOf(Checked(json, JsonValueKind.Array));
        if (type.IsArray) return ArrayOf(type.GetElementType()!, isBlank ? [] : [.. Checked(json, JsonValueKind.Array).EnumerateArray()]);
        JsonProperty[] members = isBlank ? [] : [.. Checked(json, JsonValueKind.Object).EnumerateObject()];
        return Field.KeyAndValueOf(type) is [var key, var value] ? TableOf(type, key, value, members)
            : Activator.CreateInstance(type, [.. Field.Of(type).Select(field => Read(field, isBlank ? default : json))]);
    }

    private static object? Read(Field field, JsonElement holder)
    {
        JsonElement value = default;
        bool isPresent = holder.ValueKind == JsonValueKind.Object && field.Names.Any(name => holder.TryGetProperty(name, out value));
        if (field.IsOptional && !isPresent) return null;
        if (field.IsInline) return Read(field.Type, holder);
        return value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null && field.IsNullableText
            ? null
            : Within(field.Name, field.Type, value);
    }

    private static object? Within(string name, Type type, JsonElement json)
    {
        try
        {
            return Read(type, json);
        }
        catch (FormatException inner)
        {
            throw new FormatException($".{name}{inner.Message}");
        }
    }

    private static double[] NumbersOf(JsonElement json)
    {
        var numbers = new double[json.GetArrayLength()];
        int i = 0;
        foreach (JsonElement item in json.EnumerateArray()) numbers[i++] = NumberOf(item);
        return numbers;
    }

    private static Array ArrayOf(Type type, JsonElement[] items)
    {
        var array = Array.CreateInstance(type, items.Length);
        for (int i = 0; i < items.Length; i++) array.SetValue(Read(type, items[i]), i);
        return array;
    }

    private static IDictionary TableOf(Type type, Type key, Type value, JsonProperty[] members)
    {
        var table = (IDictionary)Activator.CreateInstance(type)!;
        foreach (JsonProperty member in members)
        {
            string name = Text(() => member.Name);
            if ((key.IsEnum ? MemberOf(key, name) : name) is { } known) table[known] = Within(name, value, member.Value);
        }

        return table;
    }

    private static object? MemberOf(Type enumType, string name) =>
        Enum.GetValues(enumType).Cast<object>().FirstOrDefault(member => Field.KeyOf(member) == name);

    private static double NumberOf(JsonElement json) =>
        json.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null ? double.NaN : Checked(json, JsonValueKind.Number).GetDouble();

    private static string TextOf(JsonElement json) => Text(() => Checked(json, JsonValueKind.String).GetString()!);

    /// <summary>JSON can escape half a character, which is no text.</summary>
    private static string Text(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Wrong();
        }
    }

    private static JsonElement Checked(JsonElement json, JsonValueKind kind) => json.ValueKind == kind ? json : throw Wrong();

    private static FormatException Wrong() => new(" has a value of the wrong kind");
}
