using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Wordprocessing;
using static ChubMackerel.Reporting.Office.WordText;
using Document = ChubMackerel.Reporting.Page.Document;
using Table = ChubMackerel.Reporting.Page.Table;

namespace ChubMackerel.Reporting.Office;

/// <summary>A report as a Word file. Headings, captions and citations are Word's own, so they renumber when the paper is edited.</summary>
internal sealed class WordFile
{
    private readonly Body body = new();
    private readonly Document report;
    private readonly WordFigures figures;

    /// <summary>The number of each bookmark, by the id of what it marks.</summary>
    private readonly Dictionary<string, int> bookmarks = [];

    private WordFile(Document report, WordFigures figures) => (this.report, this.figures) = (report, figures);

    public static byte[] Of(Document report, Typefaces fonts)
    {
        using var bytes = new MemoryStream();
        using (var package = WordprocessingDocument.Create(bytes, WordprocessingDocumentType.Document))
        {
            MainDocumentPart main = OfficePackage.Begin(package, package.AddMainDocumentPart(), report.Title);
            Feed(main.AddNewPart<StyleDefinitionsPart>("styles"), "styles.xml");
            Feed(main.AddNewPart<NumberingDefinitionsPart>("numbering"), "numbering.xml");
            main.AddNewPart<DocumentSettingsPart>("settings").Settings = new(new Compatibility(new CompatibilitySetting
            {
                Name = CompatSettingNameValues.CompatibilityMode,
                Uri = "http://schemas.microsoft.com/office/word",
                Val = "15",
            }));
            main.AddNewPart<FooterPart>("footer").Footer =
                new(Styled("Footer", [Run(TextWidth.Fit(report.Title, 8, 420)), new Run(new TabChar()), .. Field("PAGE", Run("1"))]));
            main.Document = new(new WordFile(report, new WordFigures(main, fonts)).Write());
        }

        return OfficePackage.WithoutTimes(bytes);
    }

    private static void Feed(OpenXmlPart part, string resource)
    {
        using Stream xml = typeof(WordFile).Assembly.GetManifestResourceStream(resource)!;
        part.FeedData(xml);
    }

    private Body Write()
    {
        body.Append(Styled("Title", Run(report.Title)), Styled("Subtitle", Run(report.Subtitle)));
        if (!report.IsShort) WriteContents();
        foreach (Section section in report.Sections)
        {
            Paragraph heading = body.AppendChild(Styled("Heading1", Marked(section.Id, Run(section.Heading))));
            if (!report.IsShort && section == report.Sections[0]) heading.ParagraphProperties!.PageBreakBefore = new();
            if (section.Id == Section.Annex)
            {
                heading.ParagraphProperties!.NumberingProperties = new(new NumberingId { Val = 0 });
                heading.ParagraphProperties.Indentation = new() { Left = "0", FirstLine = "0" };
            }

            foreach (Topic topic in section.Topics)
            {
                if (topic.Title.Length > 0) body.Append(Styled("Heading2", Marked(topic.Id, Run(topic.Title))));
                foreach (Item item in topic.Items) body.Append(Elements(section, topic, item));
            }
        }

        body.Append(new SectionProperties(
            new FooterReference { Type = HeaderFooterValues.Default, Id = "footer" },
            new PageSize { Width = PageWidth, Height = PageHeight },
            new PageMargin
            {
                Top = Margin,
                Bottom = Margin,
                Left = Margin,
                Right = Margin,
                Header = Margin / 2,
                Footer = Margin / 2,
                Gutter = 0,
            }));
        return body;
    }

    /// <summary>It has links but no page numbers, which only a word processor can know.</summary>
    private void WriteContents()
    {
        var lines = new List<Paragraph>();
        foreach ((int s, Section section) in report.Sections.Index())
        {
            lines.Add(Line("TOC1", section.Id, section.Id == Section.Annex ? section.Heading : $"{s + 1}  {section.Heading}"));
            lines.AddRange(section.Topics.Where(topic => topic.Title.Length > 0)
                .Select((topic, t) => Line("TOC2", topic.Id, $"{s + 1}.{t + 1}  {topic.Title}")));
        }

        foreach (Run start in FieldStart(@"TOC \o ""1-2"" \h \n").Reverse()) lines[0].ParagraphProperties!.InsertAfterSelf(start);
        lines[^1].Append(FieldEnd());
        body.Append([Styled("TOCHeading", Run("Contents")), .. lines]);

        Paragraph Line(string style, string id, string text) => Styled(style, new Hyperlink(Run(text)) { Anchor = Bookmark(id) });
    }

    private IEnumerable<OpenXmlElement> Elements(Section section, Topic topic, Item item)
    {
        string title = item.Exhibit.TitleIn(section.Scenario);
        return item.Exhibit switch
        {
            Prose prose => prose.Paragraphs.Select((text, i) =>
                Styled("BodyText", [Run(text), .. i == prose.Paragraphs.Length - 1 ? Citations(topic.CitedBy(prose)) : []])),
            Bullets list =>
            [
                Styled("ListHeading", Run(list.Title)),
                .. list.Items.Select(bullet => Styled(
                    section.Id == Section.Annex ? "AnnexBullet" : "ListBullet",
                    bullet.Subject is "" ? [Run(bullet.Text)] : [Run($"{bullet.Subject} ", isStrong: true), Run(bullet.Text)])),
            ],
            Table table => WordTables.Of(table, Caption(item, title), item.Label),
            _ => [Styled("Figure", figures.Add((Figure)item.Exhibit, title)), Caption(item, title)],
        };
    }

    private Paragraph Caption(Item item, string title)
    {
        string[] label = item.Label.Split(' ');
        return Styled(
            "Caption",
            [
                .. Marked(
                    item.Id, [Run($"{label[0]} ", isStrong: true), .. Field($@"SEQ {label[0]} \* ARABIC", Run(label[1], isStrong: true))]),
                Run($". {title}.", isStrong: true),
                Run($" {item.Exhibit.Caption}".TrimEnd()),
            ]);
    }

    private Run[] Citations((string Before, Item Item)[] cited) => cited is [] ? [] :
    [
        .. cited.SelectMany(
            one => Field($@"REF {Bookmark(one.Item.Id)} \h \* MERGEFORMAT", Run(one.Item.Label.Replace(' ', '\u00A0')))
                .Prepend(Run(one.Before))),
        Run("."),
    ];

    private OpenXmlElement[] Marked(string id, params Run[] content) =>
        [new BookmarkStart { Name = Bookmark(id), Id = $"{bookmarks[id]}" }, .. content, new BookmarkEnd { Id = $"{bookmarks[id]}" }];

    private string Bookmark(string id)
    {
        bookmarks.TryAdd(id, bookmarks.Count + 1);
        return $"_Ref{bookmarks[id]:D9}";
    }
}
