using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>Tags released and found: a header, and then a row for each release year, recapture year and year class.</summary>
internal sealed class TagTable
{
    public static readonly string[] Columns = ["ReleaseY", "RecaptureY", "Yearclass", "Nscan", "R", "r", "Type"];

    private readonly (Recapture Row, Place Place)[] rows;
    private readonly string name;

    public TagTable(TextFile file)
    {
        name = Path.GetFileName(file.Path);
        (Place Place, string[] Cells)[] lines =
        [
            .. TextDecoder.Decode(file).Text.ReplaceLineEndings("\n").Split('\n')
                .Select((line, i) => (Place: new Place(file.Path, i + 1), Cells: CellsOf(line)))
                .Where(line => line.Cells.Any(cell => cell is not "")),
        ];
        if (lines is not [var header, _, ..] || lines.Length > Limits.TagRows + 1)
        {
            throw new InputException(
                new Place(file.Path), $"a table of tags needs a header and 1 to {Limits.TagRows:N0} rows.",
                $"Head it {string.Join(' ', Columns)}.");
        }

        int[] positions = [.. Columns.Select(column => PositionOf(column, header.Cells, header.Place))];
        Others = [.. header.Cells.Where((cell, i) => !positions.Contains(i) && cell is not "")
            .Select(cell => $"column {Words.Shorten(cell)}")];
        rows = [.. lines.Skip(1).Select(line => (Read(line.Cells, header.Cells.Length, positions, line.Place), line.Place))];
        int kinds = rows.Max(one => one.Row.Kind) + 1;
        foreach (int kind in Enumerable.Range(0, kinds).Except(rows.Select(one => one.Row.Kind)))
        {
            throw new InputException(header.Place, $"no row has Type {kind + 1}.", "Number the types from 1, with none left out.");
        }
    }

    public Interval ReleaseYears => Interval.Around(rows.Select(one => one.Row.ReleaseYear))!.Value;

    private string[] Others { get; }

    /// <summary>The rows that were released in a stock's years.</summary>
    public Tagging In(Interval ages, Interval years, double fishInUnit, List<string> notices)
    {
        foreach ((Recapture row, Place place) in rows.Where(one => one.Row.AgeIn(ages) < 0))
        {
            throw new InputException(
                place,
                $"year class {row.YearClass} was of age {row.ReleaseYear - row.YearClass} at release, below the stock's first, "
                    + $"{ages.First}.",
                "Correct the row, or remove it.");
        }

        ILookup<bool, Recapture> within = rows.Select(one => one.Row).ToLookup(row => years.Contains(row.ReleaseYear));
        if (!within[true].Any()) throw new InputException(rows[0].Place, $"no tag was released in {years}.", "Set data.tags = false.");
        string[] unused =
            within[false].Any() ? [.. Others, $"the releases of {CellText.Years(within[false].Select(row => row.ReleaseYear))}"] : Others;
        notices.AddRange(AccountEntry.Notices(AccountEntry.Unused(name, unused)));
        return new Tagging([.. within[true]], rows.Max(one => one.Row.Kind) + 1, fishInUnit);
    }

    /// <summary>Commas or semicolons separate if there are any, and otherwise blanks and tabs.</summary>
    private static string[] CellsOf(string line) => Array.ConvertAll(
        line.Contains(';') ? line.Split(';') : line.Contains(',')
            ? line.Split(',') : line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries),
        cell => cell.Trim().Trim('"', '\x1a'));

    /// <summary>R and r differ by their case alone.</summary>
    private static int PositionOf(string column, string[] header, Place place) =>
        header.Index()
            .Where(cell => cell.Item.Equals(column, column.Length > 1 ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal))
            .ToArray() is [var only]
            ? only.Index
            : throw new InputException(
                place, $"the header must name the column {column} once.", $"Head the table {string.Join(' ', Columns)}.");

    private static Recapture Read(string[] cells, int width, int[] positions, Place place)
    {
        if (cells.Length != width)
        {
            throw new InputException(
                place, $"the row has {Words.Count(cells.Length, "value")}, but the header has {width}.",
                "Give one for each column, with no row names.");
        }

        var row = new Recapture(
            Whole(0, 0, 9999), Whole(1, 0, 9999), Whole(2, -999, 9999), Math.Floor(Number(3)), Math.Floor(Number(4)), Number(5),
            Whole(6, 1, Limits.TagKinds) - 1);
        return row.RecaptureYear < row.ReleaseYear ? throw Error(1, "is before the release")
            : row.Found > Math.Min(row.Released, row.Scanned) ? throw Error(5, "is more than were released or scanned")
            : row;

        double Number(int column) =>
            TextRow.IsNumber(cells[positions[column]], out double x) && x is >= 0 and <= 1e15
                ? x : throw Error(column, "must be a number, 0 or more");

        int Whole(int column, int least, int most) =>
            TextRow.IsNumber(cells[positions[column]], out double x) && double.IsInteger(x) && x >= least && x <= most
                ? (int)x
                : throw Error(column, $"must be a whole number from {least} to {most}");

        InputException Error(int column, string problem) => new(
            place with { Column = positions[column] + 1 },
            $"{Columns[column]}, \"{Words.Shorten(cells[positions[column]])}\", {problem}.",
            "Correct it, or remove the row.");
    }
}
