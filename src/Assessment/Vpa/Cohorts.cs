using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>Numbers and F, calculated back from the catches and the terminal year's F.</summary>
/// <remarks>Equation numbers are those of the NPFC's 2020 paper on VPA and SAM. A catch that the stock lacks is 0.</remarks>
internal sealed class Cohorts
{
    /// <summary>Recruits that nothing measures are the geometric mean of so many years before.</summary>
    public const int RecruitYears = 5;

    private readonly Stock stock;
    private readonly CatchEquation equation;
    private readonly double alpha;

    /// <param name="terminalF">At each age up to the plus group, in the last year with catch.</param>
    /// <param name="recruits">Those of a later year, given the year and the recent geometric mean.</param>
    /// <param name="firstYear">Earlier years are left out.</param>
    public Cohorts(Stock stock, VpaSettings settings, Expr[] terminalF, Func<int, Expr, Expr> recruits, int firstYear = 0)
    {
        this.stock = stock;
        (equation, alpha) = (settings.CatchEquation, settings.Alpha);
        N = new Expr[stock.Ages.Count, stock.Years.Count];
        F = new Expr[stock.Ages.Count, stock.Years.Count];
        int terminal = stock.LastCatchYear - stock.Years.First;
        for (int age = 0; age < terminalF.Length; age++)
        {
            // Equations 4 and 6.
            Expr f = F[age, terminal] = terminalF[age];
            double m = stock.NaturalMortality[age, terminal];
            N[age, terminal] = Catch(age, terminal) * (equation == CatchEquation.Pope
                ? Math.Exp(m / 2) / (1 - Expr.Exp(-f))
                : Expr.Exp(-Baranov.LogCatch(logN: 0, Expr.Log(f), m)));
        }

        // A catch of 0 must not leave either of the two oldest ages without survivors. The floor is lower where the units are large.
        double least = Math.Min(0.001, 1e-4 * Enumerable.Range(0, terminal + 1)
            .Average(y => (Catch(stock.PlusGroupRow(y) - 1, y) + Catch(stock.PlusGroupRow(y), y)) / 2));
        for (int year = terminal - 1; year >= firstYear; year--) YearBack(year, settings.Rise, least);
        for (int year = firstYear; year <= terminal; year++) FillAbsentAges(stock, F, year);
        for (int year = terminal + 1; year < stock.Years.Count; year++) StepForward(stock, N, F, year, recruits);
    }

    public Expr[,] N { get; }

    public Expr[,] F { get; }

    /// <summary>A year without catch keeps the F of the year before, whose fish survive into it.</summary>
    public static void StepForward(Stock stock, Expr[,] n, Expr[,] f, int year, Func<int, Expr, Expr> recruits)
    {
        int plus = stock.PlusGroupRow(year), count = Math.Min(RecruitYears, year);
        for (int age = 0; age < stock.Ages.Count; age++)
        {
            f[age, year] = f[age, year - 1];
            n[Math.Min(age + 1, plus), year] += n[age, year - 1] * Expr.Exp(-f[age, year - 1] - stock.NaturalMortality[age, year - 1]);
        }

        FillAbsentAges(stock, f, year);
        n[0, year] = recruits(year, Expr.Exp(Expr.Sum(Enumerable.Range(year - count, count).Select(y => Expr.Log(n[0, y]))) / count));
    }

    public static AgeYearTable Values(Expr[,] table) =>
        AgeYearTable.From(table.GetLength(0), table.GetLength(1), (age, year) => table[age, year].Value);

    /// <summary>F[A] = α·F[A−1].</summary>
    public static Expr OfPlusGroup(Expr below, double alpha) => alpha == 1 ? below : alpha * below;

    /// <summary>An age above the year's plus group is fished as part of it.</summary>
    private static void FillAbsentAges(Stock stock, Expr[,] f, int year)
    {
        for (int plus = stock.PlusGroupRow(year), age = plus + 1; age < stock.Ages.Count; age++) f[age, year] = f[plus, year];
    }

    /// <summary>
    /// Each young age comes from its own cohort. Next year's oldest fish are shared back among the ages that they came from, in proportion
    /// to the catches, that of the plus group over α (equations 2, 3 and 6). Those are two ages, or three if the plus group then falls.
    /// </summary>
    /// <param name="least">The floor of a catch in that share.</param>
    private void YearBack(int year, PlusGroupRise rise, double least)
    {
        (int plus, int next) = (stock.PlusGroupRow(year), stock.PlusGroupRow(year + 1));
        int firstShared = next > plus && rise == PlusGroupRise.Cohort ? next : Math.Min(plus, next) - 1;
        for (int age = 0; age < firstShared; age++) StepBack(age, year, N[age + 1, year + 1]);
        if (firstShared > plus) return;

        Expr survivors = next > plus ? N[plus, year + 1] + N[next, year + 1] : N[next, year + 1];
        if (equation == CatchEquation.Baranov && Catch(plus - 1, year) > 0 && Catch(plus, year) > 0
            && (alpha != 1 || stock.NaturalMortality[plus - 1, year] != stock.NaturalMortality[plus, year]))
        {
            SolveOldest(plus, year, survivors);
            return;
        }

        double[] weights = stock.IsClosed(year) ? AsIfCaught(year)
            : next < plus ? [Catch(plus - 2, year), Catch(plus - 1, year), Catch(plus, year)]
            : [Catch(plus - 1, year), Catch(plus, year)];

        // Before a rise, only a 0 is raised to the floor.
        for (int i = 0; i < weights.Length; i++) weights[i] = next > plus && weights[i] > 0 ? weights[i] : Math.Max(weights[i], least);
        weights[^1] /= alpha;
        double total = weights.Sum();
        for (int i = 0; i < weights.Length; i++) StepBack(firstShared + i, year, weights[i] / total * survivors);
        F[plus, year] = OfPlusGroup(F[plus - 1, year], alpha);
    }

