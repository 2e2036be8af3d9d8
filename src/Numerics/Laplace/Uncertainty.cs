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
        Sensitivities? sensitivities = covariance is null ? null : new(objective);

        var slopes = new double[size];
        var jacobian = new double[density.Model.ParameterCount];
        var results = new QuantityEstimates[density.Model.QuantityCount];
        for (int q = 0; q < results.Length; q++)
        {
            QuantityEstimates result = results[q] = new(new double[blocks], new double[blocks], new double[blocks]);
            int first = q * (2 + size);
            for (int block = 0; block < blocks; block++)
            {
                int start = block * size;
                for (int i = 0; i < size; i++) slopes[i] = outputs[first + 2 + i, block];
                sensitivities?.Chain(slopes, start, jacobian);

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
        int count = density.Model.TransformCount, length = theta.Length;
        var values = new double[count];
        for (int i = 0; i < count; i++) values[i] = outputs[i * (1 + length)];
        if (covariance is null) return (values, null);

        double[][] result = Array.ConvertAll(values, _ => new double[count]);
        var spread = new double[length];
        for (int i = 0; i < count; i++)
        {
            for (int p = 0; p < length; p++) spread[p] = Vectors.Dot(covariance[p], SlopesOf(i));
            for (int j = i; j < count; j++) result[i][j] = result[j][i] = Vectors.Dot(spread, SlopesOf(j));
        }

        return (values, result);

        ReadOnlySpan<double> SlopesOf(int transform) => outputs.AsSpan(transform * (1 + length) + 1, length);
    }

    /// <summary>
    /// Draws the errors of the parameters and of the last states. Given the parameters' error δθ, the states' is normal with mean
    /// dû/dθ·δθ and covariance H⁻¹.
    /// </summary>
    /// <param name="drawnFirst">So many of the very last states take the first random numbers, and so do not depend on the count.</param>
    public static Func<RandomStream, (double[] Parameters, double[] States)> JointErrors(
        LaplaceObjective objective, CorrelatedNormals parameters, int count, int drawnFirst)
    {
        var sensitivities = new Sensitivities(objective);
        BandNormals givenParameters = objective.Factors.LastElements(count);
        return random =>
        {
            double[] theta = parameters.Next(random), states = new double[count];
            for (int i = 0; i < count; i++) states[(count - drawnFirst + i) % count] = random.NextNormal();
            givenParameters.Correlate(states);
            for (int p = 0; p < theta.Length; p++) sensitivities.Move(p, theta[p], states);
            return (theta, states);
        };
    }

    /// <summary>The bias-corrected exp(u) of every state, over exp(û).</summary>
    public static double[] BiasFactors(LaplaceObjective objective) =>
        [.. objective.States.Select((_, i) => 1 + 0.5 * objective.Covariance.Rows(i, 1, column: i)[0] - objective.Skew[i])];

    private static double QuadraticForm(double[][] matrix, double[] x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++) sum += matrix[i][i] > 0 ? x[i] * Vectors.Dot(matrix[i], x) : 0;
        return sum;
    }
}
