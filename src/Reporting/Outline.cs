using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Reporting.Outlines;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Parts;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting;

/// <summary>Makes and numbers the exhibits of a form that the study wants. Findings come first, and the annex last.</summary>
/// <remarks>A part that throws is replaced by a note, so that one fault costs one exhibit.</remarks>
internal sealed class Outline
{
    private readonly List<string> faults = [];
    private readonly HashSet<string> placed = [];
    private readonly string[]? named;
    private readonly string[] leftOut;
    private int figures, tables;

    private Outline(string[]? named, string[]? leftOut) => (this.named, this.leftOut) = (named, leftOut ?? []);

    public static Document Of(StudyView study)
    {
        var outline = new Outline(study.Choice.Exhibits, study.Choice.LeaveOut);
        string compared = study.Count > 1 ? "Scenarios compared" : "The fit in brief";
        return outline.Finish(
            study,
            isShort: false,
            [
                outline.Make("summary", "Summary", Scope.Summary, FullForm.Summary, study),
                outline.Make("comparison", compared, Scope.Comparison, FullForm.Comparison, study),
                .. study.Details.Select((scenario, i) =>
                    outline.Make(Slug(i + 1, scenario.Name), scenario.Name, Scope.Scenario, FullForm.Detail, scenario)),
            ]);
    }

    public static Document ShortOf(StudyView study)
    {
        var outline = new Outline(study.Choice.ShortExhibits, study.Choice.LeaveOut);
        return outline.Finish(
            study,
            isShort: true,
            [.. ShortForm.Sections.Select(
                s => outline.Make(s.Id, s.Chapter.Title, Scope.Summary, [s.Chapter with { Title = "" }], study))]);
    }

    /// <summary>Why each scenario changed between two runs.</summary>
    public static Document OfChanges(RunComparison runs, Func<string, Explained> explanationOf)
    {
        var outline = new Outline(named: null, leftOut: null);
        Section[] sections =
        [
            .. runs.Pairs().Select((pair, i) => outline.Make(
                Slug(i + 1, pair.InA), pair.InA, Scope.Scenario, [new("", [.. PartsOf(pair.InA)])], runs)),
        ];
        string subtitle = $"From A, {runs.A.Folder}, to B, {runs.B.Folder}.";
        return new("Why the results changed", subtitle, sections, [.. outline.faults]) { Stem = "explained" };

        IEnumerable<Part<RunComparison>> PartsOf(string scenario) => explanationOf(scenario) switch
        {
            { Explanation: { } explanation } => new Waterfalls(explanation, runs.A.ResultsOf(scenario).Units).Exhibits()
                .Select(one => new Part<RunComparison>(one.Name, _ => one.Exhibit)),
            var refused => [new("summary", _ => new Prose("", $"The change is not explained. {refused.Refusal}"))],
        };
    }

    /// <summary>The number makes it unique, even where file names ignore case, and no name that a system reserves.</summary>
    private static string Slug(int number, string name)
    {
        string letters = string.Concat(name.Take(40).Select(c => char.IsLetterOrDigit(c) ? c : ' '));
        return string.Join('-', $"{number} {letters}".Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    private Document Finish(StudyView study, bool isShort, Section[] sections)
    {
        string key = isShort ? "report.short_exhibits" : "report.exhibits";
        string[] lacking =
        [
            .. (named ?? []).Except(placed)
                .Select(name => $"{key} names \"{name}\", but the results of the scenarios shown have nothing for it."),
        ];
        Section annex = Make(Section.Annex, "Notes for the analyst", Scope.Summary, [new("", Annex.Parts(study, isShort, lacking))], study);
        Section[] filled = [.. sections.Append(annex).Where(section => section.Topics.Length > 0)];
        return new Document(study.Name, Overview.Subtitle(study, isShort), filled, [.. faults, .. lacking])
        {
            Stem = isShort ? Document.Short : Document.Full,
        };
    }

    private Section Make<T>(string id, string title, Scope scope, Chapter<T>[] chapters, T subject)
    {
        string? scenario = scope == Scope.Scenario ? title : null;
        var topics = new List<Topic>();
        foreach (Chapter<T> chapter in chapters.Where(chapter => chapter.Applies(subject)))
        {
            var items = new List<Item>();
            foreach (Part<T> part in chapter.Parts)
            {
                string[] names = part.Word is null ? [] : [part.Word, $"{ReportChoice.WordFor(part.Scope ?? scope)}/{part.Word}"];
                bool isWanted = names is [] || (!names.Any(leftOut.Contains) && (named?.Any(names.Contains) ?? part.IsUsual(subject)));
                if (!isWanted || Place(id, scenario, part, subject) is not { } item) continue;
                items.Add(item);
                placed.UnionWith(names);
            }

            if (items.Count > 0) topics.Add(new Topic($"{id}--topic{topics.Count}", chapter.Title, [.. items]));
        }

        return new Section(id, title, scenario, [.. topics]);
    }

    private Item? Place<T>(string section, string? scenario, Part<T> part, T subject)
    {
        try
        {
            return part.Make(subject) switch
            {
                null or Figure { Chart.Panels.Count: 0 } or Table { Rows.Count: 0 } or Bullets { Items.Count: 0 } => null,
                Figure figure when figure.Chart.Draw(figure.TitleIn(scenario)) is var picture =>
                    new Item(section, part.Name, $"Figure {++figures}", figure, picture),
                Table table => new Item(section, part.Name, $"Table {++tables}", table, null),
                var text => new Item(section, part.Name, "", text, null),
            };
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            faults.Add($"{part.Name}{(scenario is null ? "" : $" of scenario {scenario}")} could not be made: {fault.Message}");
            return new Item($"{section}--{part.Name}", "fault", "", new Prose("", $"{faults[^1]} The numbers are in results.json."), null);
        }
    }
}
