using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>A scenario's results as tidy CSV tables, each with a row for one observation. This file has its fit and diagnostics.</summary>
internal sealed class ResultTables(TableSet tables, string scenario, ScenarioResults results)
{
    private readonly Cell name = scenario;

    /// <summary>The tables that every run has, rows or none.</summary>
    public static void Begin(TableSet tables)
    {
        foreach (string table in new[] { "fits", "checks", "warnings", "parameters", "correlations", "series", "at_age" })
        {
            _ = tables[table];
        }
    }

    public void Write()
    {
        Write(results.Verdict, results.Fit?.Convergence);
        if (results.Diagnostics is { } diagnostics) Write(diagnostics);
        if (results.Advice is { } advice) new AdviceTables(tables, name, results, advice).Write();
        if (results.Simulation is { } simulation) Write(simulation);
        if (results.Forecast is { } forecast) Write(forecast);
        if (results.Fit is { } fit) Write(fit);
        if (results.Basis is { } basis) new DataTables(tables, name, results, basis).Write();
    }

    private void Add(string table, params ReadOnlySpan<Cell> cells) => tables[table].AddAfter([name], cells);

    /// <summary>A row for each quantity and year, after some leading cells.</summary>
    private void AddByYear<T>(string table, Cell[] leading, Keyed<Quantity, T>? all, params Cell[] trailing)
        where T : class
    {
        foreach ((Quantity quantity, T series) in all ?? [])
        {
            double[][] columns = Cell.ColumnsOf(series);
            Cell[] first = [name, .. leading, Field.KeyOf(quantity)], row = [.. new Cell[1 + columns.Length], .. trailing];
            for (int y = 0; y < Math.Min(results.Years.Length, columns[0].Length); y++)
            {
                row[0] = results.Years[y];
                for (int c = 0; c < columns.Length; c++) row[1 + c] = columns[c].At(y);
                tables[table].AddAfter(first, row);
            }
        }
    }

    private void Write(Verdict verdict, Convergence? convergence)
    {
        Add(
            "fits",
            verdict.Converged,
            verdict.Nll,
            verdict.Aic,
            convergence?.EstimatedParameters,
            convergence?.LargestGradient,
            convergence?.HessianPositiveDefinite ?? false,
            verdict.Failure,
            verdict.Model,
            verdict.Lambda,
            verdict.Objective,
            results.LastCatchYear,
            results.Basis is { } basis ? basis.Data.PlusGroup : (Cell)"",
            results.Units.Numbers,
            results.Units.Weight,
            results.Units.Biomass);
        foreach (CheckLine check in verdict.Checks) Add("checks", Cell.RowOf(check));
        foreach (Warning warning in verdict.Warnings) Add("warnings", Cell.RowOf(warning));
        foreach (string notice in verdict.Notices) Add("warnings", Cell.RowOf(new Warning("notice", Parameter: null, notice, Cure: "")));
    }

    private void Write(Estimates fit)
    {
        foreach ((string parameter, ParameterEstimate estimate) in fit.Parameters) Add("parameters", [parameter, .. Cell.RowOf(estimate)]);
        Cell[] names = [.. fit.Correlation.Parameters];
        for (int i = 0; i < names.Length; i++)
        {
            for (int j = i + 1; j < names.Length; j++) Add("correlations", names[i], names[j], fit.Correlation.Matrix[i][j]);
        }

        AddByYear("series", [], fit.Series);
        (double[][]? processN, double[][]? processF) = (results.Basis?.Predicted?.ProcessN, results.Basis?.Predicted?.ProcessF);
        EachCell((year, age, y, a) =>
            Add("at_age", year, age, fit.Numbers[a][y], fit.F[a][y], DataTables.At(processN, a, y), DataTables.At(processF, a, y)));
        foreach ((string fleet, FleetEstimates own) in fit.Fleets ?? []) AddByYear("fleet_series", [fleet], own.Series);
        foreach ((string table, double[][] values) in fit.Biology ?? [])
        {
            EachCell((year, age, y, a) => Add("biology", table, year, age, values[a][y]));
        }
    }

