using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The SAM's population dynamics (equations 1 to 3) on plain numbers: for simulation, forecasts and process errors.</summary>
internal sealed class SamDynamics(Stock stock, SamSettings settings, Func<Parameter, double> theta)
{
    /// <summary>The share of the usual fishing that stands for none in a closed year, since log F has no value for 0.</summary>
    public const double Trace = 1e-6;

    private readonly double[,] n = new double[stock.Ages.Count, stock.Years.Count], f = new double[stock.Ages.Count, stock.Years.Count];

    public AgeYearTable Numbers => AgeYearTable.From(Ages, stock.Years.Count, (age, year) => n[age, year]);

    public AgeYearTable F => AgeYearTable.From(Ages, stock.Years.Count, (age, year) => f[age, year]);

    private int Ages => stock.Ages.Count;

    /// <summary>Dynamics whose first years are the estimates.</summary>
    public static SamDynamics From(Stock stock, SamSettings settings, Estimates estimates)
    {
        var dynamics = new SamDynamics(stock, settings, estimates.ValueOf);
        for (int year = 0; year < estimates.F.Years; year++)
        {
            for (int age = 0; age < stock.Ages.Count; age++) dynamics.Set(age, year, estimates.Numbers[age, year], estimates.F[age, year]);
        }

        return dynamics;
    }

    public void Set(int age, int year, double numbers, double fishing) => (n[age, year], f[age, year]) = (numbers, fishing);

    /// <summary>Fills a year from the one before, given the factors by which F changes and N departs from its centre at each age.</summary>
    public void Step(int year, Func<int, double> changeInF, Func<int, double> errorInN)
    {
        double closure = stock.IsClosed(year) == stock.IsClosed(year - 1) ? 1 : stock.IsClosed(year) ? Trace : 1 / Trace;
        for (int age = 0; age < Ages; age++) f[age, year] = f[age, year - 1] * changeInF(age) * closure;
        for (int age = 1; age < Ages; age++) n[age, year] = ExpectedNumbers(age, year) * errorInN(age);

        // Recruits that are mature at age 0 are part of the SSB that they come from, so their equation is solved by repeating it.
        double error = errorInN(0);
        int repeats = stock.Ages.First == 0 && stock.Maturity[0, year] > 0 ? 100 : 1;
        n[0, year] = n[0, year - 1];
        for (int i = 0; i < repeats; i++) n[0, year] = ExpectedNumbers(0, year) * error;
    }

    /// <summary>The median of N, given the year before.</summary>
    public double ExpectedNumbers(int age, int year)
    {
        if (age > 0) return Survivors(age - 1, year - 1) + (age == Ages - 1 && stock.HasPlusGroup ? Survivors(age, year - 1) : 0);
        if (!settings.RecruitmentAutocorrelation || year == 1) return MedianRecruits(year);
        double phi = theta(new(ParameterKind.RecruitmentAutocorrelation));
        return MedianRecruits(year) * Math.Pow(n[0, year - 1] / MedianRecruits(year - 1), phi);
    }

    private double Survivors(int age, int year) => n[age, year] * Math.Exp(-f[age, year] - stock.NaturalMortality[age, year]);

    private double MedianRecruits(int year)
    {
        if (settings.Recruitment == RecruitmentModel.RandomWalk) return n[0, year - 1];
        int spawned = Math.Max(0, year - stock.Ages.First);
        double ssb = stock.Ssb(spawned, age => n[age, spawned], age => f[age, spawned]);
        return Math.Exp(
            StockRecruit.LogRecruits(
                settings.Recruitment, Math.Log(theta(new(ParameterKind.Alpha))), theta(new(ParameterKind.Beta)), ssb).Value);
    }
}
