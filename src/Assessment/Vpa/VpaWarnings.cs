using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The data that spoil a VPA's fit.</summary>
internal static class VpaWarnings
{
    public static IEnumerable<Warning> Of(StockModel fitted, Fit? fit) =>
        new[] { ZeroAtOldestAges(fitted.Stock), OfUpdate(fitted, fit) }.OfType<Warning>().Concat(OfExactFits(fitted, fit));

    private static Warning? OfUpdate(StockModel fitted, Fit? fit)
    {
        if (fitted.Model is not VpaSettings { Rule: TerminalRule.SelectivityUpdate } vpa || fit?.Parameters[0] is not { } p) return null;
        var terminal = new TerminalF(fitted.Stock, vpa);
        if (!fit.Convergence.Converged && !(terminal.Settles(0.9 * p.Estimate) && terminal.Settles(1.1 * p.Estimate)))
        {
            return new(
                "selectivity-update",
                fitted.NameOf(p.Parameter),
                $"The updated selectivity does not settle in {TerminalF.MostRounds} rounds near where the search stopped.",
                "Give more model.reference_years, or choose another model.terminal_rule.");
        }

        return fit.Convergence.Converged && vpa.WhyNoErrors is null && p is { Status: ParameterStatus.Estimated, Se: double.NaN }
            ? new(
                "selectivity",
                fitted.NameOf(p.Parameter),
                "Two ages tie for the largest F at the optimum. The objective has a corner there, so there are no standard errors, and "
                    + "joint draws leave out the error in the starting numbers.",
                "Use diagnostics.bootstrap for intervals and starting states, or set model.selectivity_scale = \"sum\".")
            : null;
    }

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
        (int, int)[] zeros =
        [
            .. from year in (stock.Years with { Last = stock.LastCatchYear }).Values().Except(stock.ClosedYears)
               let plus = stock.Ages.First + stock.PlusGroupRow(year - stock.Years.First)
               from age in new[] { plus - 1, plus }
               where double.IsNaN(stock.Catch[age - stock.Ages.First, year - stock.Years.First])
               select (age, year),
        ];
        return zeros.Length == 0 ? null : new Warning(
            "zero-catch",
            Parameter: null,
            $"The catch is 0 at {CellText.Cells(zeros)}. A VPA ties the plus group's F to that of the age below, and divides their "
            + "numbers by their catches, so a 0 there makes the numbers and F of those ages wrong in that year, and of their cohorts in "
            + "the years before.",
            "Give the true catch, fold the oldest ages with data.max_age until both are caught in every year, or use kind = \"sam\".");
    }
}
