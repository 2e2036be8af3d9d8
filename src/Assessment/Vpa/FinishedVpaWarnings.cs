using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>Where the tables of a finished VPA do not fit together.</summary>
internal static class FinishedVpaWarnings
{
    /// <summary>Tables are often rounded, and a VPA's own step back from its plus group is only approximate unless α is 1.</summary>
    private const double Allowed = 0.02, AllowedInPlusGroup = 0.25;

    public static IEnumerable<Warning> Of(Stock stock, FinishedVpa vpa)
    {
        if (Misfits(stock, Survivals(stock, vpa)) is { } ofNumbers)
        {
            yield return new(
                "numbers-do-not-follow",
                Parameter: null,
                $"The numbers do not follow from the numbers, F and M of the year before {ofNumbers}",
                "Check that data.natural_mortality is the M of that VPA, and that both tables are of one run and have enough digits.");
        }

        if (Misfits(stock, Catches(stock, vpa)) is { } ofCatch)
        {
            yield return new(
                "catch-does-not-follow",
                Parameter: null,
                $"The catch does not follow from the numbers, F and M {ofCatch}",
                "Check that model.catch_equation, data.natural_mortality and data.catch are those of that VPA.");
        }
    }

    /// <summary>Where the plus group changes age, the ages from the younger of the two are taken together.</summary>
    private static IEnumerable<Cell> Survivals(Stock stock, FinishedVpa vpa) =>
        from year in Enumerable.Range(1, stock.Years.Count - 1)
        let plus = Math.Min(stock.PlusGroupRow(year - 1), stock.PlusGroupRow(year))
        from age in Enumerable.Range(1, plus)
        let before = Enumerable.Range(age - 1, age < plus ? 1 : stock.Ages.Count - age + 1)
        select new Cell(
            age,
            year,
            vpa.Numbers.InYear(year).Skip(age).Take(age < plus ? 1 : stock.Ages.Count).Sum(),
            before.Sum(a => vpa.Numbers[a, year - 1] * Math.Exp(-vpa.F[a, year - 1] - stock.NaturalMortality[a, year - 1])),
            IsPlusGroup: age == plus);

    private static IEnumerable<Cell> Catches(Stock stock, FinishedVpa vpa)
    {
        AgeYearTable implied = vpa.ImpliedCatch(stock);
        return from year in Enumerable.Range(0, stock.Years.Count)
               let plus = stock.PlusGroupRow(year)
               from age in Enumerable.Range(0, plus + 1)
               select new Cell(age, year, stock.Fleets[0].Reported[age, year], implied[age, year], IsPlusGroup: age == plus);
    }

    /// <summary>The cells that differ too much, and the worst of them, in words; null if there is none.</summary>
    private static string? Misfits(Stock stock, IEnumerable<Cell> cells)
    {
        Cell[] off = [.. cells.Where(cell => cell.Gap > (cell.IsPlusGroup ? AllowedInPlusGroup : Allowed))];
        if (off is []) return null;
        Cell worst = off.MaxBy(cell => cell.Gap);
        return $"at {CellText.Cells(off.Select(cell => (stock.Ages.First + cell.Age, stock.Years.First + cell.Year)))}. At age "
            + $"{stock.Ages.First + worst.Age} in {stock.Years.First + worst.Year} the table has {worst.Given:g4}, where they give "
            + $"{worst.Implied:g4}.";
    }

    private readonly record struct Cell(int Age, int Year, double Given, double Implied, bool IsPlusGroup)
    {
        public double Gap => Given == Implied ? 0 : Math.Abs(Given - Implied) / Math.Max(Given, Implied);
    }
}
