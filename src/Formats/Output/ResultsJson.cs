using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// Writes results.json a scenario at a time. It holds no time, host or version, so it is the same byte for byte however the work was
/// shared.
/// </summary>
internal sealed class ResultsJson
{
    public const int Format = 1;

    private readonly JsonOutput json;
    private readonly Pool pool = new();
    private readonly ClosedLoopPool loops = new();

    public ResultsJson(Stream stream, string studyName)
    {
        json = JsonOutput.Begin(stream);
        json.Number("format", Format);
        json.Text("name", studyName);
        json.Open("scenarios");
    }

    public void Add(ScenarioResult result)
    {
        json.Object(result.Scenario.Name, () =>
        {
            json.Text("title", result.Scenario.Title);
            Verdict(json, result);
            Data(result.Scenario);
            if (result.Fit is { } fit) Estimates(result.Scenario, fit);
            new DiagnosticsJson(json, result).Write();
            VpaResults.Write(json, result);
            SimulationResults.Write(json, result);
            if (result.Advice is not { } advice) return;
            new ReferenceJson(json, result.Scenario, advice).Write();
            ProjectionJson.Write(json, result.Scenario.Advice!, advice);
            ClosedLoopResults.Write(json, result);
        });
        pool.Add(result);
        loops.Add(result);
        json.Flush();
    }

    public void Finish()
    {
        json.Close();
        if (pool.Scenarios > 0) ProjectionJson.Write(json, pool);
        if (loops.Scenarios > 0) ClosedLoopResults.Write(json, loops);
        json.End();
    }

    /// <summary>The members that say how a fit went.</summary>
    public static void Verdict(JsonOutput json, ScenarioResult result)
    {
        json.Flag("converged", result.Converged);
        json.Text("failure", result.Failure);
        json.Number("nll", result.Fit?.Nll);
        json.Number("aic", result.Fit?.Aic);
        json.Text("model", result.Scenario.Model.KindWord());
        if (result.Scenario.Model is VpaSettings)
        {
            json.Number("lambda", result.Fit?.Penalty?.Lambda);
            json.Number("objective", result.Fit?.Penalty?.Objective);
        }

        Warnings(json, "warnings", result.Warnings());
        json.Texts("notices", result.Scenario.Notices);
        json.Objects("checks", result.Checks(), check =>
        {
            json.Text("check", check.Name);
            json.Text("subject", check.Subject);
            json.Number("value", check.Value);
            json.Number("lowest", check.Lowest);
            json.Number("highest", check.Highest);
            json.Text("verdict", check.Verdict());
        });
    }

    /// <summary>What a refit that failed would have been told as a scenario's own fit.</summary>
    public static void Diagnosis(JsonOutput json, Warning[] diagnosis)
    {
        if (diagnosis.Length > 0) Warnings(json, "diagnosis", diagnosis);
    }

    /// <summary>The commonest reason why some of many refits failed.</summary>
    public static void UsualFailure(JsonOutput json, Attempt? usual)
    {
        if (usual is null) return;
        json.Text("usual_failure", usual.Failure);
        Diagnosis(json, usual.Diagnosis);
    }

    /// <summary>The <c>series</c> of a fit or a refit.</summary>
    public static void Series(JsonOutput json, Series[] series) =>
        json.Keyed("series", Enum.GetValues<SeriesKind>().Zip(series), pair => pair.First.Key(), pair =>
        {
            json.Numbers("estimate", pair.Second.Estimate);
            json.Numbers("se", pair.Second.Se);
            json.Numbers("lower", pair.Second.Lower());
            json.Numbers("upper", pair.Second.Upper());
            json.Numbers("bias_corrected", pair.Second.BiasCorrected);
        });

    private static void Warnings(JsonOutput json, string name, IEnumerable<Warning> warnings) => json.Objects(name, warnings, warning =>
    {
        json.Text("kind", warning.Kind);
        json.Text("parameter", warning.Parameter);
        json.Text("problem", warning.Problem);
        json.Text("cure", warning.Cure);
    });

    private void Data(Scenario scenario)
    {
        json.Object("units", () =>
        {
            json.Text("numbers", scenario.Units?.Numbers);
            json.Text("weight", scenario.Units?.Weight);
            json.Text("biomass", scenario.Units?.Biomass);
        });
        json.Numbers("ages", scenario.Stock.Ages);
        json.Numbers("years", scenario.Stock.Years);
        json.Number("last_catch_year", scenario.Stock.LastCatchYear);
    }

    private void Estimates(Scenario scenario, Fit fit)
    {
        json.Object("convergence", () =>
        {
            json.Number("largest_gradient", fit.Convergence.LargestGradient);
            json.Flag("hessian_positive_definite", fit.Convergence.PositiveDefinite);
            json.Number("restarts", fit.Convergence.Restarts);
            json.Number("estimated_parameters", fit.EstimatedParameters);
        });
        json.Keyed("parameters", fit.Parameters, p => scenario.Fitted!.NameOf(p.Parameter), p =>
        {
            json.Text("status", p.Status.Word());
            json.Number("estimate", p.Estimate);
            json.Number("se", p.Se);
            json.Number("lower", p.Lower);
            json.Number("upper", p.Upper);
            json.Number("gradient", p.Gradient);
        });
        json.Object("correlation", () =>
        {
            int[] shown = fit.ParametersWithErrors();
            json.Texts("parameters", shown.Select(i => scenario.Fitted!.NameOf(fit.Parameters[i].Parameter)));
            json.Matrix("matrix", shown.Select(i => shown.Select(j => fit.Correlation[i][j]).ToArray()));
        });
        Series(json, fit.Series);
        json.Matrix("numbers", fit.Numbers.Rows());
        json.Matrix("f", fit.F.Rows());
    }
}
