using ChubMackerel.Formats.Output;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Client.Reports;

/// <summary>Makes a report's files. A run and chub report both come here, and both read the results back from results.json.</summary>
internal static class ReportFiles
{
    /// <param name="end">Where the last scenario ends in results.json.</param>
    public static StudyView View(ResultsFile results, Selection selection, long end) =>
        selection.View(results.Study(end), (name, place) => results.Read<ScenarioResults>(results.ScenarioAt(place), name));

    public static async Task<Document> WriteAsync(OutputFolder folder, StudyView study)
    {
        Document report = Outline.Of(study);
        folder.ReplaceReport(await FilesOfAsync(report));
        foreach (string fault in study.Warnings.Concat(report.Faults)) Console.Error.WriteLine($"warning: {fault}");
        Console.Error.WriteLine($"The report is {Path.Join(folder.Path, OutputFolder.ReportFile)}.");
        return report;
    }

    /// <summary>By their paths in the output folder, the page last.</summary>
    public static async Task<OrderedDictionary<string, byte[]>> FilesOfAsync(Document report)
    {
        var files = new OrderedDictionary<string, byte[]>();
        foreach (Item item in report.Items)
        {
            if (item.Picture is { Svg: var svg }) files[item.Path] = System.Text.Encoding.UTF8.GetBytes(svg);
            if (item.Exhibit is Table table) files[item.Path] = Csv(table);
        }

        using var page = new MemoryStream();
        await using (var text = new StreamWriter(page)) await Html.WriteAsync(report, text);
        files[OutputFolder.ReportFile] = page.ToArray();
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
