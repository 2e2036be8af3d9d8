using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// A scenario's advice in the CSV tables. Every row ends by saying whether it rests on estimates or bias-corrected values.
/// </summary>
internal sealed class AdviceTables(TableSet tables, Scenario scenario, AdviceResult advice)
{
    private readonly AdviceSettings settings = scenario.Advice!;
    private readonly Cell name = scenario.Name, values = scenario.Advice!.Values();

    public static void Write(TableSet tables, Pool pool)
    {
        foreach (PooledRow row in pool.Rows)
        {
            foreach ((int y, int year) in pool.Years.Values().Index())
            {
                tables["pooled"].Add(
                    "pooled", row.Policy, row.Level, (double)year, row.Probability[y], row.Se[y], row.WeightUsed, pool.Values());
            }
        }
    }

    public void Write()
    {
        WriteReferencePoints(advice.Reference, settings.Reference.Current);
        Write(advice.Reference.Recruitment);
        Write(advice.Reference.Status);
        foreach (Equilibrium point in advice.Reference.YieldCurve) Add("yield_curve", [.. point.Named().Select(pair => (Cell)pair.Value)]);
        if (advice.Projection is { } projection) Write(projection, settings.Projection!);
        if (advice.LargestCatch is { } largest) Write(scenario.Stock.LastCatchYear, settings.Projection!.LargestCatch!.Years, largest);
        foreach (PeelAdvice peel in advice.Peels)
        {
            if (peel.Points is not null) Write("peel", $"{peel.LastCatchYear}", peel.Window, peel.Points);
            if (peel.LargestCatch is not null) Write(peel.LastCatchYear, peel.RiskYears!.Value, peel.LargestCatch);
        }
    }

    private void Add(string table, params ReadOnlySpan<Cell> cells) => tables[table].Add([name, .. cells, values]);

    private void WriteReferencePoints(ReferenceOutcome reference, Window current)
    {
        Write("current", "", current, reference.Points);
        if (advice.StochasticMsy is { } msy) Write("stochastic", "", current, msy.Named());
        foreach ((int w, string window) in settings.WindowNames.Index())
        {
            Write("window", window, settings.Reference.Windows[w], reference.Windows[w]);
        }

        foreach (Decade decade in reference.Decades)
        {
            Write("decade", $"{decade.Years}", current with { BiologyYears = decade.Years }, decade.Points);
        }

        foreach ((int year, ReferenceSet points) in scenario.Stock.Years.Values().Zip(reference.ByYear))
        {
            Write("year", $"{year}", new Window(new(year, year), new(year, year)), points);
        }
    }

    private void Write(Cell kind, Cell label, Window window, ReferenceSet points) =>
        Write(
            kind,
            label,
            window,
            [
                .. points.Named(),
                .. settings.Reference.SprTargets.Select(Amount.FSpr).Zip(points.FSpr),
                .. settings.Reference.SprTargets.Select(Amount.SsbSpr).Zip(points.SsbSpr)]);

    private void Write(Cell kind, Cell label, Window window, (string Name, double Value)[] points)
    {
        (Cell fYears, Cell biologyYears) = ($"{window.FYears}", $"{window.BiologyYears}");
        foreach ((string quantity, double value) in points) Add("reference_points", kind, label, fYears, biologyYears, quantity, value);
    }

    private void Write(ChosenCurve chosen)
    {
        if (chosen.Used is null)
        {
            Add(new CurveFit(chosen.Curve, chosen.Sd, chosen.Autocorrelation, double.NaN, 0, 0), "model", isUsed: true);
        }

        foreach (CurveFit fit in chosen.Fits) Add(fit, "fitted", fit.Curve.Shape == chosen.Used?.Curve.Shape);

        void Add(CurveFit fit, string source, bool isUsed) => tables["stock_recruit"].Add(
        [
            name, fit.Curve.Shape.Key, source, isUsed, .. fit.Named().Select(pair => (Cell)pair.Value), values,
            fit.Curve.Further.FirstOrDefault(double.NaN),
        ]);
    }

    private void Write(StockStatus status)
    {
        foreach ((StatusQuantity quantity, StatusRow row) in Enum.GetValues<StatusQuantity>().Zip(status.Rows))
        {
            IEnumerable<(string, string, double)> lines =
            [
                ("latest", "value", row.Latest), ("current", "mean", row.Current),
                .. AdviceWords.Quartiles.Zip(row.Historical, (statistic, value) => ("historical", statistic, value)),
                .. AdviceWords.Quartiles.Zip(row.Recent, (statistic, value) => ("recent", statistic, value)),
            ];
            foreach ((string period, string statistic, double value) in lines)
            {
                Add("status", quantity.Key(), period, statistic, value, row.Current / value, row.Latest / value);
            }
        }

        foreach (StatusMeasure measure in status.Measures) Add("performance", measure.Name, (double?)measure.Year, measure.Value);
        foreach ((int y, double ssb) in status.SsbOverMsy.Index())
        {
            Add("kobe", (double)scenario.Stock.Years.First + y, ssb, status.FOverMsy[y]);
        }
    }

    private void Write(Projection projection, ProjectionSettings asked)
    {
        foreach ((Cell policy, PolicyResult result) in asked.PolicyNames.Zip(projection.Policies, (text, result) => ((Cell)text, result)))
        {
            foreach ((int y, double year) in projection.Years.Values().Index())
            {
                foreach (
                    (Projected quantity, Fan fan) in Enum.GetValues<Projected>().Zip(result.Fans)
                        .Where(pair => pair.Second.Mean.Length > 0))
                {
                    Add("projection", [policy, quantity.Key(), year, .. fan.Named().Select(pair => (Cell)pair.Values[y])]);
                }

                foreach ((int l, double[] above) in result.Above.Index())
                {
                    Add(
                        "probabilities",
                        policy,
                        asked.LevelNames[l],
                        projection.Levels[l],
                        year,
                        above[y],
                        projection.ErrorOf(above[y]),
                        result.NotTaken[y]);
                }
            }
        }
    }

    private void Write(int lastCatchYear, Interval years, LargestCatch largest) => Add(
        "largest_catch", (double)lastCatchYear, $"{years}", largest.Level, settings.Projection!.LargestCatch!.Risk,
        largest.Catch, largest.Risk, largest.NotTaken, largest.Failure);
}