    private void EachCell(Action<double, double, int, int> add) => DataTables.EachCell(results, add);

    private void Write(Forecast forecast)
    {
        foreach ((string name, ForecastOption option) in forecast.Options)
        {
            foreach ((Quantity quantity, Band band) in option.Bands ?? []) AddBand(name, quantity, fleet: "", band);
            foreach ((string fleet, Band band) in option.CatchByFleet ?? []) AddBand(name, Quantity.Catch, fleet, band);
        }

        foreach (ForecastRow row in ForecastRow.In(forecast)) Add("forecast_options", Cell.RowOf(row));

        void AddBand(string option, Quantity quantity, string fleet, Band band)
        {
            foreach ((int y, double year) in forecast.Years.Index())
            {
                Add("forecast", [option, Field.KeyOf(quantity), fleet, year, .. Cell.RowOf(band, y)]);
            }
        }
    }

    private void AddOfFleet(Cell kind, Cell source, Cell fleet, double[][]? atAge) => EachCell((year, age, y, a) =>
    {
        if (atAge?[a][y] is { } residual && double.IsFinite(residual)) Add("fleet_residuals", kind, source, fleet, year, age, residual);
    });

    private void Write(Diagnostics diagnostics)
    {
        foreach ((int start, double nll) in diagnostics.Jitter?.Nll.Index() ?? []) Add("jitter", start + 1, nll);
        foreach ((string parameter, double[] values) in diagnostics.Jitter?.Starts ?? [])
        {
            foreach ((int start, double value) in values.Index()) Add("jitter_starts", start + 1, parameter, value);
        }

        foreach (JitterOptimum optimum in diagnostics.Jitter?.Optima ?? []) Add("jitter_optima", Cell.RowOf(optimum));
        if (diagnostics.Retrospective is { } retrospective) Write(retrospective);
        if (diagnostics.LeaveOneOut is { Count: > 0 }) _ = tables["leave_one_out"];
        foreach ((string index, Refit refit) in diagnostics.LeaveOneOut ?? []) AddByYear("leave_one_out", [index], refit.Series);
        if (diagnostics.Residuals is { } residuals)
        {
            AddResiduals("ordinary", "catch", residuals.Catch, residuals.Index);
            AddResiduals("process", "n", residuals.ProcessN);
            AddResiduals("process", "f", residuals.ProcessF);
            foreach ((string fleet, FleetResiduals own) in residuals.Fleets ?? [])
            {
                AddOfFleet("ordinary", "catch", fleet, own.Catch);
                AddOfFleet("process", "f", fleet, own.ProcessF);
            }

            foreach ((int row, double residual) in residuals.Tags?.Index() ?? [])
            {
                Add("tag_residuals", [.. Cell.RowOf(results.Basis!.Data.Tags!, row), residual]);
            }
        }

        if (diagnostics.OneStepAhead is { } oneStep) Write(oneStep);
        foreach ((string parameter, Profile profile) in diagnostics.Profiles ?? []) Write(parameter, profile);
        foreach (Candidate candidate in diagnostics.Stepwise?.Candidates ?? []) Add("stepwise", Cell.RowOf(candidate));
        foreach (LambdaTrial trial in diagnostics.LambdaSearch?.Trials ?? [])
        {
            (bool isChosen, int peels) = (trial.Lambda == diagnostics.LambdaSearch!.Chosen, diagnostics.LambdaSearch.Peels);
            Add("lambda", [trial.Lambda, isChosen, trial.Converged, trial.Objective, trial.PeelsUsed, .. Cell.RowOf(trial.MohnRho), peels]);
        }

        if (diagnostics.Bootstrap is { } bootstrap) Write("bootstrap", bootstrap);
    }

    private void Write(OneStepAhead oneStep)
    {
        AddResiduals("one-step-ahead", "catch", oneStep.Catch, oneStep.Index);
        foreach ((string fleet, double[][] own) in oneStep.CatchByFleet ?? []) AddOfFleet("one-step-ahead", "catch", fleet, own);
        Add("residual_tests", ["catch", "", .. Cell.RowOf(oneStep.Tests.Catch)]);
        foreach ((string index, ResidualTests tests) in oneStep.Tests.Index) Add("residual_tests", ["index", index, .. Cell.RowOf(tests)]);
    }

