using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Growth;

/// <summary>Reads a table with a row for each fish, and named columns for its age, its length and perhaps its year class.</summary>
internal sealed partial class SampleReader
{
    /// <summary>No fish is older or longer, so a larger number is a slip or a code for "unknown".</summary>
    public const double OldestAge = 300, LongestCentimetres = 2000;

    private const int MostFaultsShown = 20;
    private const string Layout = "The header must name the columns, as in: year_class,age,length_mm";

    private readonly Sheet sheet;
    private readonly string path;
    private readonly TextRow header;
    private readonly int ageColumn, lengthColumn, yearClassColumn;
    private readonly LengthUnit? unitOfHeader;
    private readonly LengthUnit unit;
    private readonly List<(Place Place, string Problem)> faults = [];

    private SampleReader(Sheet sheet, TextRow header, LengthUnit? otherwise, string howToGiveUnit)
    {
        this.sheet = sheet;
        path = sheet.Path;
        this.header = header;
        (ageColumn, lengthColumn) = (Column(AgePattern(), "age"), Column(LengthPattern(), "length"));
        yearClassColumn = Column(YearClassPattern(), "year class");
        if (ageColumn < 0 || lengthColumn < 0)
        {
            throw new InputException(
                new Place(path, header.Number),
                $"no column is headed {(ageColumn < 0 ? "age" : "length_mm or length_cm")}. "
                + $"The header has {Words.List([.. header.Cells.Select(cell => $"\"{Words.Shorten(cell)}\"")], most: 10)}.",
                $"{Layout} {sheet.EncodingDoubt}".TrimEnd());
        }

        Group named = LengthPattern().Match(Headings.Plain(header.Cells[lengthColumn])).Groups["unit"];
        unitOfHeader = named.Success ? named.Value is "mm" or "мм" or "毫米" ? LengthUnit.Mm : LengthUnit.Cm : null;
        unit = unitOfHeader ?? otherwise ?? throw new InputException(
            new Place(path, header.Number, lengthColumn + 1),
            "the unit of the lengths is not stated.",
            $"Head the column length_mm or length_cm, or give {howToGiveUnit}.");
    }

    /// <param name="unit">That of the lengths, unless the header names one.</param>
    /// <param name="howToGiveUnit">Where the user can state it.</param>
    public static SampleFile Read(TextFile file, LengthUnit? unit, string howToGiveUnit)
    {
        // The header is the first row with the most of the names. Titles may stand above it.
        (Sheet Sheet, TextRow Header)[] readings =
        [
            .. from sheet in Sheet.Readings(file)
               from row in sheet.Rows.Take(Headings.MostTitles)
               where row.Cells.Length > 1
               select (sheet, row),
        ];
        if (readings.Length == 0)
        {
            throw new InputException(
                new Place(file.Path, 1), "there is no table in this file.", $"Separate the cells by commas, semicolons or tabs. {Layout}");
        }

        (Sheet best, TextRow header) = readings.MaxBy(reading => reading.Header.Cells.Select(Headings.Plain)
            .Count(cell => AgePattern().IsMatch(cell) || LengthPattern().IsMatch(cell) || YearClassPattern().IsMatch(cell)));
        TextRow[] body = [.. best.Rows.Where(row => row.Number > header.Number)];
        return new SampleReader(best, header, unit, howToGiveUnit).Sample(body[..Notes.Start(body)]);
    }

    private int Column(Regex pattern, string what)
    {
        int[] found = [.. Enumerable.Range(0, header.Cells.Length).Where(i => pattern.IsMatch(Headings.Plain(header.Cells[i])))];
        return found.Length <= 1
            ? found.FirstOrDefault(-1)
            : throw new InputException(
                new Place(path, header.Number, found[1] + 1),
                $"columns {Words.List([.. found.Select(column => column + 1)])} could each be the {what}.",
                "Rename all but one of them.");
    }

    private SampleFile Sample(TextRow[] rows)
    {
        NumberStyle style = NumberStyle.Of(sheet, rows.SelectMany(row => new[] { sheet.At(row, ageColumn), sheet.At(row, lengthColumn) }));
        List<Fish> fish = [];
        List<int> lines = [];
        List<int> incomplete = [];
        foreach (TextRow row in rows.Where(HasHeadersShape))
        {
            double age = Number(style, row, ageColumn, "age", x => x is >= 0 and <= OldestAge, $"from 0 to {OldestAge} years");
            double length = Number(
                style,
                row,
                lengthColumn,
                "length",
                x => unit.ToCentimetres(x) is >= 0.001 and <= LongestCentimetres,
                "from 0.01 mm to 20 m");
            double yearClass = yearClassColumn < 0
                ? 0
                : Number(style, row, yearClassColumn, "year class", x => double.IsInteger(x) && x is >= 0 and <= 9999, "a whole year");
            bool isComplete = !double.IsNaN(age + length + yearClass);
            (isComplete ? lines : incomplete).Add(row.Number);
            if (isComplete) fish.Add(new Fish(age, length, yearClassColumn < 0 ? null : (int)yearClass));
        }

        if (faults.Count > 0) throw Faults();
        var growth = new GrowthAnalysis([.. fish], unit);
        if (CurveFitter.Shortage(growth.All) is { } shortage)
        {
            throw new InputException(
                new Place(path, header.Number),
                $"{shortage}.{(incomplete.Count > 0 ? $" A missing value leaves out {SampleFile.LinesText(incomplete)}." : "")}",
                "Give a row for each fish, over as many ages as there are.");
        }

        string[] unread =
        [
            .. from column in Enumerable.Range(0, header.Width).Except([ageColumn, lengthColumn, yearClassColumn])
               where rows.Prepend(header).Any(row => row.Cells[column].Length > 0)
               select header.Cells[column].Length > 0 ? header.Cells[column] : $"{column + 1}",
        ];
        string?[] doubts = [style.Doubt, sheet.EncodingDoubtIn([header]), Notes.PassedOver(sheet, header.Number, rows[^1].Number)];
        return new SampleFile(path, growth, unitOfHeader is not null, [.. lines], [.. incomplete], unread)
        {
            Form = $"{sheet.Form}, {style.Form}",
            Doubts = [.. doubts.OfType<string>()],
            SheetNames = sheet.SheetNames,
        };
    }

    private bool HasHeadersShape(TextRow row)
    {
        // A stray quote would otherwise swallow the fish on the lines after it.
        int named = header.Width;
        string? problem = row.Exact is null && row.Cells.Any(cell => cell.AsSpan().ContainsAny('\r', '\n'))
            ? "a quote is not closed on this line"
            : row.Cells.Length < named ? $"the row is short: it has {Words.Count(row.Cells.Length, "cell")}, but the header has {named}"
            : row.Width > named ? $"the row is long: it has a value beyond the header's {named} columns"
            : null;
        if (problem is not null) faults.Add((new Place(path, row.Number), problem));
        return problem is null;
    }

    /// <summary>NaN if the cell is missing or at fault.</summary>
    private double Number(NumberStyle style, TextRow row, int column, string what, Func<double, bool> allows, string range)
    {
        string cell = row.Cells[column];
        double? number = style.Read(sheet.At(row, column));
        if (number is { } x && (double.IsNaN(x) || allows(x))) return x;
        faults.Add((
            new Place(path, row.Number, column + 1),
            $"the {what} is {(number is null ? $"\"{Words.Shorten(cell)}\", which is not a number" : $"{number}, but must be {range}")}"));
        return double.NaN;
    }

    /// <summary>All the impossible rows at once, so that one round of corrections serves.</summary>
    private InputException Faults() => new(
        faults[0].Place,
        string.Join(
            $"{Environment.NewLine}  ",
            faults.Take(MostFaultsShown).Select((fault, i) => i == 0 ? $"{fault.Problem}." : $"{fault.Place}: {fault.Problem}."))
        + (faults.Count > MostFaultsShown ? $" There are {faults.Count - MostFaultsShown:N0} more such faults." : ""),
        "Correct or remove each such row. Write numbers without a unit, and leave an unknown value blank.");

    [GeneratedRegex("^(age(years?|yrs?|y)?|年[齢龄齡令][歳才岁年]?|возраст(лет|годы?)?)$")]
    private static partial Regex AgePattern();

    [GeneratedRegex("^((fork|total|standard)?length|fl|tl|sl|(尾?叉|全|体|標準体)[長长]|длина)(?<unit>mm|cm|мм|см|毫米|厘米)?$")]
    private static partial Regex LengthPattern();

    [GeneratedRegex("^(yearclass|cohort|年[級级]群?|世代|поколение|когорта)$")]
    private static partial Regex YearClassPattern();
}
