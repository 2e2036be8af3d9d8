namespace ChubMackerel.Numerics.Optimisation;

/// <summary>A point that a search has evaluated. The value is +∞ if the evaluation failed.</summary>
internal sealed record SearchPoint(double[] X, double Value, double[] Gradient, WarmStart WarmStart, double Accuracy)
{
    public bool Failed => !double.IsFinite(Value);

    public static SearchPoint Evaluate(IObjective objective, double[] x, double accuracy)
    {
        var gradient = new double[x.Length];
        double value = objective.Evaluate(x, gradient, accuracy);
        return new SearchPoint(x, value, gradient, objective.Save(), accuracy);
    }

    /// <summary>A copy of X with one coordinate changed.</summary>
    public double[] With(int axis, double value)
    {
        double[] x = [.. X];
        x[axis] = value;
        return x;
    }

    public double LargestGradient(int[] axes)
    {
        double largest = 0;
        foreach (int axis in axes) largest = Math.Max(largest, Math.Abs(Gradient[axis]));
        return largest;
    }
}
