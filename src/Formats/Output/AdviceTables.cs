using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// A scenario's advice in the CSV tables. A row of points, status or a projection says whether it rests on estimates or bias-corrected
/// values.
/// </summary>
internal sealed class AdviceTables(TableSet tables, Cell name, ScenarioResults results, Advice advice)
{
    private const string Pooled = "pooled";

    private readonly Cell values = advice.Current.Values;

    public static void Write(TableSet tables, Pools pools)
    {
        foreach ((string policy, PooledPolicy pooled) in pools.Pooled?.Policies ?? [])
        {
            foreach ((string level, PooledLevel row) in pooled.ProbabilityAbove)
            {
                foreach ((double year, Cell[] above) in pools.Pooled!.Years.Zip(Cell.RowsOf(row.Above)))
                {
                    tables["pooled"].Add([Pooled, policy, level, year, .. above, row.WeightUsed, pools.Pooled.Values]);
                }
            }
        }

        LoopTables.Write(tables, Pooled, pools.PooledClosedLoop);
    }

    public void Write()
    {
        Write(advice.ReferencePoints, advice.Current.Window);
        Write(advice.StockRecruit);
        Write(advice.Status);
        foreach (Cell[] row in Cell.RowsOf(advice.ReferencePoints.YieldCurve)) Add("yield_curve", row);
        foreach ((string point, PointInterval interval) in advice.ReferencePoints.Intervals ?? [])
        {
            tables["reference_point_intervals"].Add([name, point, .. Cell.RowOf(interval)]);
        }

        if (advice.Projection is { } projection) Write(projection);
        if (advice.FullProjection is { } full) AddProbabilities("full_probabilities", full);
        if (advice.Abc is { } abc) Write(abc);
        Write(advice.Backtest, advice.Projection);
        Write(advice.FullBacktest, advice.FullProjection);
        foreach (AdvicePeel peel in advice.AdviceRetrospective?.Peels ?? [])
        {
            if (peel.ReferencePoints is { } points)
            {
                AddPoints("peel", $"{peel.LastCatchYear}", peel.Window, Field.Flattened<double>(points));
            }

            Write(peel.LastCatchYear, peel.LargestCatch);
        }

        if (advice.ClosedLoop is { } loop) LoopTables.Write(tables, name, loop);
    }

    private static IEnumerable<(string Policy, PolicyOutcome Outcome, int Y)> YearsOf(Projection projection) =>
        from policy in projection.Policies
        where policy.Value.Outcome is not null
        from y in Enumerable.Range(0, projection.Years.Length)
        select (policy.Key, policy.Value.Outcome!, y);

    private void Add(string table, params ReadOnlySpan<Cell> cells) => tables[table].Add([name, .. cells, values]);

    private void Write(ReferencePoints all, Window current)
    {
        AddPoints("current", "", current, Field.Flattened<double>(all.Points));
        if (all.Stochastic is { } msy) AddPoints("stochastic", "", current, Field.Flattened<double>(msy));
        foreach ((string label, WindowPoints window) in all.Windows)
        {
            AddPoints("window", label, window.Window, Field.Flattened<double>(window.Points));
        }

        foreach ((string label, DecadePoints decade) in all.ByDecade)
        {
            AddPoints("decade", label, current with { BiologyYears = decade.BiologyYears }, Field.Flattened<double>(decade.Points));
        }

        (string Name, double[] Values)[] byYear = [.. Field.Flattened<double[]>(all.ByYear.Points)];
        foreach ((int y, double year) in all.ByYear.Years.Index())
        {
            AddPoints("year", $"{year}", new Window([year], [year]), byYear.Select(point => (point.Name, point.Values[y])));
        }
    }

    private void AddPoints(Cell kind, Cell label, Window window, IEnumerable<(string, double)> points)
    {
        Cell fYears = window.FYears.Span();
        Cell biologyYears = window.BiologyYears.Span();
        foreach ((string quantity, double value) in points) Add("reference_points", kind, label, fYears, biologyYears, quantity, value);
    }

