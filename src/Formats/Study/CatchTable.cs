using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>The catch as the study asks for it: its ages and years, its plus group and the years when the fishery was closed.</summary>
internal sealed class CatchTable
{
    private readonly AgeRows rows;
    private double[]? usualShares;

    /// <param name="years">Those to model, if they are not for <c>data.years</c> or the table to say.</param>
    public CatchTable(YearTable table, TomlValue data, Interval? years = null)
    {
        TomlValue? maxAge = data.IfEnabled(DataKeys.MaxAge);
        MaxAge = maxAge is null ? null : (int)Math.Clamp(maxAge.WholeNumber, -1, 9999);
        IEnumerable<int> labelled = table.Rows.Select(row => Headings.AgeOf(row.Label)?.Age).OfType<int>();
        if (maxAge is not null && Interval.Around(labelled) is { Count: > 1 } own && (MaxAge <= own.First || MaxAge > own.Last))
        {
            throw maxAge.MustBe($"from {own.First + 1} to {own.Last}, the oldest age of the catch", "Give the age of the plus group.");
        }

        if (maxAge is not null && data[DataKeys.PlusGroup] is { Flag: false } none)
        {
            throw none.Error("data.max_age makes a plus group, but data.plus_group is false.", "Remove one of the two.");
        }

        rows = new AgeRows(table, MaxAge);
        int lastCaught = table.Years.Values().Reverse().FirstOrDefault(
            year => table.Rows.Any(row => row.Values[year - table.Years.First] > 0), table.Years.Last);
        int[] closed = Closures.Years(data, lastCaught);
        Years = years ?? (data[DataKeys.Years] is { } range ? DataYears.Read(range, closed.Append(lastCaught).Max()) : table.Years);
        ClosedYears = [.. closed.Where(Years.Contains)];
    }

    public YearTable Table => rows.Table;

    /// <summary>A finished VPA's numbers stand in for the catch, since it need not have one.</summary>
    public CellRule Rule { get; init; } = CellRule.Catch;

    public string Subject => Rule.Quantity;

    public YoungerPlusGroup[] YoungerPlusGroups { get; set; } = [];

    public int? MaxAge { get; }

    public Interval Ages => rows.Ages;

    /// <summary>The table's ages, before any are folded.</summary>
    public Interval OwnAges => Ages with { Last = rows.OldestAge };

    public Interval Years { get; }

    public int[] ClosedYears { get; }

    public bool IsFolded => rows.IsFolded(Ages.Count - 1);

    /// <summary>
    /// By age, counted from 0, and calendar year; NaN where blank. A folded plus group is the sum of its ages. Blanks at the oldest
    /// are taken to be within the last age that is given, but a blank before that leaves the sum unknown.
    /// </summary>
    public double At(int age, int year)
    {
        if (!rows.IsFolded(age)) return Rule.Read(Table, age, year);
        OldCell[] cells = rows.OldCells(CellRule.Catch, year);
        return rows.AreUnbroken(cells) ? cells.Sum(cell => cell.Value) : double.NaN;
    }

    /// <summary>The oldest age of a calendar year, counted from 0.</summary>
    public int PlusGroupRow(int year) => YoungerPlusGroup.AgeIn(YoungerPlusGroups, year, otherwise: Ages.Last) - Ages.First;

    public bool HasCatch(int year)
    {
        for (int age = 0; age < Ages.Count; age++)
        {
            if (At(age, year) > 0) return true;
        }

        return false;
    }

