using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The chain from MSY to the allowable biological catch (ABC) of Japan's domestic stocks.</summary>
/// <param name="Betas">Those of the tables, from the highest down, with the chosen one.</param>
/// <param name="Years">Those under the rule. The ABC is of the first.</param>
/// <param name="Replicates">0 for one path without random error, as are those of the MSY run.</param>
/// <param name="LimitPercent">The catch at the limit, in per cent of MSY; likewise at the ban level.</param>
/// <param name="MsyYears">How many are projected, of which the last defines MSY.</param>
internal sealed record AbcSettings(
    double Beta,
    double[] Betas,
    Interval Years,
    int Replicates,
    FutureSettings Future,
    double LimitPercent,
    double BanPercent,
    int MsyYears,
    int MsyReplicates)
{
    /// <summary>As a multiple of current F. Whatever of this and the next four is null is estimated.</summary>
    public double? Fmsy { get; init; }

    /// <summary>In place of the multiple.</summary>
    public double[]? FmsyAtAge { get; init; }

    public double? Target { get; init; }

    public double? Limit { get; init; }

    public double? Ban { get; init; }

    public bool GivesFmsy() => Fmsy is not null || FmsyAtAge is not null;

    public bool NeedsMsy() => !GivesFmsy() || Target is null || Limit is null || Ban is null;
}
