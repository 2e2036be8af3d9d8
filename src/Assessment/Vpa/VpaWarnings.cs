using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The data that spoil a VPA's fit.</summary>
internal static class VpaWarnings
{
    public static IEnumerable<Warning> Of(StockModel fitted, Fit? fit) =>
        ZeroAtOldestAges(fitted.Stock) is { } zeros ? [zeros, .. OfExactFits(fitted, fit)] : OfExactFits(fitted, fit);

    private static IEnumerable<Warning> OfExactFits(StockModel fitted, Fit? fit) =>
        from p in fit is { Convergence.Converged: false } ? fit.Parameters : []
        where p is { Parameter.Kind: ParameterKind.IndexSd, Status: ParameterStatus.AtLowerBoundary }
        let name = fitted.NameOf(p.Parameter)
        select new Warning(
            "exact-fit",
            name,
            $"Index {fitted.SdGroupNames[p.Parameter.Position]} is fitted exactly, so {name} is 0 and the others have no say.",
            p.Parameter.Definition.Cure(name));

    private static Warning? ZeroAtOldestAges(Stock stock)
    {
        int plus = stock.Ages.Last;
        (int, int)[] zeros =
        [
            .. from year in (stock.Years with { Last = stock.LastCatchYear }).Values().Except(stock.ClosedYears)
               from age in new[] { plus - 1, plus }
               where double.IsNaN(stock.Catch[age - stock.Ages.First, year - stock.Years.First])
               select (age, year),
        ];
        return zeros.Length == 0 ? null : new Warning(
            "zero-catch",
            Parameter: null,
            $"The catch is 0 at {CellText.Cells(zeros)}. A VPA gives ages {plus - 1} and {plus}+ one F, and divides their numbers by their "
            + "catches, so a 0 there makes the numbers and F of those ages wrong in that year, and of their cohorts in the years before.",
            "Give the true catch, fold the oldest ages with data.max_age until both are caught in every year, or use kind = \"sam\".");
    }
}
