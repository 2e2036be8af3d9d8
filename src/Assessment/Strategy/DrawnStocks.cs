namespace ChubMackerel.Assessment.Strategy;

/// <summary>
/// Keeps the true stocks that were last used. Every cell of a grid is a unit of its own and meets the same ones, which take several
/// times longer to draw than to fish. No outcome depends on what is kept.
/// </summary>
internal static class DrawnStocks
{
    /// <summary>Each is about 20 MB for a thousand replicates.</summary>
    private static readonly int MostKept = Environment.ProcessorCount + 2;

    private static readonly List<(string Key, TrueStocks[] Stocks)> Kept = [];

    /// <summary>Lends them to one caller at a time.</summary>
    public static T With<T>(string key, Func<TrueStocks[]> draw, Func<TrueStocks[], T> use)
    {
        TrueStocks[] stocks = Take(key) ?? draw();
        T answer = use(stocks);
        lock (Kept)
        {
            Kept.Add((key, stocks));
            if (Kept.Count > MostKept) Kept.RemoveAt(0);
        }

        return answer;
    }

    private static TrueStocks[]? Take(string key)
    {
        lock (Kept)
        {
            int i = Kept.FindLastIndex(entry => entry.Key == key);
            if (i < 0) return null;
            TrueStocks[] stocks = Kept[i].Stocks;
            Kept.RemoveAt(i);
            return stocks;
        }
    }
}
