using ChubMackerel.Numerics.Banded;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>One quantity in every block. A standard error is NaN where the parameters have no covariance.</summary>
internal sealed record QuantityEstimates(double[] Estimate, double[] StandardError, double[] BiasCorrected);

/// <summary>Standard errors by the delta method, and bias correction, at the point where an objective was last evaluated.</summary>
internal static class Uncertainty
{
    /// <summary>
    /// For each quantity g(u), with Σ the covariance of the parameters and J = ∇gᵀ·dû/dθ:
    /// <code>
    /// variance       = ∇gᵀ·H⁻¹·∇g + J·Σ·Jᵀ
    /// bias-corrected = g + ½ tr(H⁻¹·∇²g) − ∇gᵀ·v      (the epsilon method of Thorson and Kristensen)
    /// </code>
    /// </summary>
    public static QuantityEstimates[] OfQuantities(LaplaceObjective objective, double[][]? covariance)
    {
        JointDensity density = objective.Density;
        int size = density.Model.StatesPerBlock, blocks = density.Blocks;
        var outputs = new double[density.Model.Quantities.Outputs.Length, blocks];
        density.Quantities(objective.States, objective.Covariance, outputs);
        double[][] sensitivities = covariance is null ? [] : Sensitivities(objective, p => covariance[p][p] > 0);

        var slopes = new double[size];
        var jacobian = new double[sensitivities.Length];
        var results = new QuantityEstimates[density.Model.QuantityCount];
        for (int q = 0; q < results.Length; q++)
        {
            QuantityEstimates result = results[q] = new(new double[blocks], new double[blocks], new double[blocks]);
            int first = q * (2 + size);
            for (int block = 0; block < blocks; block++)
            {
                int start = block * size;
                for (int i = 0; i < size; i++) slopes[i] = outputs[first + 2 + i, block];
                for (int p = 0; p < jacobian.Length; p++) jacobian[p] = Vectors.Dot(slopes, sensitivities[p].AsSpan(start, size));

                double variance = covariance is null ? double.NaN : QuadraticForm(covariance, jacobian);
                for (int i = 0; i < size; i++)
                {
                    variance += slopes[i] * Vectors.Dot(slopes, objective.Covariance.Rows(start, size, column: start + i));
                }

                result.Estimate[block] = outputs[first, block];
                result.StandardError[block] = Math.Sqrt(variance);
                result.BiasCorrected[block] =
                    outputs[first, block] + outputs[first + 1, block] - Vectors.Dot(slopes, objective.Skew.Slice(start, size));
            }
        }

        return results;
    }

    /// <summary>The model's transforms g(θ), and their covariance ∇gᵀ·Σ·∇g if the parameters have one.</summary>
    public static (double[] Values, double[][]? Covariance) OfTransforms(
        JointDensity density, ReadOnlySpan<double> theta, double[][]? covariance)
    {
        var outputs = new double[density.Model.Transforms.Outputs.Length];
        density.SetParameters(theta);
        density.Transforms(outputs);
        double[][] rows = [.. outputs.Chunk(1 + theta.Length)];
        double[] values = [.. rows.Select(row => row[0])];
        if (covariance is null) return (values, null);

        double[][] spread = [.. rows.Select(row => covariance.Select(line => Vectors.Dot(line, row.AsSpan(1))).ToArray())];
        return (
            values,
            [
                .. rows.Select(
                    (_, i) => rows.Select((_, j) => Vectors.Dot(spread[Math.Min(i, j)], rows[Math.Max(i, j)].AsSpan(1))).ToArray())]);
    }

    /// <summary>
    /// Draws the errors of the parameters and of the last states. Given the parameters' error δθ, the states' is normal with mean
    /// dû/dθ·δθ and covariance H⁻¹.
    /// </summary>
    /// <param name="drawnFirst">So many of the very last states take the first random numbers, and so do not depend on the count.</param>
    public static Func<RandomStream, (double[] Parameters, double[] States)> JointErrors(
        LaplaceObjective objective, CorrelatedNormals parameters, int count, int drawnFirst)
    {
        double[][] sensitivities = Sensitivities(objective, p => Vectors.MaxAbs(parameters.Rows[p]) > 0);
        BandNormals givenParameters = objective.Factors.LastElements(count);
        return random =>
        {
            double[] theta = parameters.Next(random), states = new double[count];
            for (int i = 0; i < count; i++) states[(count - drawnFirst + i) % count] = random.NextNormal();
            givenParameters.Correlate(states);
            for (int p = 0; p < theta.Length; p++) Vectors.AddScaled(states, -theta[p], sensitivities[p].AsSpan(^count), states);
            return (theta, states);
        };
    }

    /// <summary>The bias-corrected exp(u) of every state, over exp(û).</summary>
    public static double[] BiasFactors(LaplaceObjective objective) =>
        [.. objective.States.Select((_, i) => 1 + 0.5 * objective.Covariance.Rows(i, 1, column: i)[0] - objective.Skew[i])];

    /// <summary>H⁻¹·∂²f/∂u∂θ, which is −dû/dθ, for each parameter that varies.</summary>
    private static double[][] Sensitivities(LaplaceObjective objective, Func<int, bool> varies)
    {
        double[][] columns =
            [.. Enumerable.Range(0, objective.Density.Model.ParameterCount).Select(_ => new double[objective.States.Length])];
        objective.Density.AddMixedDerivatives(objective.States, columns);
        for (int p = 0; p < columns.Length; p++)
        {
            if (varies(p)) objective.Factors.Solve(columns[p], columns[p]);
        }

        return columns;
    }

    private static double QuadraticForm(double[][] matrix, double[] x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++) sum += x[i] * Vectors.Dot(matrix[i], x);
        return sum;
    }
}
