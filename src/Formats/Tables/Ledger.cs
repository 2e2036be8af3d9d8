using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>Which of a table's cells have been asked for, so that the values that never were can be named.</summary>
/// <param name="rows">How each is spoken of, as in "age 3".</param>
/// <param name="hasValue">By row, counted from 0, and calendar year.</param>
internal sealed class Ledger(string[] rows, Interval years, Func<int, int, bool> hasValue)
{
    private readonly bool[,] used = new bool[rows.Length, years.Count];

    public void Use(int row, int year) => used[row, year - years.First] = true;

    public bool Uses(int row) => years.Values().Any(year => IsUsed(row, year));

    /// <summary>An entry that names whole rows, then whole years, and then other cells; none if every value is used.</summary>
    public AccountEntry[] Unused(string file)
    {
        int[] all = [.. Enumerable.Range(0, rows.Length)], usedRows = [.. all.Where(Uses)];
        if (usedRows.Length == 0) return AccountEntry.Unused(file, ["all the values"]);

        HashSet<int> usedYears = [.. years.Values().Where(year => usedRows.Any(row => IsUsed(row, year)))];
        ILookup<bool, (int Row, int Year)> cells = usedRows.SelectMany(_ => years.Values(), (row, year) => (Row: row, Year: year))
            .Where(cell => !IsUsed(cell.Row, cell.Year) && hasValue(cell.Row, cell.Year))
            .ToLookup(cell => usedYears.Contains(cell.Year));
        string[] parts =
        [
            Words.List([.. all.Except(usedRows).Select(row => rows[row])], most: 20),
            cells[false].Any() ? $"the values of {CellText.Years(cells[false].Select(cell => cell.Year))}" : "",
            CellText.Cells(cells[true].Select(cell => (rows[cell.Row], cell.Year))),
        ];
        string text = string.Join("; ", parts.Where(part => part.Length > 0));
        return text.Length > 0 ? [new(text, UnusedIn: file)] : [];
    }

    private bool IsUsed(int row, int year) => used[row, year - years.First];
}
