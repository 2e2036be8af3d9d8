using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Silo.Compute;

/// <summary>From an encoded unit to its encoded outcome.</summary>
/// <param name="beginsFit">Is called before each fit of a <see cref="BlockUnit"/>.</param>
internal delegate byte[] UnitRunner(byte[] unit, Action beginsFit, CancellationToken cancellation);

/// <summary>How a silo computes.</summary>
/// <param name="Workers">The number of compute threads.</param>
internal sealed record WorkOptions(int Workers)
{
    /// <summary>How long one unit may compute before it counts as hung.</summary>
    public TimeSpan UnitTimeout { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long a stopping silo waits for the units that it has begun.</summary>
    public TimeSpan DrainTime { get; init; } = TimeSpan.FromSeconds(20);

    public UnitRunner Run { get; init; } = (encoded, beginsFit, cancellation) =>
    {
        WorkUnit unit = Codec.Decode<WorkUnit>(encoded);
        return Codec.Encode(unit is BlockUnit block ? block.Run(beginsFit, cancellation) : unit.Run(cancellation));
    };
}
