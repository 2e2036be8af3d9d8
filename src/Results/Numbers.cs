namespace ChubMackerel.Results;

/// <summary>Reading the results' numbers, of which any may be undefined.</summary>
internal static class Numbers
{
    /// <summary>NaN where there is no such place.</summary>
    public static double At(this double[]? values, int i) => values is not null && i >= 0 && i < values.Length ? values[i] : double.NaN;

    public static double At<TKey>(this Keyed<TKey, double>? values, TKey key)
        where TKey : notnull => values?.GetValueOrDefault(key, double.NaN) ?? double.NaN;

    public static double[] Times(this double[]? values, double factor) => Array.ConvertAll(values ?? [], value => value * factor);

    /// <summary>Consecutive ages or years as a study writes them: "2-6", or "3".</summary>
    public static string Span(this double[] values, char dash = '-') =>
        values.Length > 1 ? $"{values[0]}{dash}{values[^1]}" : string.Concat(values);
}
