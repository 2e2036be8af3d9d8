using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

/// <summary>The bounds that any rule may put on its catch. Those on its change come first, then the floor, and last the cap.</summary>
/// <param name="isFreeWhenLow">Whether all but the cap are suspended below the rule's trigger.</param>
internal sealed class CatchLimits(RuleValues values, bool isFreeWhenLow)
{
    public static readonly RuleParameter MaxChange = Change("max_change", "changes", most: 1);
    public static readonly RuleParameter MaxRise = Change("max_rise", "rises", most: 10);
    public static readonly RuleParameter MaxCut = Change("max_cut", "falls", most: 1);
    public static readonly RuleParameter MinCatch =
        new("min_catch", RuleQuantity.Catch, "The least catch that is advised.") { IsOptional = true };
    public static readonly RuleParameter MaxCatch =
        new("max_catch", RuleQuantity.Catch, "The most catch that is advised.") { IsOptional = true };

    private readonly Pack? rise = values.Find(MaxRise) ?? values.Find(MaxChange), cut = values.Find(MaxCut) ?? values.Find(MaxChange);
    private readonly Pack? floor = values.Find(MinCatch), cap = values.Find(MaxCatch);

    public static RuleParameter[] Parameters => [MaxChange, MaxRise, MaxCut, MinCatch, MaxCatch];

    /// <summary>The bounds on change stop neither a closure nor the opening after one.</summary>
    /// <param name="isLow">A mask of the lanes that are below the trigger.</param>
    public Pack Apply(Pack wanted, Pack last, Pack isLow)
    {
        Pack isFree = isFreeWhenLow ? isLow : Pack.Zero, bounded = wanted;
        if (rise is { } up) bounded = Vector512.Min(bounded, (Pack.One + up) * last);
        if (cut is { } down) bounded = Vector512.Max(bounded, (Pack.One - down) * last);
        bounded = Vector512.ConditionalSelect(Vector512.GreaterThan(wanted * last, Pack.Zero), bounded, wanted);
        return Capped(Vector512.ConditionalSelect(isFree, wanted, floor is { } least ? Vector512.Max(bounded, least) : bounded));
    }

    public Pack Capped(Pack wanted) => cap is { } most ? Vector512.Min(wanted, most) : wanted;

    private static RuleParameter Change(string key, string verb, double most) =>
        new(key, RuleQuantity.Number, $"The most by which the catch {verb} in a year, as a proportion: 0.2, not 20.")
        { Bounds = new(0, most), IsOptional = true };
}
