using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Synthesis;

/// <summary>What one run of Stock Synthesis gives a projection.</summary>
/// <param name="Life">The forecast's biology, with current F.</param>
/// <param name="Benchmark">The biology and the pattern of F that the run's own reference points rest on.</param>
/// <param name="SsbCap">Above this SSB, recruitment rises no further.</param>
/// <param name="Numbers">At the start of the forecast, without its first settlers.</param>
/// <param name="Unfished">The same if there had never been any fishing, where the report says.</param>
internal sealed record SynthesisRun(
    LifeTable Life,
    LifeTable Benchmark,
    RecruitmentCurve Curve,
    double SsbCap,
    double SigmaR,
    double Autocorrelation,
    double[] Numbers,
    double[]? Unfished,
    RecruitmentHistory History,
    double LatestCatch,
    Forecast Forecast)
{
    /// <summary>Stock Synthesis adds this to SSB before it applies the curve.</summary>
    private const double SsbOffset = 0.1;

    /// <summary>Of the part of a log deviation that does not carry over.</summary>
    public double InnovationSd => SigmaR * Math.Sqrt(1 - Autocorrelation * Autocorrelation);

    /// <summary>The first way in which its structure is not another run's, in a word or two; null if there is none.</summary>
    public string? DifferenceFrom(SynthesisRun other) =>
        (History.Years, Forecast.Years.Length) != (other.History.Years, other.Forecast.Years.Length) ? "years"
        : !Life.Seasons.Select(season => season.Duration).SequenceEqual(other.Life.Seasons.Select(season => season.Duration)) ? "seasons"
        : Life.Ages != other.Life.Ages ? "ages"
        : Life.Cells != other.Life.Cells ? "morphs"
        : Forecast.Gears[0].Length != other.Forecast.Gears[0].Length ? "fleets"
        : (Life.SpawningSeason, Life.Delay?.OfF[0]) != (other.Life.SpawningSeason, other.Life.Delay?.OfF[0]) ? "times of spawning"
        : !Life.Settlements.Select(Slot).SequenceEqual(other.Life.Settlements.Select(Slot)) ? "settlements"
        : null;

    /// <summary>What the curve gives for an SSB.</summary>
    public double RecruitsAt(double ssb) => Curve.Recruits(Math.Min(ssb + SsbOffset, SsbCap));

    /// <summary>
    /// The benchmark, its F scaled to leave the same share of unfished SPR as current F does. Its reference F are then multiples of
    /// current fishing intensity, and of current F itself where the two have the same pattern.
    /// </summary>
    public LifeTable ScaledBenchmark()
    {
        double share = PerRecruit.At(Life, 1).Spr / PerRecruit.At(Life, 0).Spr;
        double scale = new Equilibria(Benchmark, null).FAtSpr(share * PerRecruit.At(Benchmark, 0).Spr);
        Season[] seasons = [.. Benchmark.Seasons.Select(season => season with { F = [.. season.F.Select(f => scale * f)] })];
        return Benchmark with { Seasons = seasons };
    }

    public ReferenceSet Points(LifeTable life, double[] sprTargets) =>
        new Equilibria(life, Curve.IsProportionalUpTo(History.Ssb.Max()) ? null : Curve)
            .Solve(sprTargets, Quantiles.Of(History.Recruits.Zip(History.Ssb, (r, ssb) => r / ssb), 0.5)[0]);

    /// <summary>
    /// The first deviation has its full SD, as nothing carries over from the assessment, so that every year's mean is the curve's.
    /// </summary>
    public Outlook Outlook(IReadOnlyDictionary<string, double> references) =>
        new(
            Life,
            Curve,
            Numbers,
            new(InnovationSd, Autocorrelation, 0, new double[Life.Cells]),
            references)
        {
            PastRecruits = History.Recruits[^1],
            SsbOffset = SsbOffset,
            SsbCap = SsbCap,
            Forecast = Forecast,
            Unfished = Unfished,
        };

    /// <summary>
    /// The SSB of the forecast's first year, by the projection loop: under its own F, or as if there had never been fishing.
    /// </summary>
    public double FirstSsb(bool unfished = false)
    {
        Outlook outlook = Outlook(new Dictionary<string, double> { [Amount.LatestSsb] = History.Ssb[^1] });
        var unit = new ProjectionUnit(
            new GivenOrigin([unfished ? outlook with { Survivors = Unfished! } : outlook]),
            Seed: null,
            FirstYear: 0,
            new(0, 0),
            [unfished ? Policy.ConstantF(0, 0) : Policy.Replaying(0, byCatch: false)],
            [],
            new(0, 0),
            Detail.Means);
        return ((ProjectionOutcome)unit.Run(CancellationToken.None)).Policies[0].Mean(Projected.Ssb)[0];
    }

    private static (int, int, bool) Slot(Settlement settlement) => (settlement.Cell, settlement.Season, settlement.NextYear);
}
