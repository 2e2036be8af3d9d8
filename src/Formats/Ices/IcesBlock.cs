using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>The rows of numbers in a Lowestoft file. Nothing labels their columns, so one too many could shift all the others.</summary>
/// <param name="Surplus">How many columns of padding follow those that are needed.</param>
internal sealed partial record IcesBlock(double[][] Numbers, int Surplus)
{
    /// <param name="years">Those of the rows, if there is a row for each.</param>
    /// <param name="needs">What a row holds, in words.</param>
    public static IcesBlock Read(IcesLine[] rows, Interval? years, int columns, string needs)
    {
        double[][] numbers = [.. rows.Select(row => row.Numbers())];
        int usual = rows.CountBy(row => row.Cells.Length).MaxBy(length => length.Value).Key;
        foreach (IcesLine odd in rows.Where(row => row.Cells.Length != usual || usual < columns))
        {
            throw odd.Error(
                $"the row has {Words.Count(odd.Cells.Length, "value")}, but "
                + (odd.Cells.Length < columns ? $"needs {columns}: {needs}." : $"other rows have {usual}."),
                "Give every row the same number of values, with NA for one that is missing.");
        }

        if (HoldsYears(0) && (rows.Length > 2 || usual > columns))
        {
            throw new InputException(
                rows[0].Place with { Column = 1 },
                $"the first column holds the years {years}, but a row must have only {needs}.",
                "Remove the column of years, or move each year behind a # at the end of its row.");
        }

        foreach (int column in Enumerable.Range(columns, usual - columns).Where(column => !HoldsYears(column)))
        {
            if (Array.Find(rows, row => !Padding().IsMatch(row.Cells[column])) is not { } row) continue;
            throw new InputException(
                row.Place with { Column = column + 1 },
                $"the row has {usual} values, but needs only {columns}: {needs}. The surplus, "
                + $"\"{Words.Shorten(row.Cells[column])}\", is not padding, so the columns may be out of place.",
                "Remove the column that is too many and any spaces within numbers, or correct the ages above the rows.");
        }

        return new IcesBlock(numbers, usual - columns);

        bool HoldsYears(int column) =>
            years is { First: >= 1000 and var first } && numbers.Index().All(row => row.Item[column] == first + row.Index);
    }

    /// <param name="name">That of the file or survey.</param>
    public AccountEntry[] Unused(string name) =>
        AccountEntry.Unused(name, Surplus > 0 ? [$"{Words.Count(Surplus, "surplus column")} of padding"] : []);

    /// <summary>The codes for no value. "000" is not among them: it is what a space between thousands leaves.</summary>
    [GeneratedRegex(@"\A(NA|(0|-1|-9+|99+)(\.0*)?)\z")]
    private static partial Regex Padding();
}
