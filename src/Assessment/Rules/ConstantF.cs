using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

internal sealed class ConstantF() : StockRule("constant-f")
{
    public override RuleParameter[] Parameters { get; } = [F, MeanF];

    public override Pack Share(RuleValues values, Pack ssb) => Pack.One;
}
