using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The advice that a scenario asks for. Names are kept apart from the settings that go into work units.</summary>
/// <param name="WindowNames">In the order of the reference settings' further windows.</param>
internal sealed record AdviceSettings(ReferenceSettings Reference, string[] WindowNames)
{
    private const int ReplicatesBesideOnePath = 1000, MostReplicatesBeside = 5000;

    /// <summary>0 if stochastic MSY is not wanted.</summary>
    public int StochasticMsyReplicates { get; init; }

    public ProjectionSettings? Projection { get; init; }

    public AbcSettings? Abc { get; init; }

    /// <summary>The scenario's weight in the pooled table, if the study has one.</summary>
    public double? Weight { get; init; }

    /// <summary>The same projection with full uncertainty, as it is shown beside that of a study which has not chosen.</summary>
    public AdviceSettings WithFullUncertainty(Stock stock)
    {
        ProjectionSettings own = Projection!;
        IEnumerable<Amount> amounts =
            own.Policies.SelectMany(policy => policy.Amounts()).Concat([.. own.Levels, own.LargestCatch?.Level ?? new(0)]);
        bool namesStochastic = amounts.Any(amount => amount.Of is Amount.StochasticFMsy or Amount.StochasticSsbMsy or Amount.StochasticMsy);
        return this with
        {
            StochasticMsyReplicates = namesStochastic ? StochasticMsyReplicates : 0,
            Abc = null,
            Projection = own with
            {
                Future = own.Future.MadeFull(stock),
                Replicates = own.Replicates == 0 ? ReplicatesBesideOnePath : Math.Min(own.Replicates, MostReplicatesBeside),
                ShowsFull = false,
            },
        };
    }
}
