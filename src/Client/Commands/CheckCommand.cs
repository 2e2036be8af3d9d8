using System.CommandLine;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client.Estimates;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Client.Commands;

internal static class CheckCommand
{
    private const int MostScenariosShown = 12;

    public static Command Create()
    {
        var quick = new Option<bool>("--quick") { Description = "Do not estimate the whole work, for which a few fits are run." };
        var command = new Command("check", "Validate a study, and show how its data were read and what work it needs.")
        {
            Options.Study, Options.Json, quick,
        };
        command.SetAction((parsed, cancellation) =>
        {
            StudyFile study = StudyFile.Read(parsed.GetRequiredValue(Options.Study));
            if (parsed.GetValue(Options.Json)) WriteJson(study, Estimate());
            else
            {
                WriteText(study);
                if (Estimate() is { } estimate) Console.WriteLine($"Whole work: {estimate}.");
            }

            return Task.CompletedTask;

            WorkEstimate? Estimate() => parsed.GetValue(quick) ? null : WorkEstimate.Of(study, WorkEstimate.Patience, cancellation);
        });
        return command;
    }

    private static void WriteText(StudyFile study)
    {
        Console.WriteLine($"{study.Name}\n\nTables");
        foreach (YearTable table in study.Files.Tables)
        {
            string labels = Words.List([.. table.Rows.Select(row => Words.Shorten(row.Label))], most: 10);
            Console.WriteLine($"  {table.Path}: years {table.Years}; rows {labels}; {Words.Count(Blanks(table), "blank cell")}");
            Console.WriteLine($"    read as {table.Form}");
        }

        foreach (SampleFile sample in study.Files.Samples)
        {
            Console.WriteLine($"  {sample.Path}: {sample.Describe()}\n    read as {sample.Form}");
        }

        foreach (Scenario scenario in study.Scenarios().Take(MostScenariosShown))
        {
            Console.WriteLine($"\nScenario {scenario.Name}");
            foreach (string line in ScenarioDescription.Of(scenario).Concat(scenario.Notices.Select(notice => $"notice: {notice}")))
            {
                Console.WriteLine($"  {line}");
            }

            Console.WriteLine("  settings, with every default:");
            foreach (string line in ResolvedSettings.Lines(scenario)) Console.WriteLine($"    {line}");
        }

        if (study.ScenarioCount > MostScenariosShown)
        {
            Console.WriteLine($"\n{study.ScenarioCount - MostScenariosShown:N0} more scenarios are valid; --json shows them all.");
        }

        IEnumerable<string> work = FirstWork(study)
            .Select(kind => Words.Count(kind.Value, kind.Key == WorkKind.Fit ? "distinct fit" : $"{kind.Key.Word()} block"));
        Console.WriteLine($"\nFirst work: {string.Join(", ", work)} for {Words.Count(study.ScenarioCount, "scenario")}.");
    }

    private static void WriteJson(StudyFile study, WorkEstimate? estimate) => JsonOutput.Write(Console.OpenStandardOutput(), json =>
    {
        json.Text("name", study.Name);
        json.Objects("tables", study.Files.Tables, table =>
        {
            json.Text("path", table.Path);
            json.Text("read_as", table.Form);
            json.Numbers("years", table.Years);
            json.Texts("rows", table.Rows.Select(row => row.Label));
            json.Number("blank_cells", Blanks(table));
        });
        json.Objects("samples", study.Files.Samples, sample =>
        {
            json.Text("path", sample.Path);
            json.Text("read_as", sample.Form);
            json.Text("description", sample.Describe());
        });
        json.Keyed("scenarios", study.Scenarios(), scenario => scenario.Name, scenario =>
        {
            json.Numbers("ages", scenario.Stock.Ages);
            json.Numbers("years", scenario.Stock.Years);
            json.Numbers("natural_mortality", [.. scenario.Stock.NaturalMortality.InYear(scenario.Stock.Years.Count - 1)]);
            json.Texts("description", ScenarioDescription.Of(scenario));
            json.Object("settings", () =>
            {
                foreach ((string key, string value) in ResolvedSettings.Of(scenario)) json.Text(key, value);
            });
            json.Texts("notices", scenario.Notices);
            json.Flush();
        });
        json.Keyed("work", FirstWork(study), kind => kind.Key.Key(), kind => json.Number("units", kind.Value));
        if (estimate is null) return;
        json.Object("estimate", () =>
        {
            json.Number("fits", estimate.Cost.Fits);
            json.Number("cpu_seconds", estimate.Cost.Seconds);
            json.Number("redis_bytes", Math.Round(estimate.Cost.StoredBytes));
            json.Flag("is_lower_bound", estimate.IsLowerBound);
        });
    });

    private static int Blanks(YearTable table) => table.Rows.Sum(row => row.Values.Count(double.IsNaN));

    /// <summary>The distinct units that are ready at the start, by kind.</summary>
    private static IEnumerable<KeyValuePair<WorkKind, int>> FirstWork(StudyFile study) =>
        study.Scenarios().SelectMany(scenario => new Plan([scenario]).TakeReady()).DistinctBy(planned => planned.Key)
            .CountBy(planned => planned.Unit.Kind);
}
