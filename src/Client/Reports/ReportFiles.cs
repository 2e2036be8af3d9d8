using ChubMackerel.Formats.Output;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Office;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Client.Reports;

internal enum ReportFormat
{
    /// <summary>The page, with each figure as SVG and each table as CSV.</summary>
    Html,
    Docx,
    Xlsx,

    /// <summary>The same, and each figure as PNG too.</summary>
    Png,
}

/// <param name="Paths">Of the page and the papers, in the order of their formats.</param>
internal sealed record WrittenReport(string[] Paths, string[] Warnings);

/// <summary>Makes a report's files. A run and chub report both come here, and both read the results back from results.json.</summary>
internal static class ReportFiles
{
    /// <param name="end">Where the last scenario ends in results.json.</param>
    public static StudyView View(ResultsFile results, Selection selection, long end) =>
        selection.View(results.Study(end), (name, place) => results.Read<ScenarioResults>(results.ScenarioAt(place), name));

    public static async Task<WrittenReport> WriteAsync(OutputFolder folder, StudyView study, bool isShort, params ReportFormat[] formats)
    {
        Document report = isShort ? Outline.ShortOf(study) : Outline.Of(study);
        using Typefaces? fonts = formats.Any(format => format is ReportFormat.Docx or ReportFormat.Png) ? new() : null;
        bool hasPng = formats.Contains(ReportFormat.Png);
        var paths = new List<string>();
        foreach (ReportFormat format in formats.Select(format => format == ReportFormat.Png ? ReportFormat.Html : format).Distinct())
        {
            string name = $"{report.Stem}.{Field.KeyOf(format)}";
            if (format == ReportFormat.Html) folder.ReplaceReport(report.Stem, await FilesOfAsync(report, hasPng ? fonts : null));
            else if (format == ReportFormat.Docx) folder.PutPaper(name, WordFile.Of(report, fonts!));
            else folder.PutPaper(name, ExcelFile.Of(report, isShort ? [] : TidySheets.In(folder.Path)));
            paths.Add(Path.Join(folder.Path, name));
        }

        string[] warnings = [.. folder.OutdatedPapers, .. study.Warnings, .. report.Faults, .. new[] { fonts?.Warning }.OfType<string>()];
        foreach (string warning in warnings) Console.Error.WriteLine($"warning: {warning}");
        foreach (string path in paths) Console.Error.WriteLine($"The report is {path}.");
        if (hasPng) Console.Error.WriteLine($"Its figures are in {Path.Join(folder.Path, report.Stem)}, as PNG and SVG.");
        return new([.. paths], warnings);
    }

    /// <summary>The page and its exhibits, by their paths in the output folder, the page last.</summary>
    /// <param name="fonts">Null unless PNG figures are wanted.</param>
    public static async Task<OrderedDictionary<string, byte[]>> FilesOfAsync(Document report, Typefaces? fonts = null)
    {
        var files = new OrderedDictionary<string, byte[]>();
        foreach (Item item in report.Items)
        {
            if (item.Exhibit is Table table) files[report.PathOf(item)] = Csv(table);
            if (item is not { Exhibit: Figure figure, Picture: { } picture }) continue;
            files[report.PathOf(item)] = System.Text.Encoding.UTF8.GetBytes(picture.Svg);
            if (fonts is not null) files[report.PathOf(item, "png")] = figure.Chart.ToPng(picture, fonts);
        }

        using var page = new MemoryStream();
        await using (var text = new StreamWriter(page)) await Html.WriteAsync(report, text);
        files[$"{report.Stem}.html"] = page.ToArray();
        return files;
    }

    private static byte[] Csv(Table table)
    {
        using var stream = new MemoryStream();
        var csv = new CsvTable(stream, table.Header);
        foreach (Entry[] row in table.Rows) csv.Add([.. row.Select(entry => entry.Number is { } number ? number : (Cell)entry.Text)]);
        return stream.ToArray();
    }
}
