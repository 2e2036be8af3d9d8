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
    private readonly int plus;

    /// <param name="terminalF">At each age below the plus group, in the last year with catch.</param>
    /// <param name="recruits">Those of a later year, given the year and the recent geometric mean.</param>
    /// <param name="firstYear">Earlier years are left out.</param>
    public Cohorts(Stock stock, CatchEquation equation, Expr[] terminalF, Func<int, Expr, Expr> recruits, int firstYear = 0)
    {
        this.stock = stock;
        this.equation = equation;
        plus = stock.Ages.Count - 1;
        N = new Expr[plus + 1, stock.Years.Count];
        F = new Expr[plus + 1, stock.Years.Count];
        int terminal = stock.LastCatchYear - stock.Years.First;
        for (int age = 0; age <= plus; age++)
        {
            // Equations 4 and 6.
            Expr f = F[age, terminal] = terminalF[Math.Min(age, plus - 1)];
            double m = stock.NaturalMortality[age, terminal];
            N[age, terminal] = Catch(age, terminal) * (equation == CatchEquation.Pope
                ? Math.Exp(m / 2) / (1 - Expr.Exp(-f))
                : Expr.Exp(-Baranov.LogCatch(logN: 0, Expr.Log(f), m)));
        }

        // A catch of 0 must not leave either of the two oldest ages without survivors. The floor is lower where the units are large.
        double least = Math.Min(0.001, 1e-4 * Enumerable.Range(0, terminal + 1).Average(y => (Catch(plus - 1, y) + Catch(plus, y)) / 2));
        for (int year = terminal - 1; year >= firstYear; year--)
        {
            for (int age = 0; age < plus - 1; age++) StepBack(age, year, N[age + 1, year + 1]);

            // Next year's plus group is shared back in proportion to the catches (equations 2, 3 and 6).
            double[] caught = stock.IsClosed(year) ? AsIfCaught(year) : [Catch(plus - 1, year), Catch(plus, year)];
            (double younger, double older) = (Math.Max(caught[0], least), Math.Max(caught[1], least));
            StepBack(plus - 1, year, younger / (younger + older) * N[plus, year + 1]);
            StepBack(plus, year, older / (younger + older) * N[plus, year + 1]);
            F[plus, year] = F[plus - 1, year];
        }

        for (int year = terminal + 1; year < stock.Years.Count; year++) StepForward(stock, N, F, year, recruits);
    }

    public Expr[,] N { get; }

    public Expr[,] F { get; }

    /// <summary>A year without catch keeps the F of the year before, whose fish survive into it.</summary>
    public static void StepForward(Stock stock, Expr[,] n, Expr[,] f, int year, Func<int, Expr, Expr> recruits)
    {
        int plus = stock.Ages.Count - 1, count = Math.Min(RecruitYears, year);
        for (int age = 0; age <= plus; age++)
        {
            f[age, year] = f[age, year - 1];
            n[Math.Min(age + 1, plus), year] += n[age, year - 1] * Expr.Exp(-f[age, year - 1] - stock.NaturalMortality[age, year - 1]);
        }

        n[0, year] = recruits(year, Expr.Exp(Expr.Sum(Enumerable.Range(year - count, count).Select(y => Expr.Log(n[0, y]))) / count));
    }

    public static AgeYearTable Values(Expr[,] table) =>
        AgeYearTable.From(table.GetLength(0), table.GetLength(1), (age, year) => table[age, year].Value);

    private double Catch(int age, int year) => double.IsNaN(stock.Catch[age, year]) ? 0 : stock.Catch[age, year];

    /// <summary>
    /// What stands for the catches of the two oldest ages in a closed year: their cohorts' catches in the last year with fishing, less
    /// natural deaths since. That takes those cohorts to have had one F then. Where one was too young, the next year with fishing serves.
    /// </summary>
    private double[] AsIfCaught(int closed)
    {
        int before = closed, after = closed;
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
