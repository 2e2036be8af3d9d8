using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Assessment.Fits;

/// <summary>The process behind a table of modelled biology, on the log scale or, for maturity, the logit.</summary>
/// <param name="Means">At each age.</param>
/// <param name="Links">φ: at an age, along a cohort, and once more in the plus group.</param>
/// <param name="YearsAhead">How far the process is taken to run past any year.</param>
internal sealed record FieldProcess(BiologyTable Table, double[] Means, double[] Links, double Sd, int YearsAhead)
{
    private (Matrix<double> Carry, Matrix<double> Noise)[]? step;

    private LinkFunction Scale => Table == BiologyTable.Maturity ? LinkFunction.Logit : LinkFunction.Log;

    /// <summary>A year's values, given those of the year before.</summary>
    public double[] Next(double[] values, RandomStream random)
    {
        (Matrix<double> carry, Matrix<double> noise) = (step ??= [Step()])[0];
        double[] x = [.. values.Zip(Means, (value, mean) => Math.Clamp(Scale.Of(value), -35, 35) - mean)];
        double[] z = Array.ConvertAll(values, _ => random.NextNormal()), next = [.. Means];
        for (int a = 0; a < next.Length; a++)
        {
            for (int b = 0; b < next.Length; b++) next[a] += carry.At(a, b) * x[b] + noise.At(a, b) * z[b];
        }

        return Array.ConvertAll(next, state => Scale.Inverse(state));
    }

    /// <summary>
    /// With C the ties from one year to the next, and P the next year's precision once those after it are integrated out, the next x is
    /// normal with mean P⁻¹·C·x and covariance σ²·P⁻¹.
    /// </summary>
    private (Matrix<double>, Matrix<double>) Step()
    {
        int ages = Means.Length;
        Matrix<double> ties = Matrix<double>.Build.Dense(ages, ages, (next, age) =>
            next == age ? Links[0] + (age == ages - 1 ? Links.ElementAtOrDefault(2) : 0) : next == age + 1 ? Links[1] : 0);
        Matrix<double> last = Matrix<double>.Build.DenseOfDiagonalVector(1 + ties.RowSums()), precision = last;
        for (int year = 1; year < YearsAhead; year++)
        {
            precision =
                last + Matrix<double>.Build.DenseOfDiagonalVector(ties.ColumnSums()) - ties.TransposeThisAndMultiply(precision.Solve(ties));
        }

        return (precision.Solve(ties), Sd * precision.Cholesky().Factor.Transpose().Inverse());
    }
}
