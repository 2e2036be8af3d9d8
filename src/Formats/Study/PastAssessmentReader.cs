using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a table with a row for each assessment and year, and a column for each quantity that was published.</summary>
internal static class PastAssessmentReader
{
    private const int MostAssessments = 40;
    private const string Assessment = "assessment";
    private const string Layout = "The header must name the columns, as in: assessment,year,ssb,mean_f,recruitment,biomass";

    /// <summary>By their <see cref="Headings.Plain"/> names.</summary>
    private static readonly Dictionary<string, SeriesKind> Quantities = new()
    {
        ["ssb"] = SeriesKind.Ssb,
        ["meanf"] = SeriesKind.MeanF,
        ["fbar"] = SeriesKind.MeanF,
        ["recruitment"] = SeriesKind.Recruitment,
        ["biomass"] = SeriesKind.Biomass,
    };

    public static PublishedValue[] Read(string path, Sheet[] readings, List<string> notices)
    {
        (Sheet sheet, TextRow header) = readings.SelectMany(one => one.Rows.Take(Headings.MostTitles), (one, row) => (one, row))
            .FirstOrDefault(reading => reading.row.Cells.Any(IsAssessment) && reading.row.Cells.Any(Headings.NamesYears));
        if (sheet is null) throw new InputException(new Place(path, 1), "no row is a header with assessment and year.", Layout);
        int nameColumn = Array.FindIndex(header.Cells, IsAssessment), yearColumn = Array.FindIndex(header.Cells, Headings.NamesYears);
        Dictionary<SeriesKind, int> columns = ColumnsOf(sheet, header, [nameColumn, yearColumn], notices);
        TextRow[] body = [.. sheet.Rows.Where(row => row.Number > header.Number)];
        TextRow[] rows = body[..Notes.Start(body)];
        NumberStyle style = NumberStyle.Of(sheet, rows.SelectMany(row => columns.Values.Select(column => sheet.At(row, column))));
        var values = new List<PublishedValue>();
        var lines = new Dictionary<(string, int), int>();
        foreach (TextRow row in rows)
        {
            (TextCell name, TextCell when) = (sheet.At(row, nameColumn), sheet.At(row, yearColumn));
            name = name with { Text = name.Text.Replace('\u00A0', ' ') };
            if (row.Width > header.Width || row.Cells.Length < header.Width || name.Text is "" || name.Text.Any(char.IsControl))
            {
                throw new InputException(name.Place, "the row lacks its assessment's name, or does not match the header.", "Correct it.");
            }

            int year = Headings.YearOf(when.Text) ?? throw new InputException(when.Place, $"{Quoted(when)} is not a year.", "Correct it.");
            if (!lines.TryAdd((name.Text, year), row.Number))
            {
                throw new InputException(when.Place, $"{Quoted(name)} has {year} on line {lines[(name.Text, year)]} too.", "Keep one.");
            }

            values.AddRange(columns.Select(column => new PublishedValue(name.Text, column.Key, year, Number(sheet.At(row, column.Value))))
                .Where(one => !double.IsNaN(one.Value)));
        }

        if (values.DistinctBy(one => one.Assessment).Count() is (0 or > MostAssessments) and var count)
        {
            throw new InputException(
                new Place(path, header.Number), $"the table has values of {count} assessments.", $"Give 1 to {MostAssessments}. {Layout}");
        }

        notices.AddRange(
            new[] { style.Doubt, sheet.EncodingDoubtIn(rows), Notes.PassedOver(sheet, header.Number, rows[^1].Number) }.OfType<string>());
        return [.. values];

        double Number(TextCell cell) => style.Read(cell) is double.NaN or >= 0 ? style.Read(cell)!.Value : throw new InputException(
            cell.Place, $"{Quoted(cell)} is not a number from 0 up.", "Write it without a unit, and leave an unknown value blank.");
    }

    private static bool IsAssessment(string cell) => Headings.Plain(cell) == Assessment;

    private static string Quoted(TextCell cell) => $"\"{Words.Shorten(cell.Text)}\"";

    private static Dictionary<SeriesKind, int> ColumnsOf(Sheet sheet, TextRow header, int[] taken, List<string> notices)
    {
        var columns = new Dictionary<SeriesKind, int>();
        foreach (int column in Enumerable.Range(0, header.Width).Except(taken))
        {
            TextCell heading = sheet.At(header, column);
            if (!Quantities.TryGetValue(Headings.Plain(heading.Text), out SeriesKind kind))
            {
                notices.Add($"Not used in {Path.GetFileName(sheet.Path)}: column {column + 1}, {Quoted(heading)}.");
            }
            else if (!columns.TryAdd(kind, column))
            {
                throw new InputException(heading.Place, $"the column {Quoted(heading)} repeats an earlier one.", "Keep one of the two.");
            }
        }

        return columns;
    }
}
