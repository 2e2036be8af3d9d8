using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Output;

/// <summary>A VPA's search for λ and its bootstrap, in results.json and in the tables.</summary>
internal static class VpaResults
{
    public static void Write(JsonOutput json, ScenarioResult result)
    {
        if (result.LambdaSearch is { } search) json.Object("lambda_search", () => Write(json, search));
        if (result.Bootstrap is { } bootstrap) Write(json, result, bootstrap);
    }

    public static void Write(JsonOutput json, ScenarioResult result, Bootstrap bootstrap)
    {
        json.Object("bootstrap", () =>
        {
            json.Named([("replicates", bootstrap.Replicates), ("converged", bootstrap.Converged)]);
            json.Keyed(
                "parameters",
                result.Fit!.Parameters.Index(),
                p => result.Scenario.Fitted!.NameOf(p.Item.Parameter),
                p => json.Named(At(bootstrap.Parameters, p.Index)));
            json.Keyed("series", Enum.GetValues<SeriesKind>().Zip(bootstrap.Series), series => series.First.Key(), series =>
                json.Columns([.. series.Second.Se.Select((_, year) => At(series.Second, year))]));
        });
    }

    public static void Write(TableSet tables, ScenarioResult result)
    {
        Cell name = result.Scenario.Name;
        foreach (LambdaTrial trial in result.LambdaSearch?.Trials ?? [])
        {
            tables["lambda"].Add(
                [
                    name,
                    trial.Lambda,
                    trial.Lambda == result.LambdaSearch!.Chosen,
                    trial.Converged,
                    trial.Objective,
                    (double)trial.PeelsUsed,
                    .. trial.MohnRho.Select(rho => (Cell)rho)]);
        }

        if (result.Bootstrap is { } bootstrap) Write(tables["bootstrap"], result, bootstrap);
    }

    public static void Write(CsvTable table, ScenarioResult result, Bootstrap bootstrap)
    {
        foreach ((int i, ParameterEstimate p) in result.Fit!.Parameters.Index())
        {
            Add(result.Scenario.Fitted!.NameOf(p.Parameter), null, bootstrap.Parameters, i);
        }

        foreach ((SeriesKind kind, Percentiles series) in Enum.GetValues<SeriesKind>().Zip(bootstrap.Series))
        {
            foreach ((int y, int year) in result.Scenario.Stock.Years.Values().Index()) Add(kind.Key(), year, series, y);
        }

        void Add(Cell quantity, double? year, Percentiles all, int i) =>
            table.Add([result.Scenario.Name, quantity, year, .. At(all, i).Select(pair => (Cell)pair.Value)]);
    }

    private static (string Name, double Value)[] At(Percentiles all, int i) =>
        [("se", all.Se[i]), ("lower", all.Lower[i]), ("median", all.Median[i]), ("upper", all.Upper[i])];

    private static void Write(JsonOutput json, LambdaSearch search)
    {
        json.Number("peels", search.Peels);
        json.Flag("on_edge", search.IsOnEdge);
        json.Objects("trials", search.Trials, trial =>
        {
            json.Number("lambda", trial.Lambda);
            json.Flag("converged", trial.Converged);
            json.Named([("objective", trial.Objective), ("peels_used", trial.PeelsUsed)]);
            json.Object("mohn_rho", () => json.Named(Retrospective.Quantities.Select(kind => kind.Key()).Zip(trial.MohnRho)));
            json.Objects("failures", trial.Failures, failed =>
            {
                json.Number("last_catch_year", failed.LastCatchYear);
                json.Text("failure", failed.Failure);
                ResultsJson.Diagnosis(json, failed.Diagnosis);
            });
        });
    }
}
