using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

/// <summary>
/// The ICES advice rule: F × SSB / MSY Btrigger below that trigger. With a limit, Blim, the fishery closes at or below it.
/// </summary>
internal sealed class IcesRule() : StockRule("ices")
{
    private static readonly RuleParameter Btrigger = new("trigger", RuleQuantity.Ssb, "The SSB below which F falls in proportion to it.");
    private static readonly RuleParameter Blim = SlidingRule.Limit with { IsOptional = true };

    public override RuleParameter[] Parameters { get; } = [F, MeanF, Btrigger, Blim];

    public override RuleParameter Trigger => Btrigger;

    public override Pack Share(RuleValues values, Pack ssb) =>
        Vector512.GreaterThan(ssb, values.Find(Blim) ?? Pack.Zero) & Vector512.Min(Pack.One, ssb / values[Btrigger]);

    public override string? Obstacle(Func<RuleParameter, double> valueOf) =>
        valueOf(Blim) > valueOf(Btrigger) ? $"Its limit, {valueOf(Blim):g6}, is above its trigger, {valueOf(Btrigger):g6}." : null;
}
