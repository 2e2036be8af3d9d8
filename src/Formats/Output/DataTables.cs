using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>A scenario's data in the CSV tables, each observation beside what any fit predicts for it.</summary>
internal sealed class DataTables(TableSet tables, Cell name, ScenarioResults results, Basis basis)
{
    /// <summary>NaN where there is no such table or cell.</summary>
    public static double At(double[][]? table, int age, int year) => table is not null && age < table.Length
        ? table[age].At(year)
        : double.NaN;

    /// <param name="add">Takes a year and an age, and then their positions.</param>
    public static void EachCell(ScenarioResults results, Action<double, double, int, int> add)
    {
        foreach ((int y, double year) in results.Years.Index())
        {
            foreach ((int a, double age) in results.Ages.Index()) add(year, age, y, a);
        }
    }

    /// <summary>Published estimates belong to no scenario.</summary>
    public static void Write(TableSet tables, ReportChoice? report)
    {
        foreach ((string assessment, PastAssessment past) in report?.PastAssessments ?? [])
        {
            foreach ((Quantity quantity, double[] values) in past.Series)
            {
                foreach ((double year, double value) in past.Years.Zip(values))
                {
                    tables["past_assessments"].Add("", assessment, Field.KeyOf(quantity), year, value);
                }
            }
        }
    }

    public void Write()
    {
        // An imported run has no data of its own.
        if (results.Verdict.Model == Verdict.Imported) return;
        StockData data = basis.Data;
        CsvTable atAge = tables["data_at_age"];
        EachCell(results, (year, age, y, a) => atAge.Add(
            name,
            year,
            age,
            At(data.Catch, a, y),
            At(basis.Predicted?.Catch, a, y),
            At(data.Weight, a, y),
            At(data.Maturity, a, y),
            At(data.NaturalMortality, a, y),
            At(data.CatchWeight, a, y),
            At(data.FBeforeSpawning, a, y),
            At(data.MBeforeSpawning, a, y)));
        AddCatchInWeight(fleet: "", data.CatchInWeight);
        foreach ((string fleet, FleetData own) in data.Fleets ?? []) Write(fleet, own);
        foreach ((string index, IndexData own) in data.Index) Write(index, own, basis.Predicted?.Index.Find(index));
    }

    private void AddCatchInWeight(Cell fleet, double[] caught)
    {
        foreach ((double year, double weight) in results.Years.Zip(caught)) tables["catch_in_weight"].Add(name, fleet, year, weight);
    }

    private void Write(string fleet, FleetData own)
    {
        double[][]? f = results.Fit?.Fleets?.Find(fleet)?.F;
        double[][]? predicted = basis.Predicted?.CatchByFleet?.Find(fleet);
        Cell[] leading = [name, fleet];
        EachCell(results, (year, age, y, a) => tables["fleet_at_age"]
            .AddAfter(leading, year, age, At(f, a, y), At(own.Catch, a, y), At(predicted, a, y), At(own.Weight, a, y)));
        AddCatchInWeight(fleet, own.CatchInWeight);
    }

    private void Write(Cell index, IndexData own, IndexPrediction? fit)
    {
        Cell[] leading = [name, index, own.Survey, Field.KeyOf(own.Measures), own.Ages.Span()];
        foreach ((int y, double year) in results.Years.Index())
        {
            (double observed, double predicted) = (own.Values.At(y), (fit?.Values).At(y));
            if (double.IsNaN(observed) && double.IsNaN(predicted)) continue;
            tables["index_fit"].AddAfter(leading, year, observed, own.Cv.At(y), predicted, (fit?.Abundance).At(y));
        }

        if (fit is null) return;
        foreach ((double x, double y) in fit.Line.X.Zip(fit.Line.Y)) tables["index_lines"].Add(name, index, fit.Power, x, y);
    }
}
