using ChubMackerel.Assessment.Projections;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

/// <summary>F × (SSB − limit)/(target − limit), kept between 0 and the full F: the rule of a projection's policy.</summary>
internal sealed class SlidingRule() : StockRule("sliding")
{
    public static readonly RuleParameter Limit = new("limit", RuleQuantity.Ssb, "The SSB below which the fishery closes.");

    private static readonly RuleParameter Target = new("target", RuleQuantity.Ssb, "The SSB above which it has its full F.");

    public override RuleParameter[] Parameters { get; } = [F, MeanF, Limit, Target];

    public override RuleParameter Trigger => Target;

    public override Pack Share(RuleValues values, Pack ssb) => RuleSolver.Share(ssb, values[Limit], values[Target]);

    public override string? Obstacle(Func<RuleParameter, double> valueOf) =>
        valueOf(Limit) > valueOf(Target) ? $"Its limit, {valueOf(Limit):g6}, is above its target, {valueOf(Target):g6}." : null;
}
