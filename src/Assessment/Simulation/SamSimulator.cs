using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>Simulated data, and the true numbers and F behind them.</summary>
internal sealed record SimulatedStock(Stock Stock, AgeYearTable Numbers, AgeYearTable F);

/// <summary>Runs the SAM forward, with process and observation error.</summary>
/// <param name="design">Gives the biology, and by its missing cells what is observed. Its catches and index values are not used.</param>
/// <param name="truth">The value of each of the model's parameters, on its natural scale.</param>
internal sealed class SamSimulator(Stock design, SamSettings settings, Func<Parameter, double> truth, RandomStream random)
{
    private readonly SamStructure structure = SamStructure.Of(design, settings);
    private readonly double[,] n = new double[design.Ages.Count, design.Years.Count], f = new double[design.Ages.Count, design.Years.Count];

    private IEnumerable<int> Ages => Enumerable.Range(0, structure.Ages);

    /// <summary>Starts from the first year's numbers at age and F states. F walks in a break year as in any other.</summary>
    public SimulatedStock Simulate(double[] firstNumbers, double[] firstF)
    {
        int years = design.Years.Count;
        foreach (int age in Ages) (n[age, 0], f[age, 0]) = (firstNumbers[age], firstF[structure.FStateOfAge[age]]);
        for (int year = 1; year < years; year++)
        {
            double[] steps = StepsInLogF();
            foreach (int age in Ages) f[age, year] = f[age, year - 1] * Math.Exp(steps[structure.FStateOfAge[age]]);
            foreach (int age in Ages.Skip(1))
            {
                double survivors = Survivors(age - 1, year - 1) + (age == structure.Ages - 1 ? Survivors(age, year - 1) : 0);
                n[age, year] = survivors * Error(ParameterKind.NSd, structure.NSdOfAge[age]);
            }

            Recruit(year);
        }

        AgeYearTable catches = AgeYearTable.From(structure.Ages, years, (age, year) => double.IsNaN(design.Catch[age, year])
            ? double.NaN
            : Math.Exp(Baranov.LogCatch(Math.Log(n[age, year]), Math.Log(f[age, year]), design.NaturalMortality[age, year]).Value)
              * Error(ParameterKind.CatchSd, structure.CatchSdOfAge[age]));
        AgeYearTable numbers = AgeYearTable.From(structure.Ages, years, (age, year) => n[age, year]);
        AgeYearTable fishing = AgeYearTable.From(structure.Ages, years, (age, year) => f[age, year]);
        AbundanceIndex[] indices = [.. design.Indices.Select((index, k) => Observe(index, k, numbers, fishing))];
        return new SimulatedStock(design with { Catch = catches, Indices = indices }, numbers, fishing);
    }

    private double Survivors(int age, int year) => n[age, year] * Math.Exp(-f[age, year] - design.NaturalMortality[age, year]);

    private double Error(ParameterKind sd, int group) => Math.Exp(truth(new(sd, group)) * random.NextNormal());

    private double[] StepsInLogF()
    {
        double rho = structure.FCorrelation == FCorrelation.None ? 0 : truth(new(ParameterKind.FCorrelation));
        double shared = random.NextNormal();
        var steps = new double[structure.FStates];
        for (int state = 0; state < steps.Length; state++)
        {
            double z = structure.FCorrelation == FCorrelation.Compound
                ? Math.Sqrt(rho) * shared + Math.Sqrt(1 - rho) * random.NextNormal()
                : shared = rho * shared + Math.Sqrt(1 - rho * rho) * random.NextNormal();
            steps[state] = z * truth(new(ParameterKind.FSd, structure.FSdOfState[state]));
        }

        return steps;
    }

    private void Recruit(int year)
    {
        double carried = structure.RecruitmentAutocorrelation && year > 1
            ? Math.Pow(n[0, year - 1] / MedianRecruits(year - 1), truth(new(ParameterKind.RecruitmentAutocorrelation)))
            : 1;
        double error = carried * Error(ParameterKind.NSd, structure.NSdOfAge[0]);

        // Recruits that are mature at age 0 are part of the SSB that they come from, so the equation is solved by repeating it.
        int repeats = structure.RecruitmentAge == 0 && design.Maturity[0, year] > 0 ? 100 : 1;
        for (int i = 0; i < repeats; i++) n[0, year] = MedianRecruits(year) * error;
    }

    private double MedianRecruits(int year) => structure.Recruitment == RecruitmentModel.RandomWalk
        ? n[0, year - 1]
        : Math.Exp(StockRecruit.LogRecruits(
            structure.Recruitment, Math.Log(truth(new(ParameterKind.Alpha))), truth(new(ParameterKind.Beta)), Ssb(Math.Max(0, year - structure.RecruitmentAge))).Value);

    private double Ssb(int year) => Ages.Sum(age => n[age, year] * design.Weight[age, year] * design.Maturity[age, year]);

    private AbundanceIndex Observe(AbundanceIndex index, int k, AgeYearTable numbers, AgeYearTable fishing)
    {
        double[] values = [.. index.Values];
        foreach (int year in index.ObservedYears())
        {
            double variance = Math.Pow(truth(new(ParameterKind.IndexSd, index.SdGroup)), 2) + Math.Log(1 + Math.Pow(index.Cv?[year] ?? 0, 2));
            double median = truth(new(ParameterKind.Q, k)) * Math.Pow(design.Abundance(index, year, numbers, fishing), truth(new(ParameterKind.Power, k)));
            values[year] = median * Math.Exp(Math.Sqrt(variance) * random.NextNormal());
        }

        return index with { Values = values };
    }
}
