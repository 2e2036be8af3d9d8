using ChubMackerel.Assessment.Fits;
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
        (string name, Fit? fit) = (result.Scenario.Name, result.Fit);
        tables["fits"].Add(
            name, result.Converged, fit?.Nll, fit?.Aic, (double?)fit?.EstimatedParameters, fit?.Convergence.LargestGradient, fit?.Convergence.PositiveDefinite ?? false, result.Failure);
        foreach (Warning warning in result.Warnings()) tables["warnings"].Add(name, warning.Kind, warning.Parameter, warning.Problem, warning.Cure);
        foreach (string notice in result.Scenario.Notices) tables["warnings"].Add(name, "notice", "", notice, "");
        if (fit is null) return;

        AddParameters(result.Scenario, fit);
        AddStock(result.Scenario, fit);
    }

    public void Finish()
    {
        foreach (CsvTable table in tables.Values) table.Finish();
    }

    private void AddParameters(Scenario scenario, Fit fit)
    {
        string[] names = [.. fit.Parameters.Select(p => scenario.NameOf(p.Parameter))];
        foreach ((string name, ParameterEstimate p) in names.Zip(fit.Parameters))
        {
            tables["parameters"].Add(scenario.Name, name, p.Status.Word(), p.Estimate, p.Se, p.Lower, p.Upper, p.Gradient);
        }

        int[] shown = fit.ParametersWithErrors();
        foreach (int i in shown)
        {
            foreach (int j in shown.Where(j => j > i)) tables["correlations"].Add(scenario.Name, names[i], names[j], fit.Correlation[i][j]);
        }
    }

    private void AddStock(Scenario scenario, Fit fit)
    {
        foreach (SeriesKind kind in Enum.GetValues<SeriesKind>())
        {
            (Series series, double[] lower, double[] upper) = (fit[kind], fit[kind].Lower(), fit[kind].Upper());
            foreach ((int y, double year) in scenario.Stock.Years.Values().Index())
            {
                tables["series"].Add(scenario.Name, kind.Key(), year, series.Estimate[y], series.Se[y], lower[y], upper[y], series.BiasCorrected[y]);
            }
        }

        foreach ((int y, double year) in scenario.Stock.Years.Values().Index())
        {
            foreach ((int a, double age) in scenario.Stock.Ages.Values().Index()) tables["at_age"].Add(scenario.Name, year, age, fit.Numbers[a, y], fit.F[a, y]);
        }
    }
}
