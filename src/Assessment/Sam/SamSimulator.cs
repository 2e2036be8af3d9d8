using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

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
        var dynamics = new SamDynamics(design, settings, Theta);
        for (int age = 0; age < structure.Ages; age++) dynamics.Set(age, 0, firstNumbers[age], OfAge(firstF, age));
        for (int year = 1; year < years; year++)
        {
            double[] steps = StepsInLogF();
            dynamics.Step(year, age => Math.Exp(OfAge(steps, age)), age => Error(ParameterKind.NSd, structure.NSdOfAge[age]));
        }

        return Observe(dynamics.Numbers, dynamics.F);
    }

    /// <summary>Data with observation error alone, about given numbers and F.</summary>
    public SimulatedStock Observe(AgeYearTable numbers, AgeYearTable fishing)
    {
        int years = design.Years.Count;
        double[][] catches = Observe(
            ErrorKinds.Catch,
            structure.CatchErrors,
            (age, year) => double.IsNaN(design.Catch[age, year]) || !structure.IsFished(age)
                ? double.NaN
                : settings.ReportedCatch(design, age, year, numbers, fishing, Theta),
            cv: (_, _) => 0);
        double[][] indices = Observe(
            ErrorKinds.Index,
            structure.IndexErrors,
            (k, year) => !design.Indices[k].IsObserved(year) ? double.NaN : Theta(new(ParameterKind.Q, k))
                * Math.Pow(design.Abundance(design.Indices[k], year, numbers, fishing), Theta(new(ParameterKind.Power, k))),
            (k, year) => design.Indices[k].Cv?[year] ?? 0);
        Stock observed = design with
        {
            Catch = AgeYearTable.From(structure.Ages, years, (age, year) => catches[age][year]),
            Indices = [.. design.Indices.Zip(indices, (index, values) => index with { Values = values })],
        };
        return new SimulatedStock(observed, numbers, fishing);
    }

    private double Theta(Parameter parameter) => truth(settings.LeaderOf(parameter));

    private double OfAge(double[] byState, int age) => structure.IsFished(age) ? byState[structure.FStateOfAge[age]] : 0;

    private double Error(ParameterKind sd, int group) => Math.Exp(Theta(new(sd, group)) * random.NextNormal());

    /// <summary>With a negative ρ for every pair there is no shared part, so each step is drawn given those before it.</summary>
    private double[] StepsInLogF()
    {
        double rho = structure.FCorrelation == FCorrelation.None ? 0 : Theta(new(structure.RhoKind));
        double shared = random.NextNormal(), sum = 0;
        var steps = new double[structure.FStates];
        for (int state = 0; state < steps.Length; state++)
        {
            double k = rho / (1 + (state - 1) * rho);
            double z = structure.FCorrelation != FCorrelation.Compound
                ? shared = rho * shared + Math.Sqrt(1 - rho * rho) * random.NextNormal()
                : rho >= 0 ? Math.Sqrt(rho) * shared + Math.Sqrt(1 - rho) * random.NextNormal()
                : k * sum + Math.Sqrt((1 - rho) * (1 + k)) * random.NextNormal();
            sum += z;
            steps[state] = z * Theta(new(ParameterKind.FSd, structure.FSdOfState[state]));
        }

        return steps;
    }

    /// <summary>Each series by year, with its errors drawn as <see cref="SamObservations"/> describes them.</summary>
    /// <param name="medianOf">By series and year; NaN where nothing is observed.</param>
    private double[][] Observe(ErrorKinds kinds, ErrorStructure[] series, Func<int, int, double> medianOf, Func<int, int, double> cv)
    {
        (double[] z, double[] c) = (new double[design.Years.Count], new double[design.Years.Count]);
        return [.. series.Select((errors, i) =>
        {
            double rho = errors.IsCorrelated ? SamObservations.CorrelationOver(Theta(new(kinds.Gap, i))).Value : 0;
            return Enumerable.Range(0, z.Length).Select(year =>
            {
                double median = medianOf(i, year), carried = c[year] *= rho;
                if (double.IsNaN(median)) return median;
                (z[year], c[year]) = (carried * z[year] + Math.Sqrt(1 - carried * carried) * random.NextNormal(), 1);
                return median * Math.Exp(Math.Sqrt(Variance(kinds, errors, median) + Math.Log(1 + Math.Pow(cv(i, year), 2))) * z[year]);
            }).ToArray();
        })];
    }

    private double Variance(ErrorKinds kinds, ErrorStructure errors, double median) => errors.IsLinked
        ? SamObservations.LinkedVariance(
            Math.Log(Theta(new(kinds.LinkScale, errors.Group))), Theta(new(kinds.LinkPower, errors.Group)), Math.Log(median)).Value
        : Math.Pow(Theta(new(kinds.Sd, errors.Group)), 2);
}
