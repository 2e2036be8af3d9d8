using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>Reads a table of numbers by year and by age or index, in any <see cref="TableLayout"/>.</summary>
internal sealed class TableReader(TableFrame frame)
{
    private const string Layout = "The header must be a corner cell and then the years, as in: age,1970,1971,1972. "
        + "Or put the years down the first column, or head three columns year, age and value.";

    /// <summary>Labels × years in long form, where a few rows can span a large table.</summary>
    private const int MostValues = 2_000_000;

    private readonly Sheet sheet = frame.Sheet;
    private readonly TextRow header = frame.Header;

    public static YearTable Read(TextFile file)
    {
        TableFrame frame = TableFrame.Find(Sheet.Readings(file)) ?? throw new InputException(
            new Place(file.Path, 1), "there is no table in this file.", $"Separate the cells by commas, semicolons or tabs. {Layout}");
        try
        {
            return new TableReader(frame).Table();
        }
        catch (InputException error) when (frame.Sheet.EncodingDoubt is { } doubt)
        {
            throw new InputException(error.Place, error.Problem, $"{error.Cure} {doubt}");
        }
    }

    private YearTable Table()
    {
        bool isAcross = frame.Layout == TableLayout.YearsAcross;
        Interval across = isAcross ? YearsAcross() : default;
        if (frame.Body.Length == 0)
        {
            throw new InputException(
                new Place(sheet.Path, header.Number), "the header has no rows below it.", "Add a row for each age or index.");
        }

        foreach (TextRow row in frame.Body) CheckWidth(row, isAcross ? "year" : "column");
        (Interval years, TextCell[][] series) =
            isAcross ? (across, [.. frame.Body.Select(Cells)]) : frame.Layout == TableLayout.YearsDown ? YearsDown() : LongForm();
        NumberStyle style = NumberStyle.Of(sheet, series.SelectMany(cells => cells.Skip(1)));
        return new YearTable(sheet.Path, header.Number, years, [.. series.Select(cells => Row(cells, years, style))])
        {
            Form = $"{sheet.Form}, {style.Form}, {frame.Layout.Word().Replace('-', ' ')}, "
                + $"lines {header.Number} to {frame.Body[^1].Number}",
            Doubts =
                [.. new[] { style.Doubt, Gaps(series), Notes.PassedOver(sheet, header.Number, frame.Body[^1].Number) }.OfType<string>()],
            EncodingDoubt = sheet.EncodingDoubtIn(frame.Body.Prepend(header)),
            SheetNames = sheet.SheetNames,
        };
    }

    private TextCell[] Cells(TextRow row) => [.. Enumerable.Range(0, header.Width).Select(column => sheet.At(row, column))];

    private Interval YearsAcross()
    {
        int first = YearIn(sheet.At(header, 1), "the header");
        return first > 1 && Headings.YearOf(header.Cells[0]) == first - 1
            ? throw new InputException(sheet.At(header, 0).Place, "the header starts with a year, where the row labels belong.", Layout)
            : Years(Cells(header)[1..], "the header", "column");
    }

    /// <summary>The series, each a label and then a cell for every year.</summary>
    private (Interval, TextCell[][]) YearsDown()
    {
        if (Headings.IsCalendarYear(header.Cells[0]))
        {
            throw new InputException(
                sheet.At(header, 0).Place, "the years run down the rows, but there is no header.", "Add one, as in: year,0,1,2");
        }

        return (
            Years([.. frame.Body.Select(row => sheet.At(row, 0))], "the first column", "row"),
            [.. Enumerable.Range(1, header.Width - 1).Select(i => frame.Body.Prepend(header).Select(row => sheet.At(row, i)).ToArray())]);
    }

