using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <param name="Values">One for each of the table's years; NaN where blank.</param>
internal sealed record TableRow(string Label, int Line, double[] Values)
{
    /// <summary>Of the label and then of each value. Without them, the row lies along its line.</summary>
    public Place[]? Places { get; init; }
}

/// <summary>A user's table as it was read: labelled rows, and a column for each of a run of years.</summary>
internal sealed record YearTable(string Path, int HeaderLine, Interval Years, TableRow[] Rows) : IAccountable
{
    private Ledger? ledger;
    private (int Age, bool IsPlus)[]? ageLabels;

    public Place Header => new(Path, HeaderLine);

    /// <summary>How the file was read, in words.</summary>
    public string Form { get; init; } = "";

    /// <summary>Notices for every scenario that uses the table.</summary>
    public string[] Doubts { get; init; } = [];

    /// <inheritdoc cref="Sheet.EncodingDoubt"/>
    public string? EncodingDoubt { get; init; }

    /// <inheritdoc cref="Sheet.SheetNames"/>
    public string[] SheetNames { get; init; } = [];

    private string FileName => System.IO.Path.GetFileName(Path);

    private Ledger Ledger => ledger ??= new(
        [.. Rows.Select(row => $"row \"{Words.Shorten(row.Label)}\"")],
        Years,
        (row, year) => !double.IsNaN(Rows[row].Values[year - Years.First]));

    /// <summary>NaN for a blank cell and for a year that the table lacks. The cell counts as used from then on.</summary>
    public double At(int row, int year)
    {
        if (!Years.Contains(year)) return double.NaN;
        Ledger.Use(row, year);
        return Rows[row].Values[year - Years.First];
    }

    public Place PlaceOf(int row, int year) => Years.Contains(year) ? PlaceIn(row, 1 + year - Years.First) : Header;

    public IEnumerable<AccountEntry> Account() =>
        [.. AccountEntry.Of([.. Doubts, EncodingDoubt]), .. Ledger.Unused(FileName), .. AccountEntry.Of(LikelyMisspellings())];

    /// <summary>The row labels as ages, which must rise by one. The last may end in +.</summary>
    public Interval Ages() => Interval.Around(AgeLabels(foldsFrom: null).Select(label => label.Age))!.Value;

    /// <summary>The same, row by row.</summary>
    /// <param name="foldsFrom">From this age on, any row may be a plus group, and may follow the row of its age alone.</param>
    public (int Age, bool IsPlus)[] AgeLabels(int? foldsFrom)
    {
        (int Age, bool IsPlus)[] labels = ageLabels ??= [.. Rows.Select((_, row) => AgeOf(row))];
        foreach (int row in Enumerable.Range(0, Rows.Length - 1).Where(row => labels[row].IsPlus && !(labels[row].Age >= foldsFrom)))
        {
            throw new InputException(
                PlaceIn(row, 0),
                $"\"{Words.Shorten(Rows[row].Label)}\" is a plus group, but is not the last age.",
                $"If the plus group changes age over the years, set data.max_age = {labels[row].Age}. Otherwise remove the +.");
        }

        for (int row = 1; row < Rows.Length; row++)
        {
            (int age, int before) = (labels[row].Age, labels[row - 1].Age);
            bool isOwnPlusGroup = age == before && labels[row].IsPlus && !labels[row - 1].IsPlus;
            if (age == before + 1 || (isOwnPlusGroup && age >= foldsFrom)) continue;
            throw new InputException(
                PlaceIn(row, 0),
                $"age {age}{(isOwnPlusGroup ? "+" : "")} follows age {before}.",
                isOwnPlusGroup
                    ? $"If the plus group changes age over the years, set data.max_age = {age}. Otherwise give the two one label."
                    : "Give one row for every age, from the youngest to the plus group.");
        }

        return labels;
    }

    /// <summary>In long form a slip in a label makes a row of its own, and takes values from the one that was meant.</summary>
    private IEnumerable<string> LikelyMisspellings() =>
        from alike in Rows.Index().GroupBy(row => Headings.Plain(row.Item.Label))
        let byUse = alike.ToLookup(row => Ledger.Uses(row.Index), row => $"\"{Words.Shorten(row.Item.Label)}\"")
        where byUse.Count > 1
        select $"In {FileName}, {Words.List([.. byUse[false]])} may be a misspelling of {byUse[true].First()}. "
            + "If so, that series lacks some of its values: spell them alike.";

    private Place PlaceIn(int row, int cell) => Rows[row].Places?[cell] ?? new(Path, Rows[row].Line, 1 + cell);

    private (int Age, bool IsPlus) AgeOf(int row) => Headings.AgeOf(Rows[row].Label) ?? throw new InputException(
        PlaceIn(row, 0),
        $"the label \"{Words.Shorten(Rows[row].Label)}\" is not an age.",
        $"Label each age with a whole number, as in 3 or age3, and remove any totals or notes. {EncodingDoubt}".TrimEnd());
}
