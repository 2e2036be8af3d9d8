using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>A Lowestoft file by year and age, such as cn.dat.</summary>
internal sealed class LowestoftTable : IAccountable
{
    private readonly IcesLine[] header, rows;
    private readonly IcesBlock block;
    private readonly Ledger ledger;
    private readonly string name;
    private readonly bool byYear, byAge;

    /// <param name="isOfSurvey">Whether its ages may be -1 -1, for an index of biomass.</param>
    public LowestoftTable(TextFile file, bool isSum = false, bool isOfSurvey = false)
    {
        IcesLine[] lines = [.. IcesLine.AfterTitles(file, isSum).Where(line => line.Cells.Length > 0)];
        if (lines.Length < 4)
        {
            throw new InputException(
                new Place(file.Path),
                "the file ends before its data.",
                "Give two title lines, the first and last year, the first and last age, a format code and then the data.");
        }

        header = lines[..3];
        rows = lines[3..];
        Years = header[0].Years();
        Ages = header[1].Range("age", isOfSurvey ? -1 : 0, 999, "1 10");
        (byYear, byAge) = header[2].Cells switch
        {
            ["1"] => (true, true),
            ["2"] => (false, true),
            ["3"] => (false, false),
            ["5"] => (true, false),
            _ => throw header[2].Error(
                $"\"{Words.Shorten(header[2].Text)}\" is not a format code.",
                "Write 1 for a row a year, 2 for one row for all years, 3 for one number, or 5 for one number a year."),
        };
        block = IcesBlock.Read(rows, byYear ? Years : null, byAge ? Ages.Count : 1, byAge ? $"one for each of ages {Ages}" : "one number");
        int expected = byYear ? Years.Count : 1;
        if (rows.Length != expected)
        {
            throw rows[Math.Min(expected, rows.Length - 1)].Error(
                $"the data have {Words.Count(rows.Length, "row")}, but format {header[2].Cells[0]} for {Years} takes {expected}.",
                $"Correct the rows, or the years on line {header[0].Place.Line}.");
        }

        name = Path.GetFileName(file.Path);
        ledger = new Ledger(
            byAge ? [.. Ages.Values().Select(age => $"age {age}")] : ["all ages"],
            byYear ? Years : Years with { Last = Years.First },
            (column, year) => !double.IsNaN(block.Numbers[year - Years.First][column]));
    }

    public Interval Years { get; }

    public Interval Ages { get; }

    public string Name => name;

    public Place YearsPlace => header[0].Place;

    /// <summary>The last year with a value above 0.</summary>
    public int LastPositiveYear => Years.Values().LastOrDefault(
        year => block.Numbers[byYear ? year - Years.First : 0][..^block.Surplus].Any(value => value > 0), Years.Last);

    /// <summary>By calendar year and true age; NaN for NA and outside the file. The value counts as used from then on.</summary>
    public double At(int age, int year)
    {
        if (!Ages.Contains(age) || !Years.Contains(year)) return double.NaN;
        int row = byYear ? year - Years.First : 0, column = byAge ? age - Ages.First : 0;
        ledger.Use(column, Years.First + row);
        return block.Numbers[row][column];
    }

    public IEnumerable<AccountEntry> Account() => [.. block.Unused(name), .. ledger.Unused(name)];

    public Place PlaceOf(int age, int year) =>
        (!Years.Contains(year) ? header[0] : !Ages.Contains(age) ? header[1] : rows[byYear ? year - Years.First : 0]).Place;

    /// <summary>A value that must be there.</summary>
    public double Read(CellRule rule, int age, int year) => double.IsNaN(At(age, year))
        ? throw new InputException(
            PlaceOf(age, year),
            $"the {rule.Quantity} at age {age} in {year} is needed, but "
            + (Ages.Contains(age) && Years.Contains(year) ? "is NA." : $"the file has ages {Ages} in {Years}."),
            "Give a value for every age and year that any fleet has, or narrow data.years.")
        : rule.Check(At(age, year), () => ($"at age {age} in {year}", PlaceOf(age, year)));
}
