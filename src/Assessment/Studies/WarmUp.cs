using ChubMackerel.Assessment.Sam;

namespace ChubMackerel.Assessment.Studies;

/// <summary>What a process pays for once, before its first fit: the codec's reflection, and the tracing of a SAM.</summary>
internal static class WarmUp
{
    public static void For(Scenario scenario)
    {
        Codec.Decode<Scenario>(Codec.Encode(scenario));
        if (scenario.Model is SamSettings sam) new SamFitter(scenario.Stock, sam, CancellationToken.None).Dispose();
    }
}