    private void Write(StockRecruit chosen)
    {
        if (chosen.IsModels) AddCurve(chosen.Curve, chosen.Source, isUsed: true, CurveFit.Within(chosen.Parameters));
        foreach ((string curve, CurveFit fit) in chosen.Fits) AddCurve(curve, StockRecruit.Fitted, chosen.Uses(curve), fit);
        foreach ((int i, double year) in chosen.Years.Index())
        {
            Add("stock_recruit_points", year, chosen.Ssb.At(i), chosen.Recruits.At(i), chosen.Residuals.At(i));
        }

        foreach ((string label, Regime regime) in chosen.Regimes ?? []) Add("stock_recruit_regimes", [label, .. Cell.RowOf(regime)]);
        if (results.Basis?.StockRecruitLines is not { } lines) return;
        AddLine("used", chosen.Curve, lines.Used);
        AddLine("used_to_ssb0", chosen.Curve, lines.UsedToSsb0);
        foreach ((string curve, Line line) in lines.Fits) AddLine(StockRecruit.Fitted, curve, line);

        void AddLine(Cell kind, Cell curve, Line line)
        {
            foreach ((double ssb, double recruits) in line.X.Zip(line.Y)) Add("stock_recruit_lines", kind, curve, ssb, recruits);
        }

        void AddCurve(string curve, string source, bool isUsed, CurveFit fit) =>
            tables["stock_recruit"].Add([name, curve, source, isUsed, .. Cell.RowOf(fit), values, fit.Parameters.Gamma]);
    }

    private void Write(Abc abc)
    {
        Add("abc", Cell.RowOf(abc.Line));
        foreach ((string label, YieldPoint point) in abc.MsyRun?.Points ?? []) Add("abc_points", [label, .. Cell.RowOf(point)]);
        foreach ((string beta, BetaRow row) in abc.Betas)
        {
            foreach ((int y, double year) in abc.Years.Index())
            {
                Add("abc_by_beta", [double.Parse(beta, provider: null), year, .. Cell.RowOf(row, y)]);
            }
        }
    }

    private void Write(Status status)
    {
        foreach ((Quantity quantity, StatusRow row) in status.Rows)
        {
            IEnumerable<(string, string, double)> lines =
            [
                ("latest", "value", row.Latest),
                ("current", "mean", row.Current),
                .. Field.Flattened<double>(row.Historical).Select(quartile => ("historical", quartile.Name, quartile.Value)),
                .. Field.Flattened<double>(row.Recent).Select(quartile => ("recent", quartile.Name, quartile.Value)),
            ];
            foreach ((string period, string statistic, double value) in lines)
            {
                Add("status", Field.KeyOf(quantity), period, statistic, value, row.Current / value, row.Latest / value);
            }
        }

        foreach (PerformanceMeasure measure in status.Performance) Add("performance", Cell.RowOf(measure));
        foreach (Cell[] row in Cell.RowsOf(status.Kobe)) Add("kobe", row);
    }

    private void Write(Projection projection)
    {
        foreach ((string policy, PolicyOutcome outcome, int y) in YearsOf(projection))
        {
            foreach ((Quantity quantity, Fan fan) in outcome.Fans)
            {
                Add("projection", [policy, Field.KeyOf(quantity), projection.Years[y], .. Cell.RowOf(fan, y)]);
            }

            foreach ((string fleet, Fan fan) in outcome.CatchByFleet ?? [])
            {
                Add("fleet_projection", [policy, fleet, projection.Years[y], .. Cell.RowOf(fan, y)]);
            }
        }

        AddProbabilities("probabilities", projection);
        foreach (CatchOption option in CatchOption.In(projection)) Add("catch_options", Cell.RowOf(option));
        Write(results.LastCatchYear, projection.LargestCatch);
    }

    private void AddProbabilities(string table, Projection projection)
    {
        foreach ((string policy, PolicyOutcome outcome, int y) in YearsOf(projection))
        {
            foreach ((string level, Probabilities above) in outcome.ProbabilityAbove)
            {
                Add(
                    table,
                    [policy, level, projection.Levels[level], projection.Years[y], .. Cell.RowOf(above, y), outcome.CatchNotTaken[y]]);
            }
        }
    }

    private void Write(Backtest? backtest, Projection? tested)
    {
        foreach (SkillAhead skill in backtest?.ByYearsAhead ?? [])
        {
            tables["backtest"].Add([name, tested?.Uncertainty, .. Cell.RowOf(skill)]);
        }

        foreach (BacktestPeel peel in backtest?.Peels ?? [])
        {
            foreach (PastForecast forecast in peel.Forecasts)
            {
                tables["backtest_forecasts"].Add([name, tested?.Uncertainty, peel.LastCatchYear, .. Cell.RowOf(forecast), peel.LatestSsb]);
            }
        }
    }

    private void Write(int lastCatchYear, LargestCatch? found)
    {
        if (found is null) return;
        Add(
            "largest_catch",
            lastCatchYear,
            found.Years.Span(),
            found.Level,
            found.RiskLimit,
            found.Catch,
            found.Risk,
            found.CatchNotTaken,
            found.Failure);
    }
}
