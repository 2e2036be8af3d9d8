using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The advice that a scenario asks for. Names are kept apart from the settings that go into work units.</summary>
/// <param name="WindowNames">In the order of the reference settings' further windows.</param>
internal sealed record AdviceSettings(ReferenceSettings Reference, string[] WindowNames)
{
    /// <summary>0 if stochastic MSY is not wanted.</summary>
    public int StochasticMsyReplicates { get; init; }

    public ProjectionSettings? Projection { get; init; }

    /// <summary>The scenario's weight in the pooled table, if the study has one.</summary>
    public double? Weight { get; init; }
}
