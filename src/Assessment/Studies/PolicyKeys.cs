using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of a policy. A procedure has those of a harvest control rule too.</summary>
internal static class PolicyKeys
{
    public static readonly Form.AmountForm OfF =
        new(Most: 1000, [Amount.FMsy, Amount.F01, Amount.FMed, Amount.FMax, Amount.FSpr(40), Amount.StochasticFMsy]);

    public static readonly Form.AmountForm OfCatch =
        new(Most: 1e60, [Amount.Msy, Amount.LatestCatch, Amount.ReportedCatch, Amount.StochasticMsy]);

    public static readonly Form.AmountForm OfSsb = new(
        Most: 1e60,
        [
            Amount.LatestSsb, Amount.SsbMsy, Amount.Ssb0, Amount.LowestSsb, Amount.MedianSsb, Amount.SsbSpr(40),
            Amount.SsbPercentile(40), Amount.DynamicSsb0, Amount.StochasticSsbMsy,
        ]);

    public static readonly StudyKey Policy = new("projection.policy.NAME", Form.Off, "A way to fish the stock.");

    public static readonly StudyKey F = new(
        "projection.policy.NAME.f",
        OfF | ForEachFleet(OfF),
        "A multiple of current F, or of a reference point.",
        Each(policy => policy is { Replays: false, Steps: [{ IsCatch: false } only] } ? only.Amount : null));

    public static readonly StudyKey Catch = new(
        "projection.policy.NAME.catch",
        OfCatch | ForEachFleet(OfCatch),
        "A constant catch in weight.",
        Each(policy => policy is { Replays: false, Steps: [{ IsCatch: true } only] } ? only.Amount : null));

    public static readonly StudyKey Shares = new(
        "projection.policy.NAME.shares",
        Form.TableOf(Form.Number(0, 1) | Form.Off) | Form.Off,
        "Each fleet's share of a catch. They sum to 1, and a fleet without one keeps current F.");

    public static readonly StudyKey StepF =
        new("projection.policy.NAME.schedule.NAME.f", F.Form, "The F from that year until the next step.", EachStep(isCatch: false));

    public static readonly StudyKey StepCatch = new(
        "projection.policy.NAME.schedule.NAME.catch", Catch.Form, "The catch from that year until the next step.", EachStep(isCatch: true));

    public static readonly StudyKey Replay = new(
        "projection.policy.NAME.replay",
        Form.On | Form.Words("catch"),
        "The F, or the catch, of a Stock Synthesis report's forecast.",
        Each(policy => !policy.Replays ? null : policy.Steps[0].IsCatch ? "catch" : true));

    public static readonly StudyKey CatchShare = new(
        "projection.policy.NAME.catch_share",
        Form.Text | Form.Number(0, 1) | Form.ListOf(Form.Number(0, 1)),
        "The share of current F of the one fleet that the policy binds.",
        Each(policy => policy.FleetShare));

    public static readonly StudyKey Limit =
        new("projection.policy.NAME.limit", OfSsb, "The SSB below which the fishery closes.", Each(policy => policy.Rule?.Limit));

    public static readonly StudyKey Target =
        new("projection.policy.NAME.target", OfSsb, "The SSB above which it has its full F.", Each(policy => policy.Rule?.Target));

    public static readonly StudyKey Interval = new(
        "projection.policy.NAME.interval",
        Form.Whole(1, Limits.ProjectedYears),
        "The years from one update of F to the next.",
        Each(policy => policy.Rule?.Interval))
    { Default = 1 };

    public static readonly StudyKey MaxChange = new(
        "projection.policy.NAME.max_change",
        Form.Number(0, 1),
        "The most by which the catch changes in a year, as a proportion: 0.2, not 20.",
        Each(policy => policy.Rule?.MaxChange));

    private static Form ForEachFleet(Form.AmountForm amount) => Form.TableOf(Form.Number(0, amount.Most) | Form.Off);

    private static IEnumerable<(string Name, Policy Policy)> PoliciesOf(Scenario scenario) =>
        scenario.Advice?.Projection is { } projection ? projection.PolicyNames.Zip(projection.Policies) : [];

    private static Func<Scenario, object?> Each(Func<Policy, object?> valueOf) =>
        scenario => PoliciesOf(scenario).Select(named => new NamedValue(named.Name, valueOf(named.Policy)));

    private static Func<Scenario, object?> EachStep(bool isCatch) => scenario =>
        from named in PoliciesOf(scenario)
        from step in named.Policy.Steps
        where named.Policy.Steps.Length > 1 && step.IsCatch == isCatch
        select new NamedValue($"{named.Name}.schedule.{step.Year}", step.Amount);
}
