using System.Text.Json.Serialization;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Fits;

/// <summary>A fitted model. Values keep the data's units, and NaN marks one that is undefined.</summary>
/// <param name="Correlation">Between the parameters, in their order. NaN for one without a standard error.</param>
/// <param name="Numbers">N at the start of the year.</param>
/// <param name="Series">One for each <see cref="SeriesKind"/>, in that order.</param>
internal sealed record Fit(
    double Nll,
    Convergence Convergence,
    ParameterEstimate[] Parameters,
    double[][] Correlation,
    AgeYearTable Numbers,
    AgeYearTable F,
    Series[] Series)
{
    /// <summary>Only a VPA has one.</summary>
    public Penalty? Penalty { get; init; }

    public FurtherStates Further { get; init; } = FurtherStates.None;

    /// <summary>Of each fleet, if there are several.</summary>
    public FleetSeries[] Fleets { get; init; } = [];

    /// <summary>Predicted landings in weight, where the landed shares are known.</summary>
    public Series? Landings { get; init; }

    [JsonIgnore]
    public FitTrail? Trail { get; init; }

    /// <summary>What the search minimised.</summary>
    public double Objective => Penalty?.Objective ?? Nll;

    /// <summary>A parameter at a boundary was estimated too, and counts.</summary>
    public int EstimatedParameters => Parameters.Count(p => p.Status is not (ParameterStatus.Fixed or ParameterStatus.Tied));

    /// <summary>The objective by which a rival fit is judged: NaN if the search ended in a pit of the Laplace approximation.</summary>
    public double ComparableNll => Convergence.LargestGradient <= Optimum.PitGradient ? Objective : double.NaN;

    /// <summary>A penalised likelihood has none.</summary>
    public double Aic => Penalty is null ? 2 * Nll + 2 * EstimatedParameters : double.NaN;

    public Series this[SeriesKind kind] => Series[(int)kind];

    public ParameterEstimate this[Parameter parameter] => Parameters.First(p => p.Parameter == parameter);

    public Estimates Estimates() =>
        new([.. Parameters.Select(p => new ParameterValue(p.Parameter, p.Estimate))], Numbers, F) { Further = Further };

    /// <summary>SSB in the last year with catch.</summary>
    public double TerminalSsb(Stock stock) => this[SeriesKind.Ssb].Estimate[stock.LastCatchYear - stock.Years.First];

    public CorrelatedNormals ErrorsOnLinkScale() =>
        CorrelatedNormals.Of([.. Parameters.Select(p => p.Se / p.Parameter.InverseLinkSlope(p.Estimate))], Correlation);

    /// <summary>
    /// The parameters after a draw of their errors. An SD moves on its natural scale, since a lognormal SD would give the stock an
    /// infinite mean. One that is poorly determined does not move, since the normal approximation says nothing of it.
    /// </summary>
    public ParameterValue[] MovedBy(double[] errors) =>
    [
        .. Parameters.Zip(errors, (p, error) => new ParameterValue(
            p.Parameter,
            p.Status != ParameterStatus.Estimated ? p.Estimate
            : p.Parameter.Clamp(
                p.Parameter.IsSd ? p.Estimate * (1 + error) : p.Parameter.InverseLink(p.Parameter.Link(p.Estimate) + error)))),
    ];

    /// <summary>The positions of the parameters that have a standard error, and so correlations.</summary>
    public int[] ParametersWithErrors() => [.. Enumerable.Range(0, Parameters.Length).Where(i => double.IsFinite(Parameters[i].Se))];
}

/// <param name="Catch">Predicted, in weight.</param>
internal sealed record FleetSeries(Series MeanF, Series Catch);

/// <summary>A ridge penalty's weight, and (1 − λ)·(the indices' term) + λ·penalty.</summary>
internal sealed record Penalty(double Lambda, double Objective);

/// <summary>The evidence on whether a fit reached a maximum of the likelihood.</summary>
/// <param name="LargestGradient">On the search scale, among the parameters that are neither fixed nor at a boundary.</param>
/// <param name="Restarts">How often the search started again, to test a collapse or escape a stall.</param>
/// <param name="PeakTies">Where a vulnerable index's largest F is shared by two ages at the optimum.</param>
/// <param name="PeaksSettled">False if the age with the largest F kept changing, so that no optimum was reached.</param>
internal sealed record Convergence(
    bool Converged, double LargestGradient, bool PositiveDefinite, int Restarts, IndexYear[] PeakTies, bool PeaksSettled)
{
    /// <summary>The states that could be hundreds of times larger or smaller for all that the data say.</summary>
    public StateCell[] Undetermined { get; init; } = [];
}

internal enum StateKind
{
    Numbers,
    F,
}

/// <summary>Numbers or F at a true age in a calendar year.</summary>
internal readonly record struct StateCell(StateKind Kind, int Age, int Year, int Fleet = 0);

/// <summary>An index's position, and a calendar year.</summary>
internal readonly record struct IndexYear(int Index, int Year)
{
    /// <summary>Stands for an index where the kink is a hockey stick's break.</summary>
    public const int OfBreak = -1;
}

internal enum ParameterStatus
{
    Estimated,
    Fixed,
    AtLowerBoundary,
    AtUpperBoundary,

    /// <summary>It has a standard error, but a very large one.</summary>
    PoorlyDetermined,

    /// <summary>The likelihood does not change with it.</summary>
    NoEffect,

    /// <summary>It is part of a direction in which the Hessian is not positive.</summary>
    NotIdentified,

    /// <summary>It has the value of another parameter, which has the standard error.</summary>
    Tied,
}

/// <summary>An estimate on its natural scale, with a 95% interval that is symmetric on the link scale.</summary>
/// <param name="Gradient">Of the nll, on the search scale.</param>
internal sealed record ParameterEstimate(
    Parameter Parameter, ParameterStatus Status, double Estimate, double Se, double Lower, double Upper, double Gradient);
