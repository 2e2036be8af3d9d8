using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Tables;

/// <param name="Values">One for each of the table's years; NaN where blank.</param>
internal sealed record TableRow(string Label, int Line, double[] Values);

/// <summary>A user's table as it was read: labelled rows, and a column for each of a run of years.</summary>
internal sealed record YearTable(string Path, int HeaderLine, Interval Years, TableRow[] Rows)
{
    public Place Header => new(Path, HeaderLine);

    /// <summary>NaN for a blank cell and for a year that the table lacks.</summary>
    public double At(int row, int year) => Years.Contains(year) ? Rows[row].Values[year - Years.First] : double.NaN;

    public Place PlaceOf(int row, int year) => Years.Contains(year) ? new(Path, Rows[row].Line, 2 + year - Years.First) : Header;

    /// <summary>The row labels as ages, which must rise by one. The last may end in +.</summary>
    public Interval Ages()
    {
        int first = AgeOf(0);
        for (int row = 1; row < Rows.Length; row++)
        {
            if (AgeOf(row) != first + row)
            {
                throw new InputException(
                    new Place(Path, Rows[row].Line, 1),
                    $"age {AgeOf(row)} follows age {first + row - 1}.",
                    "Give one row for every age, from the youngest to the plus group.");
            }
        }

        return new Interval(first, first + Rows.Length - 1);
    }

    private int AgeOf(int row)
    {
        string label = row == Rows.Length - 1 ? Rows[row].Label.TrimEnd('+') : Rows[row].Label;
        return label.Length is > 0 and <= 3 && label.All(char.IsAsciiDigit)
            ? int.Parse(label, provider: null)
            : throw new InputException(
                new Place(Path, Rows[row].Line, 1),
                $"the row is labelled \"{Words.Shorten(Rows[row].Label)}\", which is not an age.",
                "Start each row with its age as a whole number, and remove any totals or notes. Only the last age may end in +.");
    }
}
