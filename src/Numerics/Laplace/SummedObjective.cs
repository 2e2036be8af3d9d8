using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Numerics.Laplace;

/// <summary>
/// Some objectives of the same parameters, each with states of its own, added or subtracted. A subtracted one is the normalising
/// constant of a density that another leaves out.
/// </summary>
/// <param name="parts">A warm start has their states in this order.</param>
internal sealed class SummedObjective((LaplaceObjective Objective, int Sign)[] parts) : IObjective
{
    private readonly double[] slopes = new double[parts[0].Objective.Density.Model.ParameterCount];

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient, double accuracy)
    {
        double sum = 0;
        gradient.Clear();
        foreach ((LaplaceObjective objective, int sign) in parts)
        {
            double value = objective.Evaluate(x, slopes, accuracy);
            if (!double.IsFinite(value)) return double.PositiveInfinity;
            sum += sign * value;
            Vectors.AddScaled(gradient, sign, slopes, gradient);
        }

        return sum;
    }

    public void ExpectNeighbours()
    {
        foreach ((LaplaceObjective objective, _) in parts) objective.ExpectNeighbours();
    }

    public WarmStart Save() => parts[0].Objective.Save() with { States = [.. parts.SelectMany(part => part.Objective.States)] };

    public void Restore(WarmStart start)
    {
        int first = 0;
        foreach ((LaplaceObjective objective, _) in parts)
        {
            objective.Restore(start with { States = start.States[first..(first += objective.States.Length)] });
        }
    }
}
