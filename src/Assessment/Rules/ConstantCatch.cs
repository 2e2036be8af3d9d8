using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

internal sealed class ConstantCatch() : EmpiricalRule("constant-catch")
{
    public static readonly RuleParameter Catch =
        new("catch", RuleQuantity.Catch, "The catch in weight; of an index ratio, that at its target.");

    public override RuleParameter[] Parameters { get; } = [Catch];

    public override Pack Advise(RuleValues values, Pack lastCatch, ReadOnlySpan<Pack> logIndex) => values[Catch];
}
