using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>The lines of words above and below a table, such as its title and its source.</summary>
internal static class Notes
{
    /// <summary>The number of rows before the notes that end a sheet.</summary>
    public static int Start(TextRow[] rows) => Array.FindLastIndex(rows, row => !IsNote(row)) + 1;

    /// <summary>A notice of the lines outside a table that have a digit, and so may hold a value; null if there are none.</summary>
    public static string? PassedOver(Sheet sheet, int firstLine, int lastLine)
    {
        string[] lines =
        [
            .. from row in sheet.Rows
               where (row.Number < firstLine || row.Number > lastLine) && row.Cells.Any(cell => cell.Any(char.IsDigit))
               select $"line {row.Number} (\"{Words.Shorten(string.Join(' ', row.Cells.Where(cell => cell.Length > 0)))}\")",
        ];
        return lines.Length == 0 ? null : $"Passed over in {Path.GetFileName(sheet.Path)}, as a title or a note: {Words.List(lines)}.";
    }

    /// <summary>Separators may cut a note into cells, of which one that follows "Source:" or the like may be a year.</summary>
    private static bool IsNote(TextRow row)
    {
        string[] cells = [.. row.Cells.Where(cell => cell.Length > 0)];
        bool isMarked = cells[0][0] is '※' or '*' or '＊' or '#' || cells[0].AsSpan().ContainsAny(':', '：');
        string[] values = [.. cells.Skip(1).Where(cell => !IsProse(cell) || cell[0] == '#')];
        return IsProse(cells[0]) && (values is [] || (isMarked && values is [var year] && Headings.IsCalendarYear(year)));
    }

    /// <summary>A row of numbers with the wrong separator is one cell too, but is not mostly words.</summary>
    private static bool IsProse(string cell)
    {
        string[] words = cell.Split([' ', .. TextRow.Separators], StringSplitOptions.RemoveEmptyEntries);
        int numbers = words.Count(word => TextRow.IsNumber(word, out _));
        return cell.Any(char.IsLetter) && 2 * numbers <= words.Length && !TextRow.IsMissing(cell)
            && Headings.AgeOf(cell) is null && Headings.YearOf(cell) is null;
    }
}