    /// <summary>
    /// Baranov's equation for the two oldest ages: (N[A−1]·exp(−F) + N[A]·exp(−α·F))·exp(−M[A−1]) = survivors, with each N from its own
    /// catch, F and M. Where they have one F and one M, sharing by the catches solves it. The log of the left side is convex in F, so
    /// Newton's method from Pope's F converges, and doubles the digits each time.
    /// </summary>
    private void SolveOldest(int plus, int year, Expr survivors)
    {
        double m = stock.NaturalMortality[plus - 1, year];
        Expr f = Expr.Log(1 + (Catch(plus - 1, year) + Catch(plus, year) / alpha) * Math.Exp(-m / 2) / survivors);
        for (int repeat = 0; repeat < 7; repeat++)
        {
            (Expr younger, Expr ofYounger) = Unfished(plus - 1, f);
            (Expr older, Expr ofOlder) = Unfished(plus, alpha * f);
            Expr sum = younger + older;
            f *= 1 - Expr.Log(sum * Math.Exp(-m) / survivors) * sum / (younger * ofYounger + older * ofOlder);
        }

        (F[plus - 1, year], F[plus, year]) = (f, OfPlusGroup(f, alpha));
        for (int age = plus - 1; age <= plus; age++) N[age, year] = Unfished(age, F[age, year]).Left * Expr.Exp(F[age, year]);

        // N·exp(−F), and the slope of its log in log F.
        (Expr Left, Expr Elasticity) Unfished(int age, Expr own)
        {
            double natural = stock.NaturalMortality[age, year];
            Expr growth = Expr.Exp(own), gap = growth - Math.Exp(-natural), z = own + natural;
            return (Catch(age, year) * z / (own * gap), own / z - 1 - own * growth / gap);
        }
    }

    private double Catch(int age, int year) => double.IsNaN(stock.Catch[age, year]) ? 0 : stock.Catch[age, year];

    /// <summary>
    /// What stands for the catches of the two oldest ages in a closed year: their cohorts' catches in the last year with fishing, less
    /// natural deaths since. That takes those cohorts to have had one F then. Where one was too young, the next year with fishing serves.
    /// </summary>
    private double[] AsIfCaught(int closed)
    {
        int before = closed, after = closed, plus = stock.Ages.Count - 1;
        while (before >= 0 && stock.IsClosed(before)) before--;
        while (after < stock.Years.Count - 1 && stock.IsClosed(after)) after++;
        int cohort = plus - 1 - (closed - before);
        return before < 0 || cohort < 1 || Catch(cohort, before) == 0
            ? [Catch(plus - 1, after), Catch(plus, after)]
            : [Left(cohort), Enumerable.Range(cohort + 1, plus - cohort).Sum(Left)];

        double Left(int age) => Catch(age, before)
            * Math.Exp(-Enumerable.Range(0, closed - before).Sum(i => stock.NaturalMortality[Math.Min(age + i, plus), before + i]));
    }

    /// <summary>
    /// N = survivors·exp(M) + C·h, and so exp(F) − 1 = C·h / (survivors·exp(M)). Pope's h is exp(M/2) (equations 1 and 5). Baranov's is
    /// exp(M)·(exp(F) − 1)·Z / (F·(exp(Z) − 1)), which changes so little with F that repeating it from Pope's gains a digit or more each
    /// time.
    /// </summary>
    private void StepBack(int age, int year, Expr survivors)
    {
        (double c, double m) = (Catch(age, year), stock.NaturalMortality[age, year]);
        Expr uncaught = survivors * Math.Exp(m), h = Math.Exp(m / 2), caught = c / uncaught;
        for (int repeat = 0; repeat < 12 && equation == CatchEquation.Baranov && c > 0; repeat++)
        {
            Expr growth = 1 + caught * h, f = Expr.Log(growth);
            h = (growth - 1) * (f + m) / (f * (growth - Math.Exp(-m)));
        }

        (N[age, year], F[age, year]) = (uncaught + c * h, Expr.Log(1 + caught * h));
    }
}
