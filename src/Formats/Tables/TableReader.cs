using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Tables;

/// <summary>Reads a table whose header is a corner cell and then years, and whose rows are a label and then numbers.</summary>
/// <remarks>
/// Commas, semicolons or tabs separate the cells. Blank rows, titles above the header and empty columns at the end are skipped.
/// </remarks>
internal sealed partial class TableReader(string path)
{
    private const string Layout = "The header must be a corner cell and then the years, as in: age,1970,1971,1972";

    public static YearTable Read(TextFile file)
    {
        string text = file.Text();
        TextRow[][] readings = [.. TextRow.Separators.Where(text.Contains).Select(each => FromHeader(TextRow.Split(text, each)))];
        TextRow[]? lines =
            readings.Where(reading => reading.Length > 0).MaxBy(reading => reading[0].Cells.Count(cell => YearOf(cell) is not null));
        return lines is null
            ? throw new InputException(
                new Place(file.Path, 1), "there is no table in this file.", $"Separate the cells by commas, semicolons or tabs. {Layout}")
            : new TableReader(file.Path).Table(lines);
    }

    /// <summary>A title fills the first cell only.</summary>
    private static TextRow[] FromHeader(IEnumerable<TextRow> lines) =>
        [.. lines.SkipWhile(line => line.Cells.Skip(1).All(cell => cell.Length == 0))];

    private static int? YearOf(string cell) =>
        YearPattern().Match(cell) is { Success: true } match ? int.Parse(match.Groups[1].ValueSpan, provider: null) : null;

    private YearTable Table(TextRow[] lines)
    {
        Interval years = Years(lines[0]);
        return lines.Length > 1
            ? new YearTable(path, lines[0].Number, years, [.. lines.Skip(1).Select(line => Row(line, years))])
            : throw new InputException(
                new Place(path, lines[0].Number), "the header has no rows below it.", "Add a row for each age or index.");
    }

    private Interval Years(TextRow header)
    {
        int count = Array.FindLastIndex(header.Cells, cell => cell.Length > 0), first = YearAt(1);
        if (first > 1 && YearOf(header.Cells[0]) == first - 1)
        {
            throw new InputException(
                new Place(path, header.Number, 1), "the header starts with a year, where the row labels belong.", Layout);
        }

        for (int column = 2; column <= count; column++)
        {
            if (YearAt(column) != first + column - 1)
            {
                throw new InputException(
                    new Place(path, header.Number, column + 1),
                    $"the years are out of step: {YearAt(column)} follows {first + column - 2}.",
                    "Give every year one column, in rising order. Leave the cells blank for a year without data.");
            }
        }

        return new Interval(first, first + count - 1);

        int YearAt(int column) => YearOf(header.Cells[column]) ?? throw new InputException(
            new Place(path, header.Number, column + 1),
            $"the header has \"{Words.Shorten(header.Cells[column])}\" where a year belongs.",
            Layout);
    }

    private TableRow Row(TextRow line, Interval years)
    {
        int given = line.Cells.Length - 1, surplus = Array.FindLastIndex(line.Cells, cell => cell.Length > 0);
        if (given < years.Count)
        {
            throw new InputException(
                new Place(path, line.Number),
                $"the row is short: it has {Words.Count(given, "cell")} after its label, but the header has "
                + $"{Words.Count(years.Count, "year")}.",
                "Give every year a cell, blank or NA where there is no value, and remove any notes from the table.");
        }

        if (surplus > years.Count)
        {
            throw new InputException(
                new Place(path, line.Number, surplus + 1),
                $"the row is long: it has a value beyond the header's last year, {years.Last}.",
                "Remove the extra cells or add their years to the header. Write numbers with a decimal point and no thousands separator.");
        }

        return new TableRow(
            line.Cells[0], line.Number, [.. Enumerable.Range(1, years.Count).Select(column => Number(line, column, years))]);
    }

    private double Number(TextRow line, int column, Interval years)
    {
        string cell = line.Cells[column];
        if (TextRow.IsMissing(cell)) return double.NaN;
        return TextRow.IsNumber(cell, out double number)
            ? number
            : throw new InputException(
                new Place(path, line.Number, column + 1),
                $"the cell for {years.First + column - 1} holds \"{Words.Shorten(cell)}\", which is not a number.",
                "Write numbers with a decimal point and no thousands separator. Leave a missing value blank, or write NA.");
    }

    /// <summary>R writes X before a column name that is a number.</summary>
    [GeneratedRegex("^X?([0-9]{1,4})$")]
    private static partial Regex YearPattern();
}
