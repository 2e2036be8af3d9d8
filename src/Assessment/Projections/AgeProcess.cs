using ChubMackerel.Numerics.Randomness;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Projections;

/// <summary>A quantity at age that drifts from year to year, as it has in the past: log weight, maturity or log selectivity.</summary>
/// <remarks>
/// With z the departure of an age from its past mean, in its past SDs, and x the year's log abundance less its past mean,
/// <code>z[a, y] = φ·z[a, y−1] + ψ·z[a−1, y−1] + β·x[y] + shock[a, y].</code>
/// φ carries an age's own departure on, and ψ hands a cohort's to the next age. An age that has no younger one that varies takes its own.
/// A year's shocks are those of one past year at all ages together, which is the year effect. Abundance pulls z toward the level
/// β·x/(1 − φ − ψ), which is kept within the range seen: a series that stepped once would otherwise go on stepping for ever.
/// </remarks>
/// <param name="Sd">0 at an age that never varied, and so never will.</param>
/// <param name="Start">z in the year before the first projected one.</param>
/// <param name="Shocks">By past year and age.</param>
internal sealed record AgeProcess(double[] Sd, double[] Start, AgeProcess.Slopes Carries, double[][] Shocks)
{
    /// <summary>Of φ + ψ, so that the process has a long run.</summary>
    private const double MostPersistence = 0.98;

    /// <summary>The sampling errors of φ, ψ and β.</summary>
    public CorrelatedNormals Errors { get; init; } = new([]);

    /// <summary>Added to every shock at an age: the error of its past mean, in a replicate.</summary>
    public double[] Drift { get; init; } = new double[Sd.Length];

    /// <summary>The factor on every shock: the error of their SD, in a replicate.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The lowest z of any past year and age.</summary>
    public double Lowest { get; init; }

    public double Highest { get; init; }

    /// <summary>Fits φ, ψ and β by least squares over all the ages that vary.</summary>
    /// <param name="history">By age, in consecutive years. A value that is not finite is taken as the one before it.</param>
    /// <param name="latest">At each age, where the future starts; null for the past mean.</param>
    /// <param name="hasCohorts">Otherwise ψ is 0.</param>
    /// <param name="density">x in each of those years; null if β is 0.</param>
    public static AgeProcess Of(double[][] history, double[]? latest, bool hasCohorts, double[]? density = null)
    {
        double[][] filled = [.. history.Select(Filled)];
        double[] mean = [.. filled.Select(row => row.Average())];
        double[] sd = [.. filled.Select(row => row.Max() - row.Min() > 1e-9 ? row.StandardDeviation() : 0)];
        double[][] z = [.. filled.Select((row, a) => row.Select(value => Departure(a, value)).ToArray())];
        int[] varying = [.. Enumerable.Range(0, sd.Length).Where(a => sd[a] > 0)];
        int steps = history[0].Length - 1;
        var process = new AgeProcess(
            sd,
            [.. sd.Select((_, a) => latest is null ? 0 : Departure(a, latest[a]))],
            new Slopes(0, 0, 0),
            [.. Enumerable.Range(0, Math.Max(1, steps)).Select(_ => new double[sd.Length])]);
        if (varying is []) return process;

        // A matrix for each year, with a row for each age.
        Matrix<double>[] predictors = [.. Enumerable.Range(1, steps).Select(y => Matrix<double>.Build.DenseOfRowArrays(
            varying.Select(a => new[] { z[a][y - 1], hasCohorts ? z[process.YoungerOf(a)][y - 1] : 0, density?[y] ?? 0 })))];
        Vector<double>[] responses =
            [.. Enumerable.Range(1, steps).Select(y => Vector<double>.Build.DenseOfEnumerable(varying.Select(a => z[a][y])))];
        Matrix<double> inverse = predictors.Select(x => x.TransposeThisAndMultiply(x)).Aggregate((a, b) => a + b).PseudoInverse();
        Vector<double> fitted = inverse * predictors.Zip(responses, (x, y) => x.TransposeThisAndMultiply(y)).Aggregate((a, b) => a + b);
        Vector<double>[] residuals = [.. predictors.Zip(responses, (x, y) => y - x * fitted)];

        // Least squares understate a persistence ρ by about (1 + 3ρ)/n (Kendall 1954).
        double bias = (1 + 3 * Math.Max(0, fitted[0] + fitted[1])) / (steps + 1);
        Slopes carries = Stationary(fitted[0] + bias, fitted[1], fitted[2]);
        process = process with { Carries = carries, Lowest = z.Min(row => row.Min()), Highest = z.Max(row => row.Max()) };
        foreach ((int i, int a) in varying.Index())
        {
            double[] shocks = [.. predictors.Zip(responses, (x, y) => y[i] - process.Expected(x[i, 0], x[i, 1], x[i, 2]))];
            double centre = shocks.Average();
            for (int t = 0; t < steps; t++) process.Shocks[t][a] = (shocks[t] - centre) * Math.Sqrt(steps / Math.Max(1.0, steps - 2));
        }

        // The ages of one year err together, so each year is one draw in the sandwich estimate of the covariance.
        Matrix<double> covariance = predictors.Zip(residuals, (x, e) => inverse * x.TransposeThisAndMultiply(e))
            .Select(pull => pull.OuterProduct(pull)).Aggregate((a, b) => a + b);
        double[] se = [.. covariance.Diagonal().Select(variance => variance > 1e-20 ? Math.Sqrt(variance) : 0)];
        return process with
        {
            Errors =
                CorrelatedNormals.Of(se, [.. se.Select((one, i) => se.Select((other, j) => covariance[i, j] / (one * other)).ToArray())]),
        };

        double Departure(int a, double value) => sd[a] > 0 && double.IsFinite(value) ? (value - mean[a]) / sd[a] : 0;
    }

