using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Tables;

/// <param name="Values">One for each of the table's years; NaN where blank.</param>
internal sealed record TableRow(string Label, int Line, double[] Values)
{
    /// <summary>Of the label and then of each value. Without them, the row lies along its line.</summary>
    public Place[]? Places { get; init; }
}

/// <summary>A user's table as it was read: labelled rows, and a column for each of a run of years.</summary>
internal sealed record YearTable(string Path, int HeaderLine, Interval Years, TableRow[] Rows)
{
    public Place Header => new(Path, HeaderLine);

    /// <summary>How the file was read, in words.</summary>
    public string Form { get; init; } = "";

    /// <summary>Notices for every scenario that uses the table.</summary>
    public string[] Doubts { get; init; } = [];

    /// <summary>NaN for a blank cell and for a year that the table lacks.</summary>
    public double At(int row, int year) => Years.Contains(year) ? Rows[row].Values[year - Years.First] : double.NaN;

    public Place PlaceOf(int row, int year) => Years.Contains(year) ? PlaceIn(row, 1 + year - Years.First) : Header;

    /// <summary>The row labels as ages, which must rise by one. The last may end in +.</summary>
    public Interval Ages()
    {
        int first = AgeOf(0);
        for (int row = 1; row < Rows.Length; row++)
        {
            if (AgeOf(row) != first + row)
            {
                throw new InputException(
                    PlaceIn(row, 0),
                    $"age {AgeOf(row)} follows age {first + row - 1}.",
                    "Give one row for every age, from the youngest to the plus group.");
            }
        }

        return new Interval(first, first + Rows.Length - 1);
    }

    private Place PlaceIn(int row, int cell) => Rows[row].Places?[cell] ?? new(Path, Rows[row].Line, 1 + cell);

    private int AgeOf(int row) => Headings.AgeOf(Rows[row].Label) is var (age, isPlus) && (!isPlus || row == Rows.Length - 1)
        ? age
        : throw new InputException(
            PlaceIn(row, 0),
            $"the label \"{Words.Shorten(Rows[row].Label)}\" is not an age.",
            "Label each age with a whole number, as in 3 or age3, and remove any totals or notes. Only the last age may end in +.");
}
