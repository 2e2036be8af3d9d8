using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

/// <summary>
/// The last catch × multiplier × (1 + gain × slope), where the slope is that of the log index on the year, by least squares.
/// </summary>
internal sealed class IndexTrend() : EmpiricalRule("index-trend")
{
    public static readonly RuleParameter Gain =
        new("gain", RuleQuantity.Number, "How strongly the catch follows the index.") { Bounds = new(0, 100), Default = 1 };

    private static readonly RuleParameter Multiplier =
        new("multiplier", RuleQuantity.Number, "The factor on the last catch when the index is level.")
        {
            Bounds = new(0, 10),
            Default = 1
        };

    public override RuleParameter[] Parameters { get; } = [Multiplier, Gain, Years with { Default = 5 }];

    public override Pack Advise(RuleValues values, Pack lastCatch, ReadOnlySpan<Pack> logIndex)
    {
        Pack n = Pack.Zero, x = Pack.Zero, y = Pack.Zero, xx = Pack.Zero, xy = Pack.Zero;
        for (int year = 0; year < logIndex.Length; year++)
        {
            Pack isSeen = Vector512.IsFinite(logIndex[year]), at = isSeen & Vector512.Create((double)year), value = isSeen & logIndex[year];
            (n, x, y, xx, xy) = (n + (isSeen & Pack.One), x + at, y + value, xx + at * at, xy + at * value);
        }

        Pack slope = (n * xy - x * y) / (n * xx - x * x);
        return lastCatch * values[Multiplier] * Vector512.Max(Pack.Zero, Pack.One + values[Gain] * slope);
    }

    public override string? Obstacle(Func<RuleParameter, double> valueOf) => valueOf(Years) < 2 ? "A trend needs two years or more." : null;
}
