using System.Text.Json.Nodes;
using System.Xml.Linq;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Office;
using ChubMackerel.Reporting.Page;
using ClosedXML.Excel;
using CsCheck;
using DocumentFormat.OpenXml.Office2019.Drawing.SVG;
using DocumentFormat.OpenXml.Packaging;
using SkiaSharp;
using Blip = DocumentFormat.OpenXml.Drawing.Blip;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace ChubMackerel.Tests.Reporting;

/// <summary>The report for Word and Excel, and its figures as PNG.</summary>
public sealed class PaperTests : IDisposable
{
    private const string Awkward = "=1+1 <b>&_x0041_ マサバ Скумбрия";
    private const string Projected = "[projection]\nreplicates = 50\nuncertainty = 'stated'\npolicy = { f.f = 1, closed.catch = 0 }\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_short_form_in_Word_is_valid_and_has_Words_own_headings_captions_tables_and_figures()
    {
        Document report = Outline.ShortOf(Folders.View(sandbox.Small($"{Projected}[scenario.'{Awkward}']\n[scenario.b]").Write()));
        using var fonts = new Typefaces();

        using var file = WordprocessingDocument.Open(new MemoryStream(WordFile.Of(report, fonts)), isEditable: false);

        Assert.Empty(report.Faults);
        OfficeFiles.AreValid(file);
        Word.Body body = file.MainDocumentPart.Document.Body;
        Assert.Equal(
            [
                "Main findings", "Catch and data", "Model and scenarios", "Reference points", "Stock status", "Projections",
                "Annex. Notes for the analyst",
            ],
            body.Styled("Heading1").Select(OfficeFiles.TextOf));
        Assert.Contains(Awkward, OfficeFiles.TextOf(body.Styled("Subtitle")[0]));
        OfficeFiles.HoldsTables(body, report.Items.Select(item => item.Exhibit).OfType<Table>());
        foreach (var kind in body.Styled("Caption").GroupBy(caption => caption.Descendants<Word.FieldCode>().Single().Text.Split(' ')[2]))
        {
            Assert.All(kind, (caption, i) => Assert.StartsWith($"{kind.Key} {i + 1}. ", OfficeFiles.TextOf(caption)));
        }

        Dictionary<string, string> marked =
            body.Descendants<Word.BookmarkStart>().ToDictionary(mark => mark.Name.Value, mark => OfficeFiles.TextOf(mark.Parent));
        Word.FieldCode[] citations =
            [.. body.Descendants<Word.FieldCode>().Where(code => code.Text.StartsWith(" REF", StringComparison.Ordinal))];
        Assert.Equal(body.Styled("Caption").Length, citations.Length);
        Assert.All(citations, code => Assert.StartsWith(
            $"{OfficeFiles.TextOf(code.Parent.NextSibling().NextSibling()).Replace('\u00A0', ' ')}. ", marked[code.Text.Split(' ')[2]]));
        Assert.Equal(report.Items.Count(item => item.Exhibit is Figure), body.Descendants<Blip>().Count());
        Assert.All(body.Descendants<Blip>(), blip =>
        {
            using var png = SKCodec.Create(file.MainDocumentPart.GetPartById(blip.Embed).GetStream());
            var svg = XElement.Load(file.MainDocumentPart.GetPartById(blip.Descendants<SVGBlip>().Single().Embed).GetStream());
            Assert.Equal((double)svg.Attribute("width") / (double)svg.Attribute("height"), (double)png.Info.Width / png.Info.Height, 0.01);
        });
    }

    [Fact]
    public void A_table_of_any_shape_fits_the_page_and_loses_no_cell()
    {
        using var fonts = new Typefaces();
        Expect.ForAll(Gen.Select(Gen.Int[1, 60], Gen.Int[1, 4], Gen.Int[0, 90]), 12, shape =>
        {
            (int columns, int rows, int letters) = shape;
            var table = new Table(
                "A",
                "",
                [.. Enumerable.Range(0, columns).Select(c => $"{new string('W', c * letters % 50)}{c} (kg)")],
                [.. Enumerable.Range(0, rows).Select(
                    r => (Entry[])[new string('鯖', letters), .. Enumerable.Range(1, columns - 1).Select(c => (Entry)(c * 1e3 + r))])]);

            using var file = WordprocessingDocument.Open(new MemoryStream(WordFile.Of(Of(table), fonts)), isEditable: false);

            OfficeFiles.HoldsTables(file.MainDocumentPart.Document.Body, [table]);
        });
    }

    [Fact]
    public void A_workbook_shows_rounded_numbers_but_keeps_them_whole_and_names_stay_text()
    {
        Entry[] cells = [1234.5678, 0.0123456, 3.21e-7, Entry.Year(2022), Entry.Percent(0.002), Entry.Percent(0.426), double.NaN];
        byte[] bytes =
            ExcelFile.Of(Of(new Table("Kinds", "All.", [Awkward, .. cells.Select((_, c) => $"{c}")], [[Awkward, .. cells]])), []);

        using var book = new XLWorkbook(new MemoryStream(bytes));

        using (var file = SpreadsheetDocument.Open(new MemoryStream(bytes), isEditable: false)) OfficeFiles.AreValid(file);
        Assert.Equal(["Contents", "Table 1"], book.Worksheets.Select(sheet => sheet.Name));
        IXLCell[] row = [.. book.Worksheet("Table 1").Row(5).CellsUsed()];
        Assert.Equal((Awkward, false), (row[0].GetText(), row[0].HasFormula));
        Assert.Equal([1234.5678, 0.0123456, 3.21e-7, 2022, 0.2, 42.6], row[1..^1].Select(cell => cell.GetDouble()));
        Assert.Equal(["1,235", "0.0123", "3.21E-7", "2022", "<1", "43", "–"], row[1..].Select(cell => cell.GetFormattedString()));
    }

