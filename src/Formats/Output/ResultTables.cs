using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Output;

/// <summary>The results as tidy CSV tables, each with a row for one observation of one scenario.</summary>
internal sealed class ResultTables
{
    private readonly TableSet tables;
    private readonly Pool pool = new();
    private readonly ClosedLoopPool loops = new();
    private int scenarios;

    public ResultTables(TableSet tables)
    {
        this.tables = tables;
        foreach (string table in new[] { "fits", "checks", "warnings", "parameters", "correlations", "series", "at_age" })
        {
            _ = tables[table];
        }
    }

    public void Add(ScenarioResult result)
    {
        Cell name = result.Scenario.Name;
        Fit? fit = result.Fit;
        Convergence? convergence = fit?.Convergence;
        tables["fits"].Add(
            name,
            result.Converged,
            fit?.Nll,
            fit?.Aic,
            (double?)fit?.EstimatedParameters,
            convergence?.LargestGradient,
            convergence?.PositiveDefinite ?? false,
            result.Failure,
            result.Scenario.Model.KindWord(),
            fit?.Penalty?.Lambda,
            fit?.Penalty?.Objective);
        foreach (Check check in result.Checks())
        {
            tables["checks"].Add(name, check.Name, check.Subject, check.Value, check.Lowest, check.Highest, check.Verdict());
        }

        foreach (Warning warning in result.Warnings())
        {
            tables["warnings"].Add(name, warning.Kind, warning.Parameter, warning.Problem, warning.Cure);
        }

        foreach (string notice in result.Scenario.Notices) tables["warnings"].Add(name, "notice", "", notice, "");
        new DiagnosticTables(tables, result).Write();
        if (result.Advice is { } advice) new AdviceTables(tables, result.Scenario, advice).Write();
        VpaResults.Write(tables, result);
        SimulationResults.Write(tables, result, ++scenarios);
        ClosedLoopResults.Write(tables, result);
        pool.Add(result);
        loops.Add(result);
        if (fit is null) return;

        AddParameters(name, result.Scenario, fit);
        AddStock(name, result.Scenario.Stock, fit);
    }

    public void Finish()
    {
        AdviceTables.Write(tables, pool);
        ClosedLoopResults.Write(tables, loops);
    }

    /// <summary>A row for each quantity and year, after some leading cells.</summary>
    public static void AddSeries(CsvTable table, Cell[] leading, int firstYear, Series[] all)
    {
        Cell[] row = [.. leading, .. new Cell[7]];
        foreach ((SeriesKind kind, Series series) in Enum.GetValues<SeriesKind>().Zip(all))
        {
            Cell quantity = kind.Key();
            double[] lower = series.Lower();
            double[] upper = series.Upper();
            for (int y = 0; y < lower.Length; y++)
            {
                ReadOnlySpan<Cell> cells =
                    [quantity, (double)firstYear + y, series.Estimate[y], series.Se[y], lower[y], upper[y], series.BiasCorrected[y]];
                cells.CopyTo(row.AsSpan(leading.Length));
                table.Add(row);
            }
        }
    }

    private void AddParameters(Cell name, Scenario scenario, Fit fit)
    {
        CsvTable parameters = tables["parameters"];
        CsvTable correlations = tables["correlations"];
        Cell[] names = [.. fit.Parameters.Select(p => scenario.Fitted!.NameOf(p.Parameter))];
        foreach ((int i, ParameterEstimate p) in fit.Parameters.Index())
        {
            parameters.Add(name, names[i], p.Status.Word(), p.Estimate, p.Se, p.Lower, p.Upper, p.Gradient);
        }

        int[] shown = fit.ParametersWithErrors();
        foreach ((int place, int i) in shown.Index())
        {
            foreach (int j in shown.AsSpan(place + 1)) correlations.Add(name, names[i], names[j], fit.Correlation[i][j]);
        }
    }

    private void AddStock(Cell name, Stock stock, Fit fit)
    {
        AddSeries(tables["series"], [name], stock.Years.First, fit.Series);
        CsvTable atAge = tables["at_age"];
        for (int y = 0; y < stock.Years.Count; y++)
        {
            for (int a = 0; a < stock.Ages.Count; a++)
            {
                atAge.Add(name, (double)stock.Years.First + y, (double)stock.Ages.First + a, fit.Numbers[a, y], fit.F[a, y]);
            }
        }
    }
}
