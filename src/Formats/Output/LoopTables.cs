using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>One procedure of a closed loop in the CSV tables.</summary>
internal sealed class LoopTables(TableSet tables, Cell scenario, Cell procedure, double[] years)
{
    private const string OfRisk = Assessment.Strategy.ClosedLoopSettings.OfRisk;

    public static void Write(TableSet tables, Cell name, PooledLoop? pool)
    {
        foreach ((string procedure, PooledProcedure pooled) in pool?.Procedures ?? [])
        {
            foreach ((LoopMeasure measure, PooledScore score) in pooled.Measures)
            {
                tables["pooled_closed_loop"].Add([name, procedure, Field.KeyOf(measure), .. Cell.RowOf(score)]);
            }

            foreach ((string period, PooledPeriod own) in pooled.Periods ?? [])
            {
                foreach (Cell[] row in Rows(own.Measures, own.Levels))
                {
                    tables["pooled_closed_loop_periods"].Add([name, procedure, period, .. row]);
                }
            }
        }
    }

    public static void Write(TableSet tables, Cell name, ClosedLoop loop)
    {
        tables["closed_loop_levels"].Add(name, OfRisk, loop.RiskLevel);
        foreach ((string level, double ssb) in loop.Levels ?? []) tables["closed_loop_levels"].Add(name, level, ssb);
        foreach ((string procedure, Procedure run) in loop.Procedures) new LoopTables(tables, name, procedure, loop.Years).Write(run);
    }

    private void Write(Procedure run)
    {
        if (run.Outcome is { } outcome) Write(outcome);
        if (run.Grid is { } grid) Write(grid);
        foreach ((int i, Confirmation one) in run.Tuning?.Confirmations.Index() ?? [])
        {
            string values = string.Join(", ", one.Values.Select(value => $"{value.Key} = {value.Value}"));
            Add("closed_loop_tuning", [i + 1, values, one.Seed, .. Cell.RowOf(one.Performance), run.Tuning!.Criterion.RiskLimit]);
        }
    }

    /// <summary>Each is a level, a measure and its score.</summary>
    private static IEnumerable<Cell[]> Rows<T>(Keyed<LoopMeasure, T> measures, Named<Keyed<LoopMeasure, T>> levels)
        where T : notnull =>
        from level in levels.Prepend(new(OfRisk, measures))
        from score in level.Value
        select (Cell[])[level.Key, Field.KeyOf(score.Key), .. Cell.RowOf(score.Value)];

    private void Add(string table, params ReadOnlySpan<Cell> cells) => tables[table].Add([scenario, procedure, .. cells]);

    private void Write(ProcedureOutcome outcome)
    {
        foreach ((LoopMeasure measure, Score score) in outcome.Measures)
        {
            Add("closed_loop_measures", [Field.KeyOf(measure), .. Cell.RowOf(score)]);
        }
        Add("closed_loop_measures", "assessments", outcome.Assessments, "");
        Add("closed_loop_measures", "failed_assessments", outcome.FailedAssessments, "");
        foreach ((int y, double year) in years.Index())
        {
            foreach ((Quantity quantity, Fan fan) in outcome.Fans) Add("closed_loop", [Field.KeyOf(quantity), year, .. Cell.RowOf(fan, y)]);
            Add("closed_loop", ["risk", year, .. Cell.RowOf(new Fan(outcome.Risk, Median: [], P05: [], P95: []), y)]);
            foreach ((string fleet, Fan fan) in outcome.CatchByFleet ?? []) Add("fleet_closed_loop", [fleet, year, .. Cell.RowOf(fan, y)]);
        }

        foreach ((string period, PeriodScores scores) in outcome.Periods ?? [])
        {
            foreach (Cell[] row in Rows(scores.Measures, scores.Levels))
            {
                Add("closed_loop_periods", [period, scores.Years.Span(), "", .. row]);
            }
            foreach ((string fleet, Score score) in scores.CatchByFleet ?? [])
            {
                Add(
                    "closed_loop_periods",
                    [period, scores.Years.Span(), fleet, OfRisk, Field.KeyOf(LoopMeasure.MeanCatch), .. Cell.RowOf(score)]);
            }
        }

        if (outcome.Paths is { } paths) Write(paths);
    }

    private void Write(LoopPaths paths)
    {
        for (int r = 0; r < paths.Ssb.Length; r++)
        {
            foreach ((int y, double year) in years.Index())
            {
                Add(
                    "closed_loop_paths",
                    r + 1,
                    year,
                    paths.Ssb[r][y],
                    paths.Catch[r][y],
                    paths.MeanF[r][y],
                    paths.Recruitment[r][y],
                    paths.Advice[r][y],
                    paths.ExpectedSsb[r][y]);
                foreach ((string fleet, double[][] own) in paths.CatchByFleet ?? [])
                {
                    Add("fleet_closed_loop_paths", r + 1, year, fleet, own[r][y]);
                }
            }
        }
    }

    private void Write(RuleGrid grid)
    {
        HashSet<double> front = [.. grid.Front];
        double limit = grid.Criterion.RiskLimit;
        for (int cell = 0; cell < grid.Pooled.RiskMax.Length; cell++)
        {
            bool isSafe = grid.Pooled.RiskMax[cell] <= limit;
            Add(
                "closed_loop_grid",
                [cell + 1, "pooled", .. Cell.RowOf(grid.Pooled, cell), isSafe, front.Contains(cell + 1), grid.Best == cell + 1, limit]);
            Add("closed_loop_grid", [cell + 1, "own", .. Cell.RowOf(grid.Own, cell), grid.Own.RiskMax[cell] <= limit, "", "", limit]);
            foreach (((string key, string[] values), int place) in grid.Axes.Zip(grid.PlacesOf(cell)))
            {
                Add("closed_loop_cells", cell + 1, key, values[place]);
            }
        }
    }
}
