using ChubMackerel.Reporting.Parts;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Outlines;

/// <summary>
/// About ten pages on the leading scenario, with the exhibits of the executive summary of the 2024 assessment, and its findings first.
/// </summary>
internal static class ShortForm
{
    /// <summary>Each exhibit of the full report, those of a scenario being the leading one's.</summary>
    private static readonly Part<StudyView>[] All =
    [
        .. Lifted(Scope.Summary, FullForm.Summary, study => study),
        .. Lifted(Scope.Comparison, FullForm.Comparison, study => study),
        .. Lifted(Scope.Scenario, FullForm.Detail, study => study.Lead),
    ];

    private static readonly (string Id, Chapter<StudyView> Chapter)[] Usual =
    [
        ("findings", new("Main findings", [
            new("text", Findings.Main),
            Of(Scope.Summary, Shown.SsbAndF),
            Of(Scope.Summary, Shown.Risk) with { IsUsual = study => study.Lead.Results.Advice?.Projection is not null },
            Of(Scope.Summary, Shown.RiskFull),
            new("risk-notes", ProjectionParts.RiskNotes),
            new("warnings", Cautions.OfStudy)])),
        ("data", new("Catch and data", [
            new("text", Findings.Data),
            Of(Scope.Scenario, Shown.FleetCatch), Of(Scope.Scenario, Shown.Data), Of(Scope.Scenario, Shown.Indices)])),
        ("model", new("Model and scenarios", [
            new("text", Findings.Model),
            Of(Scope.Comparison, Shown.Scenarios) with { Make = ScenarioTables.InBrief, IsUsual = study => study.Count > 1 },
            Of(Scope.Comparison, Shown.Series), Of(Scope.Comparison, Shown.Historical)])),
        ("reference-points", new("Reference points", [
            new("text", Findings.ReferencePoints),
            Of(Scope.Scenario, Shown.ReferencePoints), Of(Scope.Scenario, Shown.Spr0), Of(Scope.Scenario, Shown.StockRecruit)])),
        ("status", new("Stock status", [
            new("text", Findings.History),
            Of(Scope.Scenario, Shown.Series), Of(Scope.Scenario, Shown.Status),
            Of(Scope.Scenario, Shown.Kobe) with { IsUsual = study => study.Lead.IsJudgedBy(Yardstick.Msy) }])),
        ("abc", new("Allowable biological catch", [
            new("text", study => AbcParts.Basis(study.Lead) is { } text ? text with { Cites = true } : null),
            Of(Scope.Scenario, Shown.AbcLevels), Of(Scope.Scenario, Shown.AbcCatch), Of(Scope.Scenario, Shown.AbcSsb),
            Of(Scope.Scenario, Shown.AbcTarget), Of(Scope.Scenario, Shown.AbcLimit), Of(Scope.Scenario, Shown.AbcBan)])),
        ("projections", new("Projections", [
            new("text", Findings.Projections),
            Of(Scope.Scenario, Shown.Policies), Of(Scope.Scenario, Shown.PolicyComparison), Of(Scope.Scenario, Shown.PolicyOverlay),
            Of(Scope.Comparison, Shown.Risk), Of(Scope.Scenario, Shown.ForecastTable), Of(Scope.Scenario, Shown.Forecast)])),
        ("strategies", new("Management strategies", [
            Of(Scope.Comparison, Shown.PooledMeasures), Of(Scope.Scenario, Shown.Procedures), Of(Scope.Scenario, Shown.Measures),
            Of(Scope.Scenario, Shown.TradeOffs)])),
    ];

    /// <summary>Any other exhibit that the study names comes last.</summary>
    public static IEnumerable<(string Id, Chapter<StudyView> Chapter)> Sections => Usual.Append(("further", new(
        "Further figures and tables",
        [
            .. All.ExceptBy(Usual.SelectMany(section => section.Chapter.Parts).Select(part => part.Name), part => part.Name)
                .Select(part => part with { IsUsual = _ => false }),
        ])));

    private static Part<StudyView> Of(Scope scope, Shown shown) =>
        All.Single(part => part.Scope == scope && part.Word == ReportChoice.WordFor(shown));

    private static IEnumerable<Part<StudyView>> Lifted<T>(Scope scope, Chapter<T>[] chapters, Func<StudyView, T> subjectOf) =>
        from chapter in chapters
        from part in chapter.Parts
        where part.Word is not null
        select new Part<StudyView>(
            $"{ReportChoice.WordFor(scope)}-{part.Name}",
            study => chapter.Applies(subjectOf(study)) && part.Make(subjectOf(study)) is { } made
                ? made with { Title = made.TitleIn(scope == Scope.Scenario && study.Count > 1 ? study.Lead.Name : null) }
                : null)
        {
            Word = part.Word,
            Scope = scope,
        };
}
