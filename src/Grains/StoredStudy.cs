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
    /// <summary>What was found damaged, other than outcomes. The last says why a study is <see cref="StudyState.Damaged"/>.</summary>
    public string[] Notices { get; init; } = [];

    /// <summary>The workers of each silo that has come for it. Losing one often moves the coordinator, yet must show.</summary>
    public Dictionary<string, int> Silos { get; init; } = [];

    /// <summary>Stands in for a record that cannot be read, so that the study can be listed, deleted and submitted again.</summary>
    public static StoredStudy Unreadable(DateTimeOffset now) =>
        new StoredStudy(new StudyHeader("", 0, "", ""), StudyState.Damaged, Submission: "", Parts: 0, [], Totals.None, now, null, now)
            .Noting("The study's stored record was damaged, or written by a newer chub.");

    public StoredStudy Noting(string notice) => this with { Notices = [.. Notices.Except([notice]), notice] };

    /// <summary>The same study with no part finished.</summary>
    public StoredStudy Afresh(int parts) => this with { Parts = parts, FinishedParts = new byte[(parts + 7) / 8], Finished = Totals.None };
}
