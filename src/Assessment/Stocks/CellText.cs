namespace ChubMackerel.Assessment.Stocks;

/// <summary>Years, and cells of a table by year, in few words.</summary>
internal static class CellText
{
    private const int MostShown = 8;

    /// <summary>"1996, 2010-2020".</summary>
    public static string Years(IEnumerable<int> years) => Joined(", ", [.. Interval.Runs(years).Select(run => $"{run}")]);

    /// <summary>"egg in 1996; trawl in 1996, 2010-2020".</summary>
    public static string Cells(IEnumerable<(string Row, int Year)> cells) =>
        Joined("; ", [.. cells.GroupBy(cell => cell.Row, cell => cell.Year).Select(row => $"{row.Key} in {Years(row)}")]);

    /// <summary>"ages 0-2 in 1996; age 4 in 2010-2020". Three or more ages in a row that have the same years go together.</summary>
    public static string Cells(IEnumerable<(int Age, int Year)> cells)
    {
        IEnumerable<string> parts =
            from alike in cells.GroupBy(cell => cell.Age, cell => cell.Year).GroupBy(age => string.Join(' ', age.Order()))
            from run in Interval.Runs(alike.Select(age => age.Key))
            from ages in run.Count > 2 ? [run] : run.Values().Select(age => new Interval(age, age))
            orderby ages.First
            select $"{(ages.Count > 1 ? "ages" : "age")} {ages} in {Years(alike.First())}";
        return Joined("; ", [.. parts]);
    }

    private static string Joined(string separator, string[] parts) =>
        string.Join(separator, parts.Take(MostShown)) + (parts.Length > MostShown ? $"{separator}and {parts.Length - MostShown} more" : "");
}
