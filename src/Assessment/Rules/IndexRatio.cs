using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

/// <summary>catch × (1 + gain × (R − 1)), where R is the geometric mean of the latest years' index over its target.</summary>
internal sealed class IndexRatio() : EmpiricalRule("index-ratio")
{
    private static readonly RuleParameter Target =
        new("index_target", RuleQuantity.Number, "The index's target, as a multiple of its mean in the reference years.")
        { Bounds = new(0.001, 1000), Default = 1 };

    public override RuleParameter[] Parameters { get; } = [ConstantCatch.Catch, Target, IndexTrend.Gain, Years with { Default = 3 }];

    public override RuleParameter Trigger => Target;

    public override Pack Advise(RuleValues values, Pack lastCatch, ReadOnlySpan<Pack> logIndex) =>
        values[ConstantCatch.Catch] * Vector512.Max(Pack.Zero, Pack.One + values[IndexTrend.Gain] * (Ratio(values, logIndex) - Pack.One));

    public override Pack IsLow(RuleValues values, ReadOnlySpan<Pack> logIndex) => Vector512.LessThan(Ratio(values, logIndex), Pack.One);

    private static Pack Ratio(RuleValues values, ReadOnlySpan<Pack> logIndex)
    {
        Pack mean = Packs.MeanOfFinite(logIndex), isSeen = Vector512.IsFinite(mean);
        return Vector512.ConditionalSelect(isSeen, Packs.Exp(isSeen & mean) / values[Target], mean);
    }
}
