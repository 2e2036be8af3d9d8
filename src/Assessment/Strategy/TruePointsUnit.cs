using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>The named reference points at the estimates, under the biology that the future has.</summary>
internal sealed record TruePointsUnit(AssessedOrigin Origin, string[] Named) : WorkUnit(WorkKind.ReferencePoints)
{
    public override int Fits => 0;

    /// <summary>The origin with the reference values of its true stock. Null until they are there, and if their work was lost.</summary>
    public static AssessedOrigin? Truly(AssessedOrigin origin, string[] named, OutcomeRequests requests)
    {
        AssessedOrigin truly = origin with { HasTruePoints = true };
        if (origin.Future.KeepsBiologyOf(origin.Reference.Current)) return truly;
        var unit = new TruePointsUnit(truly with { Uncertainty = null, Refits = [] }, named);
        return requests.Ask<TruePointsOutcome>(unit) is { } found ? truly with { ReferenceValues = found.ReferenceValues } : null;
    }

    public override Outcome Run(CancellationToken cancellation)
    {
        OwnReferenceValues truth = Origin.CentralValues();
        var references = new Dictionary<string, double>(Origin.ReferenceValues);
        foreach (string name in Named)
        {
            if (truth.PointOf(name) is { } value) references[name] = value;
        }

        return new TruePointsOutcome(references);
    }
}

internal sealed record TruePointsOutcome(Dictionary<string, double> ReferenceValues) : Outcome;
