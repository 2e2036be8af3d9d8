using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;

namespace ChubMackerel.Results;

/// <summary>The members of this record, or of this table by enum, stand among those of the record that holds it.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class InlineAttribute : Attribute;

/// <summary>A parameter of a record of the results, as the file, the tables and the schema see it.</summary>
/// <remarks>
/// Its name is in snake case. One that defaults to null is left out when it is null. Any other is always written, and NaN is written as
/// null.
/// </remarks>
internal sealed class Field(ParameterInfo parameter, PropertyInfo property)
{
    private static readonly ConcurrentDictionary<Type, Field[]> Known = new();

    public string Name { get; } = NameOf(property.Name);

    public Type Type { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool IsOptional { get; } = parameter.HasDefaultValue;

    public bool IsInline { get; } = parameter.IsDefined(typeof(InlineAttribute));

    public bool IsNullableText =>
        Type == typeof(string) && new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;

    /// <summary>The members that it may add to its record's object.</summary>
    public string[] Names => field ??=
        !IsInline ? [Name]
        : KeyAndValueOf(Type) is [var key, _] ? [.. Enum.GetNames(key).Select(NameOf)]
        : [.. Of(Type).SelectMany(inner => inner.Names)];

    public static Field[] Of(Type record) => Known.GetOrAdd(
        record, type => [.. type.GetConstructors()[0].GetParameters().Select(given => new Field(given, type.GetProperty(given.Name!)!))]);

    /// <summary>As the results spell a property or a member of an enum.</summary>
    public static string NameOf(string identifier) => JsonNamingPolicy.SnakeCaseLower.ConvertName(identifier);

    public static string KeyOf(object key) => key as string ?? NameOf($"{key}");

    /// <summary>The two types of a <see cref="Keyed{TKey, TValue}"/>, or none.</summary>
    public static Type[] KeyAndValueOf(Type type) => !type.IsAssignableTo(typeof(IDictionary)) ? []
        : type.GenericTypeArguments is [var value] ? [typeof(string), value]
        : type.GenericTypeArguments;

    /// <summary>The members of the JSON object that stands for a record or a keyed table.</summary>
    public static IEnumerable<(string Name, object? Value)> MembersOf(object holder)
    {
        if (holder is IDictionary keyed)
        {
            foreach (DictionaryEntry entry in keyed) yield return (KeyOf(entry.Key), entry.Value);
            yield break;
        }

        foreach (Field field in Of(holder.GetType()))
        {
            object? value = field.ValueIn(holder);
            if (value is null && field.IsOptional) continue;
            foreach ((string, object?) member in field.IsInline ? MembersOf(value!) : [(field.Name, value)]) yield return member;
        }
    }

    /// <summary>A record's values of one type. Those of a named table in it are as "f_spr.30".</summary>
    public static IEnumerable<(string Name, T Value)> Flattened<T>(object record) =>
        MembersOf(record).SelectMany(member => member.Value switch
    {
        T value => [(member.Name, value)],
        Named<T> named => named.Select(inner => ($"{member.Name}.{inner.Key}", inner.Value)),
        _ => [],
    });

    public object? ValueIn(object record) => property.GetValue(record);
}
