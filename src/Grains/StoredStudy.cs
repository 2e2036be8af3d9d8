using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Grains;

/// <summary>What a study's coordinator stores.</summary>
/// <param name="Submission">A token for this submission, which is in the keys of its parts.</param>
/// <param name="FinishedParts">A bit for each part. It may lag behind the parts, which then say again that they have finished.</param>
/// <param name="Finished">The totals of exactly those parts.</param>
internal sealed record StoredStudy(
    StudyHeader Header,
    StudyState State,
    string Submission,
    int Parts,
    byte[] FinishedParts,
    Totals Finished,
    DateTimeOffset Submitted,
    DateTimeOffset? Started,
    DateTimeOffset? Ended)
{
    /// <summary>The same study with no part finished.</summary>
    public StoredStudy Afresh(int parts) => this with { Parts = parts, FinishedParts = new byte[(parts + 7) / 8], Finished = Totals.None };
}
