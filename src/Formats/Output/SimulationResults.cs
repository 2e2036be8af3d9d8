using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;

namespace ChubMackerel.Formats.Output;

/// <summary>Self-tests, cross-tests, the parametric bootstrap and exported pseudo-data, in results.json and in the tables.</summary>
internal static class SimulationResults
{
    public static void Write(JsonOutput json, ScenarioResult result)
    {
        if (result.Simulation is not { } simulation) return;
        json.Object("simulation", () =>
        {
            json.Text("process_error", result.Scenario.Simulation!.ProcessError.Word());
            json.Keyed("tests", simulation.Tests, test => test.Estimator, test => Write(json, test));
            if (simulation.Bootstrap is { } bootstrap) VpaResults.Write(json, result, bootstrap);
        });
    }

    /// <param name="number">The scenario's place in the study, from 1, which names its exported files.</param>
    public static void Write(TableSet tables, ScenarioResult result, int number)
    {
        if (result.Simulation is not { } simulation) return;
        Scenario scenario = result.Scenario;
        foreach (CrossTest test in simulation.Tests)
        {
            foreach ((SeriesKind kind, Accuracy[] years) in SimulationUnit.Quantities.Zip(test.Series))
            {
                foreach ((int year, Accuracy accuracy) in scenario.Stock.Years.Values().Zip(years)) Add(kind.Key(), year, accuracy);
            }

            foreach ((string point, Accuracy accuracy) in test.PointNames.Zip(test.Points)) Add(point, null, accuracy);

            void Add(Cell quantity, double? year, Accuracy accuracy) => tables["simulation"].Add(
            [
                scenario.Name, test.Estimator, quantity, year, .. Named(accuracy).Select(pair => (Cell)pair.Value),
                (double)test.Converged, (double)test.Replicates,
            ]);
        }

        if (simulation.Bootstrap is { } bootstrap) VpaResults.Write(tables["parametric_bootstrap"], result, bootstrap);
        foreach ((int r, SimulatedStock data) in simulation.Exported.Index()) Export(tables, scenario, data, number, r + 1);
    }

    private static (string Name, double Value)[] Named(Accuracy of) =>
    [
        ("median_bias", of.MedianBias), ("mean_bias", of.MeanBias), ("rmse", of.Rmse), ("p05", of.P05), ("p95", of.P95),
        ("coverage", of.Coverage), ("estimates", of.Estimates), ("intervals", of.Intervals),
    ];

    private static void Write(JsonOutput json, CrossTest test)
    {
        json.Named(
            [
                ("replicates", test.Replicates),
                ("converged", test.Converged),
                ("convergence_rate", (double)test.Converged / test.Replicates)]);
        json.Numbers("failed_replicates", [.. test.Failed.Select(replicate => replicate + 1.0)]);
        json.Text("failure", test.Failure);
        ResultsJson.UsualFailure(json, test.UsualFailure);
        json.Number("died_out", test.DiedOut);
        json.Text("why_no_curve_points", test.WhyNoCurvePoints);
        json.Keyed(
            "series", SimulationUnit.Quantities.Zip(test.Series), of => of.First.Key(), of => json.Columns([.. of.Second.Select(Named)]));
        json.Keyed("reference_points", test.PointNames.Zip(test.Points), of => of.First, of => json.Named(Named(of.Second)));
    }

    /// <summary>Tables that a study can read as its catch and its indices, and the truth behind them.</summary>
    private static void Export(TableSet tables, Scenario scenario, SimulatedStock data, int number, int replicate)
    {
        Stock real = scenario.Stock;
        var catches = AgeYearTable.From(real.Ages.Count, real.Years.Count, Catch);
        tables["pseudo_data"].Add(
            scenario.Name,
            (double)replicate,
            Table("catch", "age", real.Ages.Values().Select(age => $"{age}"), catches.Rows()),
            Table("indices", "index", scenario.IndexNames, real.Indices.Select(Index)),
            Table(
                "truth", "quantity", SimulationUnit.Quantities.Select(kind => kind.Key()), SimulationUnit.Quantities.Select(data.Series)));

        double Catch(int age, int year) => real.IsClosed(year) ? 0
            : real.Fleets[0].Reported[age, year] is var reported && reported > 0 ? Readable(data.Stock.Catch[age, year])
            : reported;

        double[] Index(AbundanceIndex index, int k) =>
            [.. data.Stock.Indices[k].Values.Select((value, year) => index.IsObserved(year) ? Readable(value) : double.NaN)];

        // The observations of a stock that died out can underflow to 0, which would be read as no observation.
        static double Readable(double value) => value > 1e-300 ? Math.Min(value, CellRule.Largest) : 1e-300;

        string Table(string kind, string corner, IEnumerable<string> labels, IEnumerable<double[]> rows)
        {
            string name = $"pseudo_{number}_{replicate}_{kind}";
            CsvTable table = tables.Other(name, $"{corner},{string.Join(',', data.Stock.Years.Values())}");
            foreach ((string label, double[] row) in labels.Zip(rows)) table.Add([label, .. row.Select(value => (Cell)value)]);
            return $"{name}.csv";
        }
    }
}
