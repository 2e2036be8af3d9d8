namespace ChubMackerel.Numerics.Optimisation;

/// <summary>A negative log likelihood to be minimised.</summary>
internal interface IObjective
{
    /// <summary>Returns the value and gives the gradient; returns +∞ where the function cannot be evaluated.</summary>
    /// <param name="accuracy">Roughly the error that the caller can bear in the gradient.</param>
    double Evaluate(ReadOnlySpan<double> x, Span<double> gradient, double accuracy);

    /// <summary>What the objective needs in order to come back to the last point that it evaluated.</summary>
    WarmStart Save();

    void Restore(WarmStart start);

    /// <summary>A cheap guess at the Hessian at the last point, if it has one.</summary>
    double[][]? GuessHessian(IReadOnlyList<SearchAxis> axes) => null;

    /// <summary>Says that the next points lie close about the last, so that what they share may be worked out once.</summary>
    void ExpectNeighbours()
    {
    }
}

/// <summary>Parameters, and the random effects that go with them, if the objective has any.</summary>
internal sealed record WarmStart(double[] Parameters, double[] States);