    [Fact]
    public void A_PNG_has_its_shapes_where_they_belong_and_a_character_without_a_font_is_reported()
    {
        const double far = double.PositiveInfinity;
        Scale unit = new("") { Includes = [0, 1] };
        Panel panel = new Panel("Title \U0010FFF0", unit, unit).Box(0, 0.5, 0, far, Palette.Blue).Box(0.5, far, 0, 0.5, Palette.Orange);
        var chart = new Chart([panel]);
        using var fonts = new Typefaces();

        using SKBitmap png = SKBitmap.Decode(chart.ToPng(chart.Draw(""), fonts));

        Assert.Equal([0xFF0072B2, 0xFF0072B2, 0xFFE69F00, 0xFFFFFFFF], [At(0.31, 0.27), At(0.31, 0.67), At(0.78, 0.67), At(0.78, 0.27)]);
        Assert.Contains(Enumerable.Range(0, 100), x => At(0.06 + x / 2000.0, 0.035) == 0xFF222222);
        Assert.Contains("has \U0010FFF0, so", fonts.Warning);

        uint At(double x, double y) => (uint)png.GetPixel((int)(x * png.Width), (int)(y * png.Height));
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task A_paper_is_repeatable_and_goes_with_its_run_unless_someone_has_edited_it()
    {
        string folder = sandbox.Small("[scenario.'=007']\n[report]\nexhibits = ['ssb-and-f', 'convergence']").Write();
        Finished made = await Child.ChubAsync("report", folder, "--format", "docx", "--format", "xlsx", "--format", "png", "--json");
        byte[][] first = [File.ReadAllBytes(sandbox["out/report.docx"]), File.ReadAllBytes(sandbox["out/report.xlsx"])];

        await WriteAsync(ReportFormat.Docx, ReportFormat.Xlsx);

        Assert.Equal(
            ["report.docx", "report.xlsx", "report.html"],
            JsonNode.Parse(made.Output)["files"].AsArray().Select(file => Path.GetFileName((string)file)));
        Assert.Equal(first, [File.ReadAllBytes(sandbox["out/report.docx"]), File.ReadAllBytes(sandbox["out/report.xlsx"])]);
        Assert.True(File.Exists(sandbox["out/report/summary/ssb-and-f.png"]));
        using (var book = new XLWorkbook(sandbox["out/report.xlsx"]))
        {
            IXLRow fit = book.Worksheet("fits").Row(2);
            Assert.Equal("=007", fit.Cell(1).GetText());
            Assert.Equal((double)sandbox.Json("out/results.json")["scenarios"]["=007"]["nll"], fit.Cell(3).GetDouble());
        }

        File.AppendAllText(sandbox["out/report.docx"], "edited");
        Assert.Contains("will not be overwritten", (await Assert.ThrowsAsync<InputException>(() => WriteAsync(ReportFormat.Docx))).Problem);
        Finished again = await sandbox.RunAsync("out");
        Assert.Matches("report.docx is NOT of this run.*\n.*report.xlsx was of the last run, and is removed", again.Error);
        Assert.Equal(["report.docx", "report.html"], Directory.GetFiles(folder, "report*").Select(Path.GetFileName).Order());
        Assert.Empty(Directory.GetFiles(folder, "*.png", SearchOption.AllDirectories));
        Assert.EndsWith("edited", File.ReadAllText(sandbox["out/report.docx"]));

        async Task WriteAsync(params ReportFormat[] formats)
        {
            using OutputFolder output = OutputFolder.Reopen(folder);
            await ReportFiles.WriteAsync(output, Folders.View(folder), isShort: false, formats);
        }
    }

    [Fact, Trait("Speed", "slow")]
    public async Task The_whole_report_of_the_real_base_case_is_valid_in_Word_and_Excel()
    {
        string study = File.ReadAllText(Repository.Shared("cases/sam-advice.toml")).Split("[scenario.")[0]
            .Replace("\"../data", $"\"{Repository.Shared("data").Replace('\\', '/')}").Replace("replicates = 100000", "replicates = 100");
        File.WriteAllText(sandbox.Study, study);
        string folder = sandbox.Write();

        Assert.Equal(0, (await Child.ChubAsync("report", folder, "--format", "docx", "--format", "xlsx")).Status);

        using var paper = WordprocessingDocument.Open(sandbox["out/report.docx"], isEditable: false);
        using var book = SpreadsheetDocument.Open(sandbox["out/report.xlsx"], isEditable: false);
        OfficeFiles.AreValid(paper);
        OfficeFiles.AreValid(book);
        OfficeFiles.HoldsTables(
            paper.MainDocumentPart.Document.Body, Folders.Report(folder).Items.Select(item => item.Exhibit).OfType<Table>());
        Assert.Contains("540.919", OfficeFiles.TextOf(paper.MainDocumentPart.Document.Body));
    }

    private static Document Of(Table table) =>
        new("Title", "", [new Section("s", "Section", null, [new Topic("t", "", [new Item("s", "table", "Table 1", table, null)])])], []);
}
