using System.Globalization;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Synthesis;

/// <summary>A line of a Report.sso, split on white space.</summary>
internal sealed record ReportLine(int Number, string[] Words);

/// <summary>A section of a Report.sso: its title and other lines, and then a table whose columns are found by name.</summary>
internal sealed class ReportSection(string path, string name, ReportLine title)
{
    public const string Damaged = "The report is damaged or cut short. Run Stock Synthesis again, with its full report.";

    private readonly Dictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);

    public string Name => name;

    /// <summary>The title, and what follows it before the header.</summary>
    public List<ReportLine> Preamble { get; } = [title];

    public ReportLine? Header
    {
        get;
        set
        {
            field = value;
            foreach ((int i, string column) in value!.Words.Index()) columns.TryAdd(column, i);
        }
    }

    public List<ReportLine> Rows { get; } = [];

    public Place Place => new(path, title.Number);

    public bool Has(string column) => columns.ContainsKey(column);

    /// <summary>The words after a label that stands before the table, or null.</summary>
    public ReportLine? After(string label) => Preamble
        .Select(
            line =>
                line with { Words = [.. line.Words.SkipWhile(word => !word.Equals(label, StringComparison.OrdinalIgnoreCase)).Skip(1)] })
        .FirstOrDefault(line => line.Words.Length > 0);

    public double[] Setting(params string[] labels) => labels.Select(After).FirstOrDefault(line => line is not null) is { } found
        ? [.. found.Words.TakeWhile(word => word[0] != '#').Select((_, i) => Parse(found, i, labels[0]))]
        : throw new InputException(Place, $"{name} has no {labels[0]}", Damaged);

    public string Text(ReportLine row, string column) => ColumnOf(column) is var i && i < row.Words.Length
        ? row.Words[i]
        : throw Error(row, $"this row of {name} ends before its column {column}.");

    public double Number(ReportLine row, string column) => Parse(row, ColumnOf(column), column);

    /// <summary>NaN where the cell is missing.</summary>
    public double Optional(ReportLine row, string column) =>
        Has(column) && columns[column] < row.Words.Length && TryParse(row.Words[columns[column]], out double value) ? value : double.NaN;

    public int Whole(ReportLine row, string column) => Number(row, column) is >= -9999 and <= 9999 and var value && value == (int)value
        ? (int)value
        : throw Error(row, $"{column} in {name} is not a whole number.");

    /// <summary>The cells under the ages from 0, which end the row.</summary>
    public double[] AtAge(ReportLine row, int ages)
    {
        int first = ColumnOf("0");
        if (row.Words.Length != first + ages) throw Error(row, $"this row of {name} has {row.Words.Length - first} ages, not {ages}.");
        var values = new double[ages];
        for (int age = 0; age < ages; age++) values[age] = Parse(row, first + age, "a value at age");
        return values.Min() >= 0 ? values : throw Error(row, $"this row of {name} has a negative value.");
    }

    public InputException Error(ReportLine row, string problem, string cure = Damaged) => new(new Place(path, row.Number), problem, cure);

    public InputException Lacks(string what) => new(Place, $"{name} has no {what}.", Damaged);

    private static bool TryParse(string word, out double value) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) < 1e60;

    private int ColumnOf(string column) =>
        columns.TryGetValue(column, out int i) ? i : throw Error(Header!, $"{name} has no column {column}.");

    private double Parse(ReportLine line, int i, string what) => i < line.Words.Length && TryParse(line.Words[i], out double value)
        ? value
        : throw Error(
            line, $"{what} in {name} is {(i < line.Words.Length ? $"\"{Words.Shorten(line.Words[i])}\", not a number" : "missing")}.");
}