    public int YoungerOf(int age) => age > 0 && Sd[age - 1] > 0 ? age - 1 : age;

    /// <summary>The process after a draw of the errors in all that was fitted.</summary>
    public AgeProcess Drawn(RandomStream random)
    {
        if (Errors.Next(random) is not [var ofAge, var ofCohort, var ofDensity]) return this;
        int n = Shocks.Length;
        double[] direction = Shocks[random.NextIndex(n)];
        double size = random.NextNormal() / Math.Sqrt(n);
        return this with
        {
            Carries = Stationary(Carries.OfAge + ofAge, Carries.OfCohort + ofCohort, Carries.OfDensity + ofDensity),
            Drift = Array.ConvertAll(direction, shock => size * shock),
            Scale = Math.Exp(random.NextNormal() / Math.Sqrt(2 * n)),
        };
    }

    /// <summary>How far an age moves from its start in the long run, without shocks, at a steady x.</summary>
    public double ChangeInTheLongRun(int age, double density) => Sd[age] * (Pull(density) / Carries.Return() - Start[age]);

    private double Pull(double density) => Math.Clamp(Carries.OfDensity * density, Carries.Return() * Lowest, Carries.Return() * Highest);

    private double Expected(double own, double younger, double density) => Carries.OfAge * own + Carries.OfCohort * younger + Pull(density);

    private static Slopes Stationary(double ofAge, double ofCohort, double ofDensity)
    {
        double persistence = Math.Clamp(ofAge + ofCohort, 0, MostPersistence);
        double cohort = Math.Clamp(ofCohort, 0, persistence);
        return new Slopes(persistence - cohort, cohort, ofDensity);
    }

    private static double[] Filled(double[] row)
    {
        double last = row.FirstOrDefault(double.IsFinite);
        return Array.ConvertAll(row, value => last = double.IsFinite(value) ? value : last);
    }

    /// <summary>φ, ψ and β.</summary>
    internal sealed record Slopes(double OfAge, double OfCohort, double OfDensity)
    {
        /// <summary>The share of its distance from its level that z covers in a year.</summary>
        public double Return() => 1 - OfAge - OfCohort;
    }
}
