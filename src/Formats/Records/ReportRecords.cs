using ChubMackerel.Assessment.Studies;
using ChubMackerel.Results;

namespace ChubMackerel.Formats.Records;

/// <summary>What a study chose for its report, as a record of the results.</summary>
internal static class ReportRecords
{
    public static ReportChoice? Of(ReportSettings? report) => report is null ? null : new(
        report.Exhibits,
        report.ShortExhibits,
        report.LeaveOut,
        report.ReferencePoints,
        report.Policies,
        report.PastAssessments is { } past ? new(past.GroupBy(value => value.Assessment).Select(one => (one.Key, Of([.. one])))) : null);

    private static PastAssessment Of(PublishedValue[] values)
    {
        int first = values.Min(value => value.Year);
        double[] years = [.. Enumerable.Range(first, values.Max(value => value.Year) - first + 1)];
        return new(years, new(values.GroupBy(value => value.Kind).OrderBy(kind => kind.Key).Select(kind => (
            kind.Key.As<Quantity>(),
            Array.ConvertAll(
                years, year => kind.Where(value => value.Year == year).Select(value => value.Value).FirstOrDefault(double.NaN))))));
    }
}
