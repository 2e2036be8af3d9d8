using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The gaps in the catch that spoil a fit, by age and year.</summary>
internal static class SamDataWarnings
{
    /// <summary>An oldest age that is missing for so many years in a row is unlikely to be missing by chance.</summary>
    private const int LongRun = 3;

    public static IEnumerable<Warning> Of(StockModel fitted, SamSettings sam, Fit? fit) =>
        new[] { Undetermined(fitted.Stock, fitted.FleetNames, sam, fit), ChangedPlusGroup(fitted.Stock, sam) }.OfType<Warning>();

    /// <summary>Without a fit there are no variances to go by, so it names the states that neither process nor catch reaches.</summary>
    private static Warning? Undetermined(Stock stock, string[] fleets, SamSettings sam, Fit? fit)
    {
        int first = stock.Years.First;
        StateCell[] states = fit?.Convergence.Undetermined ?? [];
        if (fit is null)
        {
            int[] stateOfAge = sam.Fleet(0).StateOfAge(stock.Ages.Count);
            states =
            [
                .. Uncaught(stock, sam, first).Select(age => new StateCell(StateKind.Numbers, age, first)),
                .. from year in sam.FBreakYears
                   let uncaught = Uncaught(stock, sam, year)
                   from ages in stock.Ages.Values().GroupBy(age => stateOfAge[age - stock.Ages.First])
                   where ages.All(uncaught.Contains)
                   select new StateCell(StateKind.F, ages.First(), year),
            ];
        }

        if (states.Length == 0) return null;
        IEnumerable<string> named = states.GroupBy(state => (state.Kind, state.Fleet), state => (state.Age, state.Year)).Select(alike =>
            (alike.Key.Kind == StateKind.Numbers ? "the numbers" : fleets is [] ? "F" : $"the F of fleet {fleets[alike.Key.Fleet]}")
            + $" at {CellText.Cells(alike)}");
        (int, int)[] gaps = [.. states.Select(state => state.Year).Distinct()
            .SelectMany(year => Uncaught(stock, sam, year), (year, age) => (age, year))];
        return new Warning(
            "undetermined",
            Parameter: null,
            $"The data do not determine {string.Join(", nor ", named)}."
            + (gaps.Length > 0 ? $" The catch is zero or blank at {CellText.Cells(gaps)}." : ""),
            CureOf(states, stock, sam));
    }

    private static string CureOf(StateCell[] states, Stock stock, SamSettings sam)
    {
        int whole = stock.Years.Values().FirstOrDefault(year => !stock.ClosedYears.Contains(year) && Uncaught(stock, sam, year) is []);
        if (whole > stock.Years.First && states.Any(state => state.Year < whole))
        {
            return $"The first year's numbers rest on its own catches. Start in {whole}, "
                + $"with data.years = \"{stock.Years with { First = whole }}\", or fold the oldest ages with data.max_age.";
        }

        int[] breaks = [.. sam.FBreakYears.Where(year => states.Any(state => state.Year == year))];
        return breaks.Length > 0
            ? $"F is free to jump in {CellText.Years(breaks)}. Give that year's catch at every age, or remove the break."
            : "Give catches or an index at those ages and years, narrow data.years, or fold the oldest ages with data.max_age.";
    }

    /// <summary>The ages that are fished, but have no catch in a calendar year.</summary>
    private static int[] Uncaught(Stock stock, SamSettings sam, int year) => stock.ClosedYears.Contains(year) ? [] :
    [
        .. stock.Ages.Values().Where((_, age) =>
            IsFished(sam, age) && double.IsNaN(stock.Catch[age, year - stock.Years.First])),
    ];

    private static bool IsFished(SamSettings sam, int age) => sam.Fleets().Any(fleet => fleet.FStates?[age] != SamSettings.Unfished);

    private static Warning? ChangedPlusGroup(Stock stock, SamSettings sam)
    {
        Dictionary<int, int> oldestCaught = stock.Years.Values().Except(stock.ClosedYears)
            .Select(year => (Year: year, Age: stock.Ages.Values().LastOrDefault(age => IsCaught(age, year), -1)))
            .Where(oldest => oldest.Age >= 0).ToDictionary();
        int plus = oldestCaught.Values.Max();
        int[] years =
        [
            .. Interval.Runs(oldestCaught.Keys.Where(year => oldestCaught[year] < plus)).Where(run => run.Count >= LongRun)
                .SelectMany(run => run.Values()),
        ];
        if (years.Length == 0 || !stock.HasPlusGroup || !IsFished(sam, stock.Ages.Count - 1)) return null;
        int lowest = years.Min(year => oldestCaught[year]);
        return new Warning(
            "plus-group",
            Parameter: null,
            $"The plus group, age {plus}, has no catch in {CellText.Years(years)}, when the catch ends as early as age {lowest}. "
            + "If the last age given holds all older fish in those years, it is mistaken for one age, and F and the catch are wrong.",
            $"If so, set data.max_age = {lowest}. None is needed if the older fish were not observed.");

        bool IsCaught(int age, int year) => double.IsFinite(stock.Catch[age - stock.Ages.First, year - stock.Years.First]);
    }
}
