namespace ChubMackerel.Assessment.Fits;

/// <summary>Where a search begins.</summary>
/// <param name="Scatter">If given, the search begins at a random point about the default start instead.</param>
/// <param name="AlsoFrom">If given, a second search begins at these values, and the better of the two is kept.</param>
internal sealed record FitStart(Scatter? Scatter = null, ParameterValue[]? AlsoFrom = null)
{
    /// <summary>Whether the values are near enough for the default start to be tried only if they fail.</summary>
    public bool IsWarm { get; init; }

    public static FitStart Default { get; } = new();

    /// <summary>
    /// For a refit of changed data: it finds the optimum that continues the given fit, or the default start's if that is better.
    /// </summary>
    public static FitStart Near(Fit fit) => new(AlsoFrom: fit.Estimates().Parameters);
}

/// <summary>What a fit leaves for a refit in the same work unit to go on from. It is never stored.</summary>
internal abstract record FitTrail;

/// <param name="Number">Which start it is, from 0.</param>
/// <param name="Sd">On the search scale.</param>
internal sealed record Scatter(long Seed, int Number, double Sd);

/// <summary>A fit that converged, as far as a jitter start needs to know it.</summary>
internal sealed record KnownOptimum(ParameterValue[] Parameters, double Nll, double Aic, double TerminalSsb);
