using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>A cell of one of the ages that are folded into the plus group.</summary>
/// <param name="IsPlus">Whether its label, or its being the oldest, says that it holds all older fish too.</param>
internal readonly record struct OldCell(int Age, bool IsPlus, double Value, Place Place);

/// <summary>A table's rows as the model's ages. Under <c>data.max_age</c>, several rows may stand for the last of them.</summary>
internal sealed class AgeRows
{
    private readonly (int Age, bool IsPlus)[] labels;

    public AgeRows(YearTable table, int? maxAge)
    {
        Table = table;
        labels = table.AgeLabels(foldsFrom: maxAge);
        Ages = new Interval(labels[0].Age, Math.Min(OldestAge, maxAge ?? OldestAge));
    }

    public YearTable Table { get; }

    /// <summary>After any folding.</summary>
    public Interval Ages { get; }

    public int OldestAge => labels[^1].Age;

    /// <summary>Whether several rows stand for an age, counted from 0.</summary>
    public bool IsFolded(int age) => age == Ages.Count - 1 && labels.Length > Ages.Count;

    /// <summary>The cells of the plus group that have a value in a year, from young to old.</summary>
    public OldCell[] OldCells(CellRule rule, int year)
    {
        OldCell[] cells =
        [
            .. from row in Enumerable.Range(0, labels.Length).Skip(Ages.Count - 1)
               let value = rule.Read(Table, row, year)
               where !double.IsNaN(value)
               select new OldCell(labels[row].Age, labels[row].IsPlus || row == labels.Length - 1, value, Table.PlaceOf(row, year)),
        ];
        foreach ((OldCell cell, OldCell next) in cells.Zip(cells.Skip(1)))
        {
            if (!cell.IsPlus && cell.Age != next.Age) continue;
            throw new InputException(
                next.Place,
                $"in {year} there is a {rule.Quantity} at age {cell.Age}{(cell.IsPlus ? "+" : "")} and also at age {next.Age}"
                + $"{(next.IsPlus ? "+" : "")}, so some fish would count twice.",
                "Give each year one plus group, and leave the other cells blank.");
        }

        return cells;
    }

    /// <summary>Whether some cells of <see cref="OldCells"/> leave out no age before their last.</summary>
    public bool AreUnbroken(OldCell[] cells) => cells.Length > 0 && cells[^1].Age == Ages.Last + cells.Length - 1;
}