    private (Interval, TextCell[][]) LongForm()
    {
        int year = Array.FindIndex(header.Cells, Headings.NamesYears), age = Array.FindIndex(header.Cells, Headings.NamesAges);
        int key = age >= 0 ? age : Array.FindIndex(header.Cells, Headings.NamesIndices);
        int[] others = [.. Enumerable.Range(0, header.Width).Except([year, key])];
        if (others is not [var value])
        {
            throw new InputException(
                new Place(sheet.Path, header.Number),
                $"the table is ambiguous: {Words.List([.. others.Select(i => $"\"{Words.Shorten(header.Cells[i])}\"")])} "
                + "could each hold the values.",
                "In long form keep three columns: the year, the age or index, and the value.");
        }

        int[] given = [.. frame.Body.Select(row => YearIn(sheet.At(row, year), "the column of years"))];
        var years = new Interval(given.Min(), given.Max());
        IGrouping<string, (TextRow Row, int Year)>[] groups = [.. frame.Body.Zip(given).GroupBy(pair => pair.First.Cells[key])];
        if ((long)groups.Length * years.Count > MostValues)
        {
            throw new InputException(
                new Place(sheet.Path, header.Number),
                $"{Words.Count(groups.Length, "label")} over the years {years} make more than {MostValues:N0} values.",
                "Check the headings of the columns, and the first and last years.");
        }

        return (years, [.. groups.OrderBy(group => age < 0 ? null : Headings.AgeOf(group.Key)).Select(Series)]);

        TextCell[] Series(IEnumerable<(TextRow Row, int Year)> rows)
        {
            TextCell[] cells = [sheet.At(rows.First().Row, key), .. Enumerable.Repeat(NoRow, years.Count)];
            foreach ((TextRow row, int itsYear) in rows)
            {
                ref TextCell cell = ref cells[1 + itsYear - years.First];
                cell = cell == NoRow ? sheet.At(row, value) : throw new InputException(
                    new Place(sheet.Path, row.Number),
                    $"{header.Cells[key]} {Words.Shorten(row.Cells[key])} in {itsYear} is also on line {cell.Place.Line}.",
                    "Give each one row. Sum or average any fleets, seasons or sexes first.");
            }

            return cells;
        }
    }

    private TextCell NoRow => new("", new Place(sheet.Path, header.Number));

    /// <summary>In long form, a row that is left out may stand for a zero.</summary>
    private string? Gaps(TextCell[][] series) =>
        header.Cells.Any(Headings.NamesAges) && series.Sum(cells => cells.Count(cell => cell == NoRow)) is > 0 and var count
            ? $"{Path.GetFileName(sheet.Path)} lacks {Words.Count(count, "row")} of its ages and years. Such a value is missing, not 0."
            : null;

    private static int YearIn(TextCell cell, string where) => Headings.YearOf(cell.Text)
        ?? throw new InputException(cell.Place, $"{where} has \"{Words.Shorten(cell.Text)}\" where a year belongs.", Layout);

    private static Interval Years(TextCell[] cells, string where, string each)
    {
        int first = YearIn(cells[0], where);
        foreach ((int i, TextCell cell) in cells.Index().Where(pair => YearIn(pair.Item, where) != first + pair.Index))
        {
            throw new InputException(
                cell.Place,
                $"the years are out of step: {YearIn(cell, where)} follows {first + i - 1}.",
                $"Give every year one {each}, in rising order. Leave the cells blank for a year without data.");
        }

        return new Interval(first, first + cells.Length - 1);
    }

    private void CheckWidth(TextRow row, string noun)
    {
        if (row.Cells.Length < header.Width)
        {
            throw new InputException(
                new Place(sheet.Path, row.Number),
                $"the row is short: it has {Words.Count(Math.Max(0, row.Cells.Length - 1), "cell")} after its label, but the header has "
                + $"{Words.Count(header.Width - 1, noun)}.",
                $"Give every {noun} a cell, blank or NA where there is no value, and remove any notes from the table.");
        }

        if (row.Width > header.Width)
        {
            throw new InputException(
                sheet.At(row, row.Width - 1).Place,
                $"the row is long: it has a value beyond the header's last {noun}, {Words.Shorten(header.Cells[header.Width - 1])}.",
                "Remove the extra cells or add them to the header. Between commas, a number that has a comma needs quotes.");
        }
    }

    private static TableRow Row(TextCell[] cells, Interval years, NumberStyle style)
    {
        double[] values =
        [
            .. cells.Skip(1).Select((cell, y) => style.Read(cell) ?? throw new InputException(
                cell.Place,
                $"the cell for {years.First + y} holds \"{Words.Shorten(cell.Text)}\", which is not a number.",
                "Write the number alone, without a unit or a note. Leave a missing value blank, or write NA.")),
        ];
        return new TableRow(cells[0].Text, cells[0].Place.Line, values) { Places = [.. cells.Select(cell => cell.Place)] };
    }
}
