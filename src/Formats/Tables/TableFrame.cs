using ChubMackerel.Formats.Text;
using static ChubMackerel.Formats.Text.Headings;

namespace ChubMackerel.Formats.Tables;

internal enum TableLayout
{
    YearsAcross,
    YearsDown,

    /// <summary>A row for each value, with its year and its age or index.</summary>
    LongForm,
}

/// <summary>Where on a sheet the table is, without its titles, margin and notes, and which way it lies.</summary>
internal sealed record TableFrame(Sheet Sheet, TextRow Header, TextRow[] Body, TableLayout Layout)
{
    /// <summary>Null if no row has two cells. Where no row passes for a header, the likeliest is taken to name its fault.</summary>
    public static TableFrame? Find(Sheet[] readings) => readings.SelectMany(Candidates).GroupBy(frame => frame.Sheet)
        .Select(frames => frames.FirstOrDefault(frame => frame.IsPlain && frame.IsPlausible) ?? frames.MaxBy(frame => frame.YearCount)!)
        .MaxBy(frame => (frame.IsPlain, frame.IsPlausible, frame.Header.Width, -frame.Header.Number));

    /// <summary>Whether it has calendar years or named columns. Years that count from 1 look like any row of whole numbers.</summary>
    private bool IsPlain => Layout != TableLayout.YearsAcross || IsCalendarYear(Header.Cells[1]);

    private int YearCount => Header.Cells.Count(IsYear);

    private bool IsPlausible => (Layout != TableLayout.YearsAcross || Header.Cells.Skip(1).Take(Header.Width - 1).All(IsYear))
        && Body.Take(1).All(row => row.Width <= Header.Width);

    /// <summary>Each row that could be the header, up to the first with several numbers: that is no title.</summary>
    private static IEnumerable<TableFrame> Candidates(Sheet sheet)
    {
        int end = Notes.Start(sheet.Rows);
        foreach ((int passed, int at) in Enumerable.Range(0, end).Where(at => sheet.Rows[at].Width > 1).Take(MostTitles).Index())
        {
            if (At(sheet, sheet.Rows[at], sheet.Rows[(at + 1)..end]) is { } frame && (passed == 0 || frame.IsPlain)) yield return frame;
            if (sheet.Rows[at].Cells.Count(cell => IsYear(cell) || TextRow.IsNumber(cell, out _)) > 1) yield break;
        }
    }

    private static TableFrame? At(Sheet sheet, TextRow header, TextRow[] body)
    {
        int margin = body.Append(header).Min(row => Array.FindIndex(row.Cells, cell => cell.Length > 0));
        if (HasRowNumbers(header, body)) margin = 1;
        if (margin > 0 && !IsYear(header.Cells[1]))
        {
            header = header.Without(margin);
            body = [.. body.Select(row => row.Without(margin))];
        }

        if (header.Width < 2) return null;

        // R's write.table gives the row labels no heading.
        if (IsCalendarYear(header.Cells[0]) && YearOf(header.Cells[1]) == YearOf(header.Cells[0]) + 1
            && body.All(row => row.Cells.Length == header.Cells.Length + 1 && row.Width == header.Width + 1))
        {
            header = header with { Cells = ["", .. header.Cells], Margin = header.Margin - 1 };
        }

        TableLayout layout = IsCalendarYear(header.Cells[1]) ? TableLayout.YearsAcross
            : IsLong(header, body) ? TableLayout.LongForm
            : body is [{ Cells: [var first, ..] }, ..] && IsCalendarYear(first) ? TableLayout.YearsDown
            : TableLayout.YearsAcross;
        return new TableFrame(sheet, header, body, layout);
    }

    /// <summary>A column headed "survey" may hold one survey's values. It holds names if it has words, or if the years repeat.</summary>
    private static bool IsLong(TextRow header, TextRow[] body)
    {
        int year = Array.FindIndex(header.Cells, NamesYears), index = Array.FindIndex(header.Cells, NamesIndices);
        return year >= 0 && header.Width >= 3 && (header.Cells.Any(NamesAges) || (index >= 0
            && (body.DistinctBy(row => row.Cells.ElementAtOrDefault(year)).Count() <= body.Length * 0.9
                || body.All(row => IsWord(row.Cells.ElementAtOrDefault(index) ?? "")))));

        static bool IsWord(string cell) => cell.Any(char.IsLetter) && !TextRow.IsMissing(cell) && !TextRow.IsNumber(cell, out _);
    }

    /// <summary>R and pandas number the rows in a first column that has no heading.</summary>
    private static bool HasRowNumbers(TextRow header, TextRow[] body) =>
        header.Cells is ["", var corner, var next, ..] && !IsYear(corner) && corner.Length > 0
        && (IsCalendarYear(next) || header.Cells.Any(NamesYears))
        && body.All(row => row.Cells[0].Length > 0 && row.Cells[0].All(char.IsAsciiDigit));

    private static bool IsYear(string cell) => YearOf(cell) is not null;
}
