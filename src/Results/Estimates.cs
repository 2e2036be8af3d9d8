namespace ChubMackerel.Results;

internal sealed record Estimates(
    Convergence Convergence,
    Named<ParameterEstimate> Parameters,
    Correlation Correlation,
    Keyed<Quantity, Series> Series,
    double[][] Numbers,
    double[][] F,
    Named<FleetEstimates>? Fleets = null,
    Named<double[][]>? Biology = null);

/// <param name="Series">Its mean F, and its catch in weight.</param>
internal sealed record FleetEstimates(Keyed<Quantity, Series> Series, double[][] F);

internal sealed record Convergence(double LargestGradient, bool HessianPositiveDefinite, int Restarts, int EstimatedParameters);

internal sealed record ParameterEstimate(string Status, double Estimate, double Se, double Lower, double Upper, double Gradient);

/// <summary>Among the parameters that have a standard error.</summary>
internal sealed record Correlation(string[] Parameters, double[][] Matrix);

internal sealed record Series(double[] Estimate, double[] Se, double[] Lower, double[] Upper, double[] BiasCorrected);
