using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>The named reference points at the estimates, under the biology that the future has.</summary>
internal sealed record TruePointsUnit(AssessedOrigin Origin, string[] Named) : WorkUnit(WorkKind.ReferencePoints)
{
    public override int Fits => 0;

    /// <summary>The origin with the marks of its true stock. Null until they are there, and if their work was lost.</summary>
    public static AssessedOrigin? Truly(AssessedOrigin origin, string[] named, Questions questions)
    {
        AssessedOrigin truly = origin with { HasTruePoints = true };
        if (origin.Future.KeepsBiologyOf(origin.Reference.Current)) return truly;
        var unit = new TruePointsUnit(truly with { Uncertainty = null, Refits = [] }, named);
        return questions.Ask<TruePointsOutcome>(unit) is { } found ? truly with { Marks = found.Marks } : null;
    }

    public override Outcome Run(CancellationToken cancellation)
    {
        OwnMarks truth = Origin.CentralMarks();
        var marks = new Dictionary<string, double>(Origin.Marks);
        foreach (string name in Named)
        {
            if (truth.PointOf(name) is { } value) marks[name] = value;
        }

        return new TruePointsOutcome(marks);
    }
}

internal sealed record TruePointsOutcome(Dictionary<string, double> Marks) : Outcome;
