using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[closed_loop]</c>.</summary>
internal static class LoopKeys
{
    public static readonly StudyKey Section = new("closed_loop", Form.Off, "A management strategy evaluation.");

    public static readonly StudyKey Replicates = new(
        "closed_loop.replicates",
        Form.Count(Limits.SimulationReplicates),
        "The number of replicates. Write 0 for one path without random error.",
        s => s.ClosedLoop?.Replicates)
    { Default = 100 };

    public static readonly StudyKey RiskLevel = new(
        "closed_loop.risk_level", PolicyKeys.OfSsb, "The SSB below which a year counts as a risk.", s => s.ClosedLoop?.RiskLevel)
    { Default = Amount.LowestSsb };

    public static readonly StudyKey Level = new(
        "closed_loop.level.NAME",
        PolicyKeys.OfSsb | Form.Off,
        "A further SSB to measure risk and recovery against.",
        s => s.ClosedLoop?.OtherLevels.Select(level => new NamedValue(level.Name, level.Ssb)));

    public static readonly StudyKey Period = new(
        "closed_loop.period.NAME",
        Form.Range | Form.Off,
        "Years that are scored by themselves.",
        s => s.ClosedLoop?.Periods.Select(period => new NamedValue(period.Name, period.Years)));

    public static readonly StudyKey ImplementationSd = new(
        "closed_loop.implementation_sd", Form.Number(0, 2), "It is the SD of log(catch / advice).", s => s.ClosedLoop?.Implementation.Sd)
    { Default = 0.0 };

    public static readonly StudyKey ImplementationBias = new(
        "closed_loop.implementation_bias",
        Form.Number(0.1, 10),
        "It is the mean of catch / advice: 1.2 is a fifth too much.",
        s => s.ClosedLoop?.Implementation.Bias)
    { Default = 1.0 };

    public static readonly StudyKey ReportedShare = new(
        "closed_loop.reported_share",
        Form.Number(0.1, 10),
        "It is the reported catch over the true one: 0.8 hides a fifth.",
        s => s.ClosedLoop?.Implementation.ReportedShare)
    { Default = 1.0 };

    public static readonly StudyKey CatchabilityDrift = new(
        "closed_loop.catchability_drift",
        Form.Number(-0.5, 1) | Form.TableOf(Form.Number(-0.5, 1)),
        "It is the yearly growth in an index's q: 0.02 is 2%.",
        s => s.IndexNames.Zip(s.ClosedLoop?.Implementation.CatchabilityDrift ?? [], (name, drift) => new NamedValue(name, drift)))
    { Default = 0.0 };

    public static readonly StudyKey MaxF = new(
        "closed_loop.max_f", Form.Number(0.01, 100), "It is the largest F at any age, per year.", s => s.ClosedLoop?.Implementation.MaxF)
    { Default = 5.0 };

    public static readonly StudyKey Robustness = new(
        "closed_loop.robustness",
        Form.Flag,
        "Whether the scenario is a test of robustness, which is neither pooled nor tuned to.",
        s => s.ClosedLoop?.IsRobustness)
    { Default = false };

    public static readonly StudyKey Pilot = new(
        "closed_loop.pilot",
        Form.Whole(1, Limits.SimulationReplicates),
        "The replicates of the full loop from which a short cut takes its errors.",
        s => s.ClosedLoop?.Pilot)
    { Default = ClosedLoopSettings.UsualPilot };

    public static readonly StudyKey Paths = new(
        "closed_loop.paths", Form.Count(Limits.SimulationReplicates), "How many of the first replicates are written whole.", s =>
            s.ClosedLoop?.Paths)
    { Default = 3 };
}
