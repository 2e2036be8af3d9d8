using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Records;

/// <summary>The assessment's ranges, tables and enums in the plain forms that the results hold.</summary>
internal static class Shapes
{
    public static double[] Numbers(this Interval range) => [.. range.Values().Select(value => (double)value)];

    public static double[][] Matrix(this AgeYearTable table) => [.. table.Rows()];

    public static double[] Each<T>(this IEnumerable<T> items, Func<T, double> valueOf) => [.. items.Select(valueOf)];

    /// <summary>Values under the names that are in the same order.</summary>
    public static Results.Named<T> With<T>(this IEnumerable<string> names, IEnumerable<T> values) => new(names.Zip(values));

    /// <summary>The same, but null in place of none.</summary>
    public static Results.Named<T>? IfAny<T>(this IEnumerable<string> names, IEnumerable<T> values) =>
        names.With(values) is { Count: > 0 } some ? some : null;

    public static Results.Keyed<Results.Quantity, T> ByQuantity<TKind, T>(this IEnumerable<TKind> kinds, IEnumerable<T> values)
        where TKind : struct, Enum => new(kinds.Select(kind => kind.As<Results.Quantity>()).Zip(values));

    /// <summary>The member of an enum of the results that has the same name.</summary>
    public static T As<T>(this Enum member)
        where T : struct, Enum => Enum.Parse<T>($"{member}");
}
