using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Formats.Output;

/// <summary>A scenario's diagnostics in the CSV tables. Jitter starts are numbered from 1.</summary>
internal sealed class DiagnosticTables(TableSet tables, ScenarioResult result)
{
    private readonly Scenario scenario = result.Scenario;
    private readonly Cell name = result.Scenario.Name;

    public void Write()
    {
        if (result.Jitter is { } jitter) Write(jitter);
        foreach (Peel peel in result.Retrospective?.Peels ?? []) Write(peel);
        foreach ((Refit refit, string index) in result.LeaveOneOut?.Zip(scenario.Fitted!.SurveyNames()) ?? [])
        {
            ResultTables.AddSeries(tables["leave_one_out"], [name, index], scenario.Stock.Years.First, refit.Series);
        }

        if (result.Residuals() is { } residuals)
        {
            WriteResiduals("ordinary", residuals.Catch, residuals.Indices);
            WriteResiduals("process", "n", residuals.ProcessN);
            WriteResiduals("process", "f", residuals.ProcessF);
        }

        if (result.OneStepAhead is { } oneStep) WriteResiduals("one-step-ahead", oneStep.Catch, oneStep.Indices);
        foreach (ProfileResult profile in result.Profiles) Write(profile);
        foreach (Candidate c in result.Stepwise?.Candidates ?? [])
        {
            tables["stepwise"].Add(name, (double)c.Step, c.Change, c.Nll, c.Aic, c.Chosen);
        }
    }

    private void Write(JitterResult jitter)
    {
        foreach ((int start, double nll) in jitter.Nll.Index()) tables["jitter"].Add(name, start + 1.0, nll);
        foreach (JitterOptimum o in jitter.Optima)
        {
            tables["jitter_optima"].Add(
                name, o.Nll, o.TerminalSsb, (double)o.Starts, (double)o.Starts / jitter.Nll.Length, o.FirstStart + 1.0);
        }
    }

    private void Write(Peel peel)
    {
        ResultTables.AddSeries(tables["retrospective"], [name, (double)peel.LastCatchYear], scenario.Stock.Years.First, peel.Refit.Series);
        foreach ((Hindcast? h, string index) in peel.Hindcasts.Zip(scenario.IndexNames))
        {
            if (h is not null)
            {
                tables["hindcasts"].Add(name, (double)peel.LastCatchYear, index, (double)h.Year, h.Observed, h.Predicted, h.LastSeen);
            }
        }
    }

    private void Write(ProfileResult profile)
    {
        foreach ((double value, FitSummary? point) in profile.Values.Zip(profile.Points))
        {
            Cell[] row = [name, scenario.Fitted!.NameOfProfile(profile.Parameter), value, point?.Nll, point?.TerminalSsb];
            foreach ((string source, double part) in point.OtherThanIndices()) tables["profiles"].Add([.. row, source, "", part]);
            foreach ((int k, string index) in scenario.IndexNames.Index())
            {
                tables["profiles"].Add([.. row, "index", index, point?.Parts?.Indices[k]]);
            }
        }
    }

    private void WriteResiduals(Cell kind, AgeYearTable catches, double[][] indices)
    {
        WriteResiduals(kind, "catch", catches);
        foreach ((string index, double[] series) in scenario.IndexNames.Zip(indices))
        {
            WriteResiduals(kind, "index", index, age: null, series);
        }
    }

    private void WriteResiduals(Cell kind, Cell source, AgeYearTable table)
    {
        foreach ((int age, double[] series) in scenario.Stock.Ages.Values().Zip(table.Rows()))
        {
            WriteResiduals(kind, source, "", age, series);
        }
    }

    private void WriteResiduals(Cell kind, Cell source, Cell index, double? age, double[] series)
    {
        CsvTable table = tables["residuals"];
        for (int y = 0; y < series.Length; y++)
        {
            if (double.IsFinite(series[y])) table.Add(name, kind, source, index, (double)scenario.Stock.Years.First + y, age, series[y]);
        }
    }
}
