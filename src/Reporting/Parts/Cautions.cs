using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Reporting.Parts;

/// <summary>What a reader must know before trusting the numbers. What to do about it is in the annex.</summary>
internal static class Cautions
{
    /// <summary>Doubts about the folder and fits that failed, and then the leading scenario's.</summary>
    public static Bullets OfStudy(StudyView study)
    {
        Brief lead = study.Briefs.First(brief => brief.Name == study.Lead.Name);
        Bullet[] bullets =
        [
            .. study.Warnings.Select(text => new Bullet("", text, Entry.Bad)),
            .. Shared(study, Entry.Bad, brief => brief.Converged ? [] : [NotConverged(brief.Verdict.Failure)]),
            .. study.Count > study.Briefs.Length ? [Unlisted(study)] : Array.Empty<Bullet>(),
            .. OfScenario(study.Lead).Items,
            .. PastAssessments.Doubts(study).Select(text => new Bullet("", text, Entry.Warn)),
        ];
        int others =
            study.Briefs.Count(brief => brief != lead && brief.Converged && brief.Warnings.Length + brief.ChecksThatWarn.Length > 0);
        int notices = study.Briefs.SelectMany(brief => brief.Verdict.Notices).Distinct().Count();
        string[] more =
        [
            .. others > 0 ? [$"the warnings of {Say.Count(others, "other scenario")}"] : Array.Empty<string>(),
            .. notices > 0 ? [$"{Say.Count(notices, "notice")} of what was assumed"] : Array.Empty<string>(),
        ];
        string end = ((bullets is [] ? $"There are none, after {Say.Count(lead.Verdict.Checks.Length, "check")}. " : "")
            + (more is [] ? "" : $"The annex has {Say.List(more)}.")).TrimEnd();
        return new(study.Count > 1 ? $"Cautions, {lead.Name}" : "Cautions", end is "" ? bullets : [.. bullets, new("", end)]);
    }

    public static Bullets OfScenario(ScenarioView scenario) => new(
        "Cautions",
        [
            .. scenario.Verdict.Warnings.Select(warning => warning.Problem)
                .Concat(ChecksThatWarn(new Brief(scenario.Name, scenario.Results)))
                .Select(text => new Bullet("", text, Entry.Warn)),
        ]);

    /// <summary>The leading scenario's come first. A message that several scenarios share is given once.</summary>
    public static IEnumerable<Bullet> Shared(StudyView study, string? tone, Func<Brief, string[]> messagesOf) => study.Briefs
        .OrderBy(brief => brief.Name != study.Lead.Name)
        .SelectMany(messagesOf, (brief, text) => new Bullet(brief.Name, text))
        .GroupBy(bullet => bullet.Text, bullet => bullet.Subject)
        .Select(group => new Bullet(study.Count == 1 ? "" : $"{Say.List([.. group], most: 4)}:", group.Key, tone));

    public static string[] ChecksThatWarn(Brief brief) => brief is { Converged: true, ChecksThatWarn: [_, ..] warn }
        ? [$"{warn.Length} of {brief.Verdict.Checks.Length} checks warn{(warn.Length == 1 ? "s" : "")}: {CheckNames.Of(warn)}."]
        : [];

    public static string NotConverged(string? failure) => failure is null
        ? "The fit did not converge, so it has no standard errors, diagnostics or advice. Do not use its numbers."
        : $"There is no fit. {failure}";

    private static Bullet Unlisted(StudyView study) => new(
        $"{study.Count - study.Briefs.Length:N0} more scenarios:",
        $"{study.NotConverged - study.Briefs.Count(brief => !brief.Converged):N0} of them did not converge. "
        + "They are in tables/fits.csv, and their warnings in tables/warnings.csv.",
        Entry.Warn);
}
