using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Output;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Client.Reports;

/// <summary>Makes a finished study's report on a silo, for the studies page. It is the one that chub fetch would write.</summary>
internal static class ServedReports
{
    /// <summary>The results pass through a temporary file, at about 100 kB for each scenario.</summary>
    private const int MostScenarios = 2000;

    /// <exception cref="RefusedException">The study is too large for this.</exception>
    public static async Task<IReadOnlyDictionary<string, byte[]>> FilesAsync(
        IGrainFactory grains, StudyStatus status, CancellationToken cancellation)
    {
        if (status.Header.Scenarios > MostScenarios)
        {
            throw new RefusedException($"A silo makes reports of up to {MostScenarios:N0} scenarios. Use chub fetch {status.Id}.");
        }

        var client = new StudyClient(new Caller(grains, TimeSpan.FromSeconds(30), cancellation), status.Id);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-report-");
        try
        {
            var selection = new Selection();
            long end = 0;
            await using (FileStream file = File.Create(Path.Join(folder.FullName, ResultsFile.Name)))
            {
                var json = new ResultsJson(file, status.Header.Name);
                for (int part = 0; part < status.Parts; part++)
                {
                    StoredPart stored = await client.TryPartAsync(status, part)
                        ?? throw new RefusedException($"Some results are damaged or lost. chub fetch {status.Id} computes them again.");
                    foreach (ScenarioResult result in stored.Results)
                    {
                        selection.Add(result.Scenario.Name, result.Converged, result.Scenario.ReportRank, end);
                        json.Add(result);
                        end = file.Position;
                    }
                }

                json.Finish();
            }

            using var results = new ResultsFile(folder.FullName);
            return await Task.Factory.StartNew(
                () => ReportFiles.FilesOfAsync(Outline.Of(ReportFiles.View(results, selection, end))),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default).Unwrap();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
