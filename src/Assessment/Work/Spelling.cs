using System.Text.Json;

namespace ChubMackerel.Assessment.Work;

/// <summary>How the members of an enum are spelt in files.</summary>
internal static class Spelling
{
    /// <summary>As a value is written, such as "beverton-holt".</summary>
    public static string Word<T>(this T value)
        where T : struct, Enum => Spellings<T>.Values[value];

    /// <summary>As a key is written, such as "mean_f".</summary>
    public static string Key<T>(this T value)
        where T : struct, Enum => Spellings<T>.Keys[value];

    private static class Spellings<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Values = Spell(JsonNamingPolicy.KebabCaseLower);
        public static readonly Dictionary<T, string> Keys = Spell(JsonNamingPolicy.SnakeCaseLower);

        private static Dictionary<T, string> Spell(JsonNamingPolicy policy) =>
            Enum.GetValues<T>().ToDictionary(value => value, value => policy.ConvertName(value.ToString()));
    }
}
