using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Advice;

/// <summary>
/// The spread of reference points over the first replicates of a projection, each with its own states, current F and curve.
/// </summary>
/// <param name="Names">As in an <see cref="Amount"/>.</param>
internal sealed record IntervalsUnit(AssessedOrigin Origin, long Seed, int Replicates, string[] Names) : WorkUnit(WorkKind.ReferencePoints)
{
    public const string SsbOverSsbMsy = "ssb_over_ssb_msy", FOverFMsy = "current_f_over_fmsy";

    /// <summary>A 5% point then has a Monte Carlo error of about one percentage point.</summary>
    private const int MostReplicates = 500;

    public override int Fits => 0;

    public static PointInterval[] Ask(AssessedOrigin origin, long seed, int replicates, double[] sprTargets, OutcomeRequests requests)
    {
        string[] names = [Amount.FMsy, Amount.Msy, Amount.SsbMsy, Amount.Ssb0, Amount.F01, Amount.FMax, .. sprTargets.Select(Amount.FSpr)];
        return requests.Ask<IntervalsOutcome>(new IntervalsUnit(origin, seed, Math.Min(replicates, MostReplicates), names))?.Points ?? [];
    }

    public override Outcome Run(CancellationToken cancellation)
    {
        Func<int, OwnReferenceValues> valuesOf = Origin.OwnValues(Seed, cancellation);
        double[][] rows = [.. Enumerable.Range(0, Replicates).Select(Row)];
        return new IntervalsOutcome(
            [.. Names.Concat([SsbOverSsbMsy, FOverFMsy]).Select((name, i) => Of(name, rows.Select(row => row[i])))]);

        double[] Row(int replicate)
        {
            cancellation.ThrowIfCancellationRequested();
            OwnReferenceValues own = valuesOf(replicate);
            return [.. Names.Select(Point), own.Of(Amount.LatestSsb)!.Value / Point(Amount.SsbMsy), 1 / Point(Amount.FMsy)];

            double Point(string name) => own.PointOf(name)!.Value;
        }
    }

    private PointInterval Of(string name, IEnumerable<double> values)
    {
        double[] existing = [.. values.Where(double.IsFinite)];
        double[] quantiles = Quantiles.Of(existing, 0.05, 0.5, 0.95);
        return new PointInterval(name, quantiles[0], quantiles[1], quantiles[2], (double)existing.Length / Replicates);
    }
}

/// <param name="Share">Of the replicates, those in which the point exists. The quantiles are among them.</param>
internal sealed record PointInterval(string Name, double P05, double Median, double P95, double Share);

internal sealed record IntervalsOutcome(PointInterval[] Points) : Outcome;