    private void Write(Retrospective retrospective)
    {
        _ = tables["retrospective"];
        foreach ((Quantity quantity, double rho) in retrospective.MohnRho)
        {
            double ofForecasts = retrospective.ForecastRho.At(quantity);
            Add("rho", Field.KeyOf(quantity), rho, ofForecasts, retrospective.PeelsUsed, retrospective.Convention);
        }

        foreach ((double age, Cell[] rho) in results.Ages.Zip(retrospective.MohnRhoAtAge is { } atAge ? Cell.RowsOf(atAge) : []))
        {
            Add("rho_at_age", [age, .. rho]);
        }

        foreach (Peel peel in retrospective.Peels)
        {
            Add("peels", peel.LastCatchYear, peel.RhoYear, peel.Refit.Converged, peel.Refit.Nll, peel.Refit.Failure);
            foreach ((Quantity quantity, double forecast) in peel.Forecast ?? [])
            {
                Add("peel_forecasts", peel.LastCatchYear, Field.KeyOf(quantity), peel.LastCatchYear + 1, forecast);
            }

            AddByYear("retrospective", [peel.LastCatchYear], peel.Refit.Series);
            foreach ((string index, Hindcast hindcast) in retrospective.Hindcast)
            {
                foreach (HindcastPoint point in hindcast.Points.Where(point => point.LastCatchYear == peel.LastCatchYear))
                {
                    Add("hindcasts", [peel.LastCatchYear, index, .. Cell.RowOf(point.Value), hindcast.Mase]);
                }
            }
        }
    }

    private void Write(string parameter, Profile profile)
    {
        foreach ((int i, double value) in profile.Values.Index())
        {
            Cell[] point = [parameter, value, profile.Nll[i], profile.TerminalSsb[i]];
            foreach ((string source, object? part) in Field.MembersOf(profile.Parts))
            {
                if (part is double[] values) Add("profiles", [.. point, source, "", values[i]]);
            }

            foreach ((string index, double[] values) in profile.Parts.Index) Add("profiles", [.. point, "index", index, values[i]]);
        }
    }

    private void Write(string table, Bootstrap bootstrap)
    {
        foreach ((string parameter, Percentiles<double> spread) in bootstrap.Parameters) Add(table, [parameter, "", .. Cell.RowOf(spread)]);
        AddByYear(table, [], bootstrap.Series);
    }

    private void Write(Simulation simulation)
    {
        foreach ((string estimator, SimulationTest test) in simulation.Tests)
        {
            AddByYear("simulation", [estimator], test.Series, test.Converged, test.Replicates);
            foreach ((string fleet, Accuracy<double[]> own) in test.MeanFByFleet ?? [])
            {
                AddByYear(
                    "fleet_simulation",
                    [estimator, fleet],
                    new Keyed<Quantity, Accuracy<double[]>>([(Quantity.MeanF, own)]),
                    test.Converged,
                    test.Replicates);
            }

            foreach ((string point, Accuracy<double> accuracy) in test.ReferencePoints)
            {
                Add("simulation", [estimator, point, "", .. Cell.RowOf(accuracy), test.Converged, test.Replicates]);
            }
        }

        if (simulation.Bootstrap is { } bootstrap) Write("parametric_bootstrap", bootstrap);
    }

    private void AddResiduals(Cell kind, Cell source, double[][] atAge, Named<double[]>? indices = null)
    {
        _ = tables["residuals"];
        foreach ((double age, double[] series) in results.Ages.Zip(atAge)) AddFinite(source, "", age, series);
        foreach ((string index, double[] series) in indices ?? []) AddFinite("index", index, double.NaN, series);

        void AddFinite(Cell of, Cell index, double age, double[] series)
        {
            foreach ((double year, double residual) in results.Years.Zip(series))
            {
                if (double.IsFinite(residual)) Add("residuals", kind, of, index, year, age, residual);
            }
        }
    }
}
