namespace ChubMackerel.Formats.Text;

/// <summary>Numbers and lists in words, and help for those who misspell a setting.</summary>
internal static class Words
{
    /// <summary>A sentence that names the nearest of the known words, and lists them if they are few.</summary>
    public static string Suggest(string given, IReadOnlyCollection<string> known)
    {
        if (known.Count == 0) return "There is none to choose from.";
        string nearest = known.MinBy(word => Distance(Shorten(given).ToLowerInvariant(), Shorten(word).ToLowerInvariant()))!;
        return $"Did you mean \"{Shorten(nearest)}\"?"
            + (known.Count is > 1 and <= 40 ? $" The choices are: {string.Join(", ", known.Select(Shorten))}." : "");
    }

    /// <summary>A user's text, made safe and short enough for a message.</summary>
    public static string Shorten(string text) =>
        string.Concat(text.Take(60).Select(c => char.IsControl(c) ? '?' : c)) + (text.Length > 60 ? "…" : "");

    /// <summary>"a", "a and b", "a, b, c and 4 more".</summary>
    public static string List<T>(IReadOnlyCollection<T> items, int most = 6) => items.Count switch
    {
        <= 1 => string.Concat(items),
        _ when items.Count <= most => $"{string.Join(", ", items.SkipLast(1))} and {items.Last()}",
        _ => $"{string.Join(", ", items.Take(most))} and {items.Count - most} more",
    };

    /// <summary>"1 fit", "2 fits".</summary>
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A number for reading: four significant digits, or all the whole ones.</summary>
    public static string Round(double x) => !double.IsFinite(x) ? "-" : Math.Abs(x) is >= 1000 and < 1e15 ? $"{x:N0}" : $"{x:g4}";

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
