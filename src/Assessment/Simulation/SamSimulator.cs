using ChubMackerel.Assessment.Fits;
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

    /// <summary>Starts from the first year's numbers at age and F states. F walks in a break year as in any other.</summary>
    public SimulatedStock Simulate(double[] firstNumbers, double[] firstF)
    {
        int years = design.Years.Count;
        var dynamics = new SamDynamics(design, settings, truth);
        for (int age = 0; age < structure.Ages; age++) dynamics.Set(age, 0, firstNumbers[age], firstF[structure.FStateOfAge[age]]);
        for (int year = 1; year < years; year++)
        {
            double[] steps = StepsInLogF();
            dynamics.Step(
                year, age => Math.Exp(steps[structure.FStateOfAge[age]]), age => Error(ParameterKind.NSd, structure.NSdOfAge[age]));
        }

        return Observe(dynamics.Numbers, dynamics.F);
    }

    /// <summary>Data with observation error alone, about given numbers and F.</summary>
    public SimulatedStock Observe(AgeYearTable numbers, AgeYearTable fishing)
    {
        AgeYearTable catches = AgeYearTable.From(structure.Ages, design.Years.Count, (age, year) => double.IsNaN(design.Catch[age, year])
            ? double.NaN
            : Baranov.Catch(numbers[age, year], fishing[age, year], design.NaturalMortality[age, year])
              * Error(ParameterKind.CatchSd, structure.CatchSdOfAge[age]));
        AbundanceIndex[] indices = [.. design.Indices.Select((index, k) => Observe(index, k, numbers, fishing))];
        return new SimulatedStock(design with { Catch = catches, Indices = indices }, numbers, fishing);
    }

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

    private AbundanceIndex Observe(AbundanceIndex index, int k, AgeYearTable numbers, AgeYearTable fishing)
    {
        double[] values = [.. index.Values];
        foreach (int year in index.ObservedYears())
        {
            double variance =
                Math.Pow(truth(new(ParameterKind.IndexSd, index.SdGroup)), 2) + Math.Log(1 + Math.Pow(index.Cv?[year] ?? 0, 2));
            double median = truth(new(ParameterKind.Q, k)) * Math.Pow(
                design.Abundance(index, year, numbers, fishing), truth(new(ParameterKind.Power, k)));
            values[year] = median * Math.Exp(Math.Sqrt(variance) * random.NextNormal());
        }

        return index with { Values = values };
    }
}
