using ChubMackerel.Assessment.Fits;

namespace ChubMackerel.Assessment.Studies;

/// <summary>What a study chose for its report. It changes no number.</summary>
internal sealed record ReportSettings(
    string[]? Exhibits, string[]? ShortExhibits, string[]? LeaveOut, string[]? ReferencePoints, string[]? Policies)
{
    public PublishedValue[]? PastAssessments { get; init; }
}

/// <summary>An estimate of an earlier assessment.</summary>
internal readonly record struct PublishedValue(string Assessment, SeriesKind Kind, int Year, double Value);

/// <summary>The keys of [report].</summary>
internal static class ReportKeys
{
    /// <summary>Each adds about half a megabyte to the report.</summary>
    public const int MostInDetail = 50;

    public const int PoliciesOverlaid = 2;

    public static readonly StudyKey Scenarios =
        new("report.scenarios", Form.ListOf(Form.Text, MostInDetail), "The scenarios that the report shows in detail.");

    public static readonly StudyKey ReferencePoints =
        new("report.reference_points", Form.ListOf(Form.Text), "What the summary judges the stock against, in order.");

    public static readonly StudyKey Exhibits =
        new("report.exhibits", Form.ListOf(Form.Text), "The only figures and tables of the full report.");

    public static readonly StudyKey ShortExhibits =
        new("report.short_exhibits", Form.ListOf(Form.Text), "The figures and tables of the short form, in place of its usual ones.");

    public static readonly StudyKey LeaveOut =
        new("report.leave_out", Form.ListOf(Form.Text), "Figures and tables that neither form shows.");

    public static readonly StudyKey Policies =
        new("report.policies", Form.ListOf(Form.Text, PoliciesOverlaid), "The two policies whose projections are overlaid.");

    public static readonly StudyKey PastAssessments =
        new("report.past_assessments", Form.Text, "A table of published estimates, which the report draws over today's.");

    public static StudyKey[] All => [Scenarios, ReferencePoints, Exhibits, ShortExhibits, LeaveOut, Policies, PastAssessments];
}
