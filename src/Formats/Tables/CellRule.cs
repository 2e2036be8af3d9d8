using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>What the cells of one kind of table may hold.</summary>
/// <param name="Quantity">The name of what a cell holds.</param>
/// <param name="Range">The allowed values, in words that follow "must be".</param>
internal sealed record CellRule(string Quantity, string Range, Func<double, bool> Allows, string Cure)
{
    /// <summary>No real number of fish or weight is so extreme, and products of such numbers overflow.</summary>
    public const double SmallestFactor = 1e-30, Largest = 1e30;

    private const string CorrectOrBlank = "Correct it, or leave the cell blank if it was not observed.";

    public static CellRule Catch { get; } = new("catch", "0 or more", x => x >= 0, CorrectOrBlank) { Smallest = double.Epsilon };

    public static CellRule Numbers { get; } = new("number of fish", "0 or more", x => x >= 0, "Give the numbers at the start of the year.");

    public static CellRule F { get; } =
        new("F", "from 0 to 50", x => x is >= 0 and <= 50, "Give it as a rate per year, and check that this is the table of F.");

    public static CellRule Index { get; } =
        new("index", "0 or more", x => x >= 0, $"{CorrectOrBlank} Give the index itself, not its logarithm.") { Smallest = double.Epsilon };

    public static CellRule Cv { get; } = new("CV", "from 0 to 5", x => x is >= 0 and <= 5, "Give it as a proportion: 0.25, not 25.");

    public static CellRule Weight { get; } = new("weight", "above 0", x => x > 0, "Give the mean weight of one fish.");

    /// <summary>Lowestoft files have 0 for ages that are too young to be weighed, or are not caught.</summary>
    public static CellRule WeightOrZero { get; } = Weight with { Range = "0 or more", Allows = x => x >= 0 };

    public static CellRule Maturity { get; } =
        new("maturity", "from 0 to 1", x => x is >= 0 and <= 1, "Give it as a proportion, not a percentage.");

    public static CellRule CatchShare { get; } = Maturity with { Quantity = "catch share" };

    public static CellRule BeforeSpawning { get; } = Maturity with { Quantity = "share before spawning" };

    public static CellRule LandedShare { get; } = Maturity with { Quantity = "landed share" };

    public static CellRule ErrorWeight { get; } =
        new("weight or variance", "above 0", x => x > 0, "Correct it, or give no value where none is known.");

    public static CellRule NaturalMortality { get; } =
        new("natural mortality", "from 0 to 10", x => x is >= 0 and <= 10, "Give it as a rate per year.");

    /// <summary>The least value above 0. An observation enters by its logarithm, and that of a collapsed stock can be any size.</summary>
    private double Smallest { get; init; } = SmallestFactor;

    /// <summary>A cell's value, or NaN if it has none.</summary>
    /// <param name="rowIs">What a row stands for, as in "at age".</param>
    public double Read(YearTable table, int row, int year, string rowIs = "at age")
    {
        double value = table.At(row, year);
        return Accepts(value)
            ? value
            : throw Refusal(value, $"{rowIs} {Words.Shorten(table.Rows[row].Label)} in {year}", table.PlaceOf(row, year));
    }

    /// <param name="cellOf">Which cell holds the value, as in "at age 2 in 1990", and where it stands.</param>
    public double Check(double value, Func<(string Words, Place Place)> cellOf)
    {
        if (Accepts(value)) return value;
        (string which, Place place) = cellOf();
        throw Refusal(value, which, place);
    }

    private InputException Refusal(double value, string which, Place place)
    {
        string cell = $"the {Quantity} {which} is {value}";
        return Allows(value)
            ? new InputException(
                place, $"{cell}, which is too extreme to compute with.", $"Use units that keep it between {SmallestFactor} and {Largest}.")
            : new InputException(place, $"{cell}, but must be {Range}.", Cure);
    }

    private bool Accepts(double value) => double.IsNaN(value) || (Allows(value) && (value == 0 || (value >= Smallest && value <= Largest)));
}