    /// <summary>
    /// The plus group's value of a weight or the like: the mean over its ages, weighted by their catch in numbers. The last cell serves
    /// all older ages. NaN if that would cover up a blank at an age that was caught.
    /// </summary>
    public double PlusGroupMean(OldCell[] cells, int year)
    {
        if (!rows.AreUnbroken(cells)) return double.NaN;
        bool lacksAge = !cells[^1].IsPlus && rows.OldCells(CellRule.Catch, year).Any(old => old.Age > cells[^1].Age && old.Value > 0);
        double[] shares = SharesIn(year) ?? (usualShares ??= UsualShares());
        double mean = shares.Select((share, i) => share * cells[Math.Min(i, cells.Length - 1)].Value).Sum();
        return lacksAge ? double.NaN : Math.Clamp(mean, cells.Min(cell => cell.Value), cells.Max(cell => cell.Value));
    }

    /// <summary>What was assumed of the plus group, and of the cells that are blank or 0.</summary>
    /// <param name="zeroIsMissing">Whether the model takes a catch of 0 as unobserved.</param>
    public IEnumerable<string> Notices(int lastCatchYear, bool zeroIsMissing)
    {
        const string ifClosed = "If the fishery was closed, say so in data.closed_years.";
        int[] open = [.. Years.Values().Except(ClosedYears)];
        ILookup<bool, int> past = open.Where(year => year <= lastCatchYear).ToLookup(HasCatch);
        (int, int)[] blanks = Cells(past[true], double.IsNaN), zeros = Cells(past[true], value => value == 0);
        if (IsFolded) yield return Folding();
        if (blanks.Length > 0)
        {
            yield return $"A blank catch is treated as not observed, and not as 0: {CellText.Cells(blanks)}."
                + (IsFolded ? " A blank at one of the plus group's ages leaves its sum blank." : "");
        }

        if (zeroIsMissing && zeros.Length > 0)
        {
            yield return $"A catch of 0 has no logarithm, and is treated as missing: {CellText.Cells(zeros)}.";
        }

        if (past[false].Any())
        {
            yield return $"The whole catch of {CellText.Years(past[false])} is zero or blank. It is treated as not observed, so fishing "
                + $"goes on as in the years around it. {ifClosed}";
        }

        if (open.Where(year => year > lastCatchYear).ToArray() is [_, ..] later)
        {
            yield return $"The catch of {CellText.Years(later)} is zero or blank, and is treated as not yet observed."
                + (Cells(later, value => value == 0).Length > 0 ? $" {ifClosed}" : "");
        }
    }

    private (int Age, int Year)[] Cells(IEnumerable<int> years, Func<double, bool> holds)
    {
        var cells = new List<(int, int)>();
        foreach (int year in years)
        {
            for (int age = 0; age <= PlusGroupRow(year); age++)
            {
                if (holds(At(age, year))) cells.Add((Ages.First + age, year));
            }
        }

        return [.. cells];
    }

    public string Folding()
    {
        int[] shorter = [.. Years.Values().Where(year => rows.OldCells(CellRule.Catch, year) is [.., { IsPlus: false }] cells
            && rows.AreUnbroken(cells))];
        return $"Ages {OwnAges with { First = Ages.Last }} are folded into the plus group {Ages.Last}+. Their catches are summed, and "
            + "the biology that is given at those ages is averaged, weighted by the catch in numbers."
            + (shorter.Length > 0 ? $" In {CellText.Years(shorter)} the oldest are blank, and are taken to be within the last given." : "");
    }

    /// <summary>Of the plus group's catch, at each of its ages. Null in a year that does not tell them all apart.</summary>
    private double[]? SharesIn(int year)
    {
        OldCell[] cells = rows.OldCells(CellRule.Catch, year);
        double total = cells.Sum(cell => cell.Value);
        return rows.AreUnbroken(cells) && cells[^1].Age == rows.OldestAge && total > 0 ? [.. cells.Select(old => old.Value / total)] : null;
    }

    /// <summary>The mean shares of the years that have them. Without any such year, the youngest age stands for all.</summary>
    private double[] UsualShares() => Years.Values().Select(SharesIn).OfType<double[]>().ToArray() is [var first, ..] all
        ? [.. first.Select((_, i) => all.Average(shares => shares[i]))]
        : [1];
}
