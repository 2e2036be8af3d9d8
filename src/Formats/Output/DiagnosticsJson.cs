using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Output;

/// <summary>A scenario's diagnostics in results.json. Jitter starts are numbered from 1.</summary>
internal sealed class DiagnosticsJson(JsonOutput json, ScenarioResult result)
{
    private readonly Scenario scenario = result.Scenario;

    public void Write()
    {
        if (result.Jitter is { } jitter) json.Object("jitter", () => Write(jitter));
        if (result.Retrospective is { } retrospective) json.Object("retrospective", () => Write(retrospective));
        if (result.LeaveOneOut is { } refits)
        {
            json.Keyed("leave_one_out", scenario.Fitted!.SurveyNames().Zip(refits), pair => pair.First, pair => Write(pair.Second));
        }

        if (result.Residuals() is { } residuals)
        {
            json.Object("residuals", () =>
            {
                json.Matrix("catch", residuals.Catch.Rows());
                SeriesByIndex(k => residuals.Indices[k]);
                json.Matrix("process_n", residuals.ProcessN.Rows());
                json.Matrix("process_f", residuals.ProcessF.Rows());
            });
        }

        if (result.OneStepAhead is { } oneStep) json.Object("one_step_ahead", () => Write(oneStep));
        if (result.Profiles.Length > 0)
        {
            json.Keyed("profiles", result.Profiles, profile => scenario.Fitted!.NameOfProfile(profile.Parameter), Write);
        }

        if (result.Stepwise is { } stepwise) json.Object("stepwise", () => Write(stepwise));
    }

    private void Write(JitterResult jitter)
    {
        json.Numbers("nll", jitter.Nll);
        json.Number("default_nll", jitter.DefaultNll);
        json.Flag("replaces_fit", jitter.ReplacesFit);
        json.Object("best", () =>
        {
            json.Number("nll", jitter.Optima.FirstOrDefault()?.Nll);
            json.Number("start", jitter.BestStart + 1);
        });
        json.Objects("optima", jitter.Optima, optimum =>
        {
            json.Number("nll", optimum.Nll);
            json.Number("terminal_ssb", optimum.TerminalSsb);
            json.Number("starts", optimum.Starts);
            json.Number("share", (double)optimum.Starts / jitter.Nll.Length);
            json.Number("first_start", optimum.FirstStart + 1);
        });
    }

    private void Write(RetrospectiveResult retrospective)
    {
        json.Text("convention", scenario.Diagnostics.RhoConvention.Word());
        json.Number("peels_used", retrospective.PeelsUsed);
        ByQuantity("mohn_rho", retrospective.MohnRho);
        ByQuantity("forecast_rho", retrospective.ForecastRho);
        ByIndex("hindcast", k =>
        {
            json.Number("mase", retrospective.Skills[k].Mase);
            json.Objects("points", retrospective.Peels.Select(peel => peel.Hindcasts[k]).OfType<Hindcast>(), hindcast =>
            {
                json.Number("year", hindcast.Year);
                json.Number("observed", hindcast.Observed);
                json.Number("predicted", hindcast.Predicted);
                json.Number("last_seen", hindcast.LastSeen);
            });
        });
        json.Objects("peels", retrospective.Peels, peel =>
        {
            json.Number("last_catch_year", peel.LastCatchYear);
            json.Number("rho_year", peel.YearOfRho(scenario.Diagnostics.RhoConvention));
            json.Numbers("years", scenario.Stock.Years with { Last = peel.LastYear });
            json.Texts("dropped_indices", peel.DroppedIndices.Select(k => scenario.IndexNames[k]));
            Write(peel.Refit);
            if (peel.Refit.Converged) ByQuantity("forecast", peel.Forecast);
        });
    }

    private void Write(Refit refit)
    {
        json.Flag("converged", refit.Converged);
        json.Text("failure", refit.Failure);
        ResultsJson.Diagnosis(json, refit.Diagnosis);
        json.Number("nll", refit.Nll);
        if (refit.Objective is not null) json.Number("objective", refit.Objective);
        if (refit.Converged) ResultsJson.Series(json, refit.Series);
    }

    private void Write(OneStepResult oneStep)
    {
        json.Matrix("catch", oneStep.Catch.Rows());
        SeriesByIndex(k => oneStep.Indices[k]);
        json.Object("tests", () =>
        {
            json.Object("catch", () => Write(oneStep.CatchTests));
            ByIndex("index", k => Write(oneStep.IndexTests[k]));
        });
    }

    private void Write(ResidualTests tests)
    {
        json.Number("count", tests.Count);
        json.Number("mean", tests.Mean);
        json.Number("sd", tests.Sd);
        json.Number("autocorrelation", tests.Autocorrelation);
        json.Number("bias_p", tests.BiasP);
        json.Number("autocorrelation_p", tests.AutocorrelationP);
        json.Number("normality_p", tests.NormalityP);
    }

    private void Write(ProfileResult profile)
    {
        json.Numbers("values", profile.Values);
        json.Numbers("nll", Each(point => point?.Nll));
        json.Numbers("terminal_ssb", Each(point => point?.TerminalSsb));
        json.Object("parts", () =>
        {
            foreach ((int i, (string source, _)) in profile.Points[0].OtherThanIndices().Index())
            {
                json.Numbers(source, Each(point => point.OtherThanIndices()[i].Part));
            }

            SeriesByIndex(k => Each(point => point?.Parts?.Indices[k]));
        });

        double[] Each(Func<FitSummary?, double?> valueOf) => [.. profile.Points.Select(point => valueOf(point) ?? double.NaN)];
    }

    private void Write(StepwiseResult stepwise)
    {
        json.Number("aic", stepwise.Candidates.Last(candidate => candidate.Chosen).Aic);
        json.Text("settings", SettingsText.Of(stepwise.Chosen));
        json.Objects("candidates", stepwise.Candidates, candidate =>
        {
            json.Number("step", candidate.Step);
            json.Text("change", candidate.Change);
            json.Number("nll", candidate.Nll);
            json.Number("aic", candidate.Aic);
            json.Flag("chosen", candidate.Chosen);
        });
    }

    private void ByQuantity(string name, double[] values) => json.Object(name, () =>
    {
        foreach ((SeriesKind kind, double value) in Retrospective.Quantities.Zip(values)) json.Number(kind.Key(), value);
    });

    private void ByIndex(string name, Action<int> members) =>
        json.Keyed(name, Enumerable.Range(0, scenario.IndexNames.Length), k => scenario.IndexNames[k], members);

    private void SeriesByIndex(Func<int, double[]> seriesOf) => json.Object("index", () =>
    {
        foreach ((int k, string name) in scenario.IndexNames.Index()) json.Numbers(name, seriesOf(k));
    });
}
