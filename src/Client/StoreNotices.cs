using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Client;

/// <summary>What the user is told of damage to a store. None of it enters results.json, which is the same either way.</summary>
internal static class StoreNotices
{
    public static IEnumerable<string> Of(StudyStatus status)
    {
        foreach (string notice in status.Notices ?? []) yield return notice;
        if (status.Totals.Count(tally => tally.Damaged) is > 0 and var damaged)
        {
            yield return $"{Words.Count(damaged, "stored outcome")} {(damaged == 1 ? "was" : "were")} damaged, and computed again.";
        }

        if (status.State == StudyState.Damaged) yield return Cure(status);
    }

    public static void Print(IEnumerable<string> notices)
    {
        foreach (string notice in notices) Console.Error.WriteLine($"notice: {notice}");
    }

    public static string Cure(StudyStatus status) =>
        $"Send it again with chub submit STUDY --id {status.Id}, which reuses its stored fits, or erase it with chub delete.";
}

/// <summary>The store lacks something of a study that only its files can replace.</summary>
internal sealed class DamagedStudyException(StudyStatus status) : IOException(
    (status.State == StudyState.Submitting
        ? $"Study {status.Id} has not arrived whole, so it has no results to fetch."
        : $"Study {status.Id} is damaged. {status.Notices?.LastOrDefault()}")
    + $"{Environment.NewLine}  {StoreNotices.Cure(status)}");
