using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Parts;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Reporting.Outlines;

/// <summary>All that concerns the study file rather than the stock: warnings with their cures, notices and settings.</summary>
internal static class Annex
{
    /// <summary>The short form of a large grid would otherwise be mostly annex.</summary>
    private const int MostInShort = 25;

    /// <param name="lacking">Notices of the exhibits that the study names in vain.</param>
    public static Part<StudyView>[] Parts(StudyView study, bool isShort, string[] lacking) =>
    [
        new("warnings", _ => Warnings(study, isShort, lacking)),
        new("differences", Differences),
        .. study.Details.Take(isShort ? 1 : study.Details.Length).Select((scenario, i) => new Part<StudyView>(
            $"settings-{i + 1}",
            _ => new Bullets(
                $"Settings of {scenario.Name}", [.. (scenario.Results.Basis?.Description ?? []).Select(line => new Bullet("", line))]))),
    ];

    private static Bullets Warnings(StudyView study, bool isShort, string[] lacking)
    {
        Bullet[] all =
        [
            .. lacking.Select(text => new Bullet("", text, Entry.Warn)),
            .. Cautions.Shared(study, Entry.Warn, brief => [.. brief.Warnings, .. Cautions.ChecksThatWarn(brief)]),
            .. Cautions.Shared(study, null, brief => brief.Verdict.Notices),
            .. study.Lead.Results.Advice?.FullProjection is null
                ? Array.Empty<Bullet>()
                : [new("", "The summary has two risk tables. Set projection.uncertainty to choose one.")],
        ];
        return new(
            $"Warnings, their cures, and notices ({all.Length:N0})",
            isShort && all.Length > MostInShort
                ? [.. all[..MostInShort], new("", $"The full report has {all.Length - MostInShort:N0} more.")]
                : all);
    }

    private static Bullets Differences(StudyView study) => new(
        $"How the settings differ from those of {study.Lead.Name}, diagnostics apart",
        [
            .. from scenario in study.Details.Skip(1)
               where scenario.HasData && study.Lead.HasData
               let own = SettingsOf(scenario)
               let lead = SettingsOf(study.Lead)
               let changed = own.Except(lead).Select(setting => $"{setting.Key} = {setting.Value}").ToArray()
               let unset = lead.Keys.Except(own.Keys).ToArray()
               let parts = unset is [] ? changed : [.. changed, $"without {Say.List(unset)}"]
               select new Bullet($"{scenario.Name}:", parts is [] ? "only in its data, if at all." : $"{string.Join("; ", parts)}."),
        ]);

    private static Dictionary<string, string> SettingsOf(ScenarioView scenario) =>
        scenario.Results.Basis!.Settings.Where(setting => !setting.Key.StartsWith("diagnostics.", StringComparison.Ordinal)).ToDictionary();
}
