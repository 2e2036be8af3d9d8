using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Silo.Compute;

/// <summary>How a silo computes.</summary>
/// <param name="Workers">The number of compute threads.</param>
internal sealed record WorkOptions(int Workers)
{
    /// <summary>How long one unit may compute before it counts as hung.</summary>
    public TimeSpan UnitTimeout { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long a stopping silo waits for the units that it has begun.</summary>
    public TimeSpan DrainTime { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>From an encoded unit to its encoded outcome.</summary>
    public Func<byte[], CancellationToken, byte[]> Run { get; init; } = (unit, cancellation) =>
        Codec.Encode(Codec.Decode<WorkUnit>(unit).Run(cancellation));
}
