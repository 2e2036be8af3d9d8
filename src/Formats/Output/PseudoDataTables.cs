using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;

namespace ChubMackerel.Formats.Output;

/// <summary>Exported pseudo-data. They are inputs for another study, and so are not among the records of the results.</summary>
internal static class PseudoDataTables
{
    /// <param name="number">The scenario's place in the study, from 1, which names its files.</param>
    public static void Write(TableSet tables, ScenarioResult result, int number)
    {
        foreach ((int r, SimulatedStock data) in result.Simulation?.Exported.Index() ?? [])
        {
            Export(tables, result.Scenario, data, number, r + 1);
        }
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

        string[] ages = [.. real.Ages.Values().Select(age => $"{age}")];
        foreach (int f in Enumerable.Range(0, scenario.FleetNames.Length))
        {
            Table(
                $"fleet{f + 1}",
                "age",
                ages,
                real.Fleets[f].Reported.Zip(data.Stock.Fleets[f].Reported, (own, drawn) => own > 0 ? Readable(drawn) : own).Rows());
        }

        foreach (BiologyTable table in data.Further.Biology.Select(one => one.Table))
        {
            Table(table.Key(), "age", ages, data.Stock.TableOf(table).Rows().Select((row, age) =>
                row.Select((value, y) => real.BiologyGaps.Contains(new(table, age, real.Years.First + y)) ? double.NaN : value).ToArray()));
        }

        CsvTable? tags =
            data.Stock.Tags is null ? null : tables.Other($"pseudo_{number}_{replicate}_tags", string.Join(',', TagTable.Columns));
        foreach (Recapture row in data.Stock.Tags?.Rows ?? [])
        {
            tags!.Add(row.ReleaseYear, row.RecaptureYear, row.YearClass, row.Scanned, row.Released, row.Found, row.Kind + 1);
        }

        double Catch(int age, int year) => real.IsClosed(year) ? 0
            : real.AllFleets.Reported[age, year] is var reported && reported > 0 ? Readable(data.Stock.Catch[age, year])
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
