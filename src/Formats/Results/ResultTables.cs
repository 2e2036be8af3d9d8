using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Formats.Results;

/// <summary>The results as tidy CSV tables, each with a row for one observation of one scenario.</summary>
/// <param name="create">Makes the file for a table of a given name.</param>
internal sealed class ResultTables(Func<string, Stream> create)
{
    private readonly Dictionary<string, CsvTable> tables = new Dictionary<string, string>
    {
        ["fits"] = "converged,nll,aic,estimated_parameters,largest_gradient,hessian_positive_definite,failure",
        ["warnings"] = "kind,parameter,problem,cure",
        ["parameters"] = "parameter,status,estimate,se,lower,upper,gradient",
        ["correlations"] = "parameter,other,correlation",
        ["series"] = "quantity,year,estimate,se,lower,upper,bias_corrected",
        ["at_age"] = "year,age,numbers,f",
    }.ToDictionary(table => table.Key, table => new CsvTable(create(table.Key), $"scenario,{table.Value}"));

    public void Add(ScenarioResult result)
    {
        (Cell name, Fit? fit) = (result.Scenario.Name, result.Fit);
        Convergence? convergence = fit?.Convergence;
        tables["fits"].Add(
            name, result.Converged, fit?.Nll, fit?.Aic, (double?)fit?.EstimatedParameters, convergence?.LargestGradient, convergence?.PositiveDefinite ?? false, result.Failure);
        foreach (Warning warning in result.Warnings()) tables["warnings"].Add(name, warning.Kind, warning.Parameter, warning.Problem, warning.Cure);
        foreach (string notice in result.Scenario.Notices) tables["warnings"].Add(name, "notice", "", notice, "");
        if (fit is null) return;

        AddParameters(name, result.Scenario, fit);
        AddStock(name, result.Scenario.Stock, fit);
    }

    private void AddParameters(Cell name, Scenario scenario, Fit fit)
    {
        (CsvTable parameters, CsvTable correlations) = (tables["parameters"], tables["correlations"]);
        Cell[] names = [.. fit.Parameters.Select(p => scenario.NameOf(p.Parameter))];
        foreach ((int i, ParameterEstimate p) in fit.Parameters.Index()) parameters.Add(name, names[i], p.Status.Word(), p.Estimate, p.Se, p.Lower, p.Upper, p.Gradient);

        int[] shown = fit.ParametersWithErrors();
        foreach ((int place, int i) in shown.Index())
        {
            foreach (int j in shown.AsSpan(place + 1)) correlations.Add(name, names[i], names[j], fit.Correlation[i][j]);
        }
    }

    private void AddStock(Cell name, Stock stock, Fit fit)
    {
        (CsvTable table, CsvTable atAge) = (tables["series"], tables["at_age"]);
        foreach (SeriesKind kind in Enum.GetValues<SeriesKind>())
        {
            (Cell quantity, Series series, double[] lower, double[] upper) = (kind.Key(), fit[kind], fit[kind].Lower(), fit[kind].Upper());
            for (int y = 0; y < stock.Years.Count; y++)
            {
                table.Add(name, quantity, (double)stock.Years.First + y, series.Estimate[y], series.Se[y], lower[y], upper[y], series.BiasCorrected[y]);
            }
        }

        for (int y = 0; y < stock.Years.Count; y++)
        {
            for (int a = 0; a < stock.Ages.Count; a++) atAge.Add(name, (double)stock.Years.First + y, (double)stock.Ages.First + a, fit.Numbers[a, y], fit.F[a, y]);
        }
    }
}
