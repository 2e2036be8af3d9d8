using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The closed loop: its measures, their trade-offs, and the trajectories behind them.</summary>
internal static class StrategyParts
{
    private const int MostPaths = 3;

    private const string Definitions =
        "Risk is the share of years with SSB below the risk level, and risk max that of the replicates in the worst year. Risk ever is the "
        + "share of replicates in which that happens at all. "
        + "Variability is Σ |change in catch| / Σ catch. Green is the share of years with SSB at or above SSBmsy and F at or below Fmsy, "
        + "and red the share with neither. Each replicate has its own true reference points, under the future's biology.";

    private static readonly (LoopMeasure Key, string Name)[] Shares =
    [
        (LoopMeasure.Risk, "Risk"), (LoopMeasure.RiskMax, "Risk max"), (LoopMeasure.RiskEver, "Risk ever"),
        (LoopMeasure.CatchVariability, "Variability"),
        (LoopMeasure.YearsClosed, "Years closed"), (LoopMeasure.KobeGreen, "Green"), (LoopMeasure.KobeRed, "Red"),
        (LoopMeasure.CatchNotTaken, "Not taken"),
    ];

    public static Table Procedures(ScenarioView scenario) => new(
        "Management procedures",
        "Amounts are in the data's units. A procedure that assesses the stock estimates the points that it names anew each time.",
        ["Procedure", "Rule", "Assessments", "Failed"],
        [.. scenario.ClosedLoop.Procedures.Select(p => new Entry[]
        {
            p.Key,
            p.Value.Failure is { } failure ? new Entry($"Not run. {failure}", Tone: Entry.Warn) : p.Value.Description,
            Entry.Fixed(p.Value.Outcome?.Assessments, 0),
            Entry.Fixed(
                p.Value.Outcome?.FailedAssessments, 0) with { Tone = p.Value.Outcome?.FailedAssessments > 0 ? Entry.Warn : null },
        })]);

    public static Table Measures(ScenarioView scenario) =>
        MeasuresOf(
            "Performance in the closed loop", Design(scenario), LoopMeans.Of(scenario.ClosedLoop), scenario.UnitOf(Dimension.Biomass));

    public static Figure TradeOffs(ScenarioView scenario) =>
        TradeOffsOf("Trade-offs", Design(scenario), LoopMeans.ScoresOf(scenario.ClosedLoop), scenario.UnitOf(Dimension.Biomass));

    public static Table PooledMeasures(StudyView study) =>
        MeasuresOf(
            "Performance in the closed loop, pooled over "
                + "scenarios", Pooling(study), LoopMeans.Of(study.Pools.PooledClosedLoop), PooledUnit(study));

    public static Figure PooledTradeOffs(StudyView study) =>
        TradeOffsOf(
            "Trade-offs, pooled over scenarios", Pooling(study), LoopMeans.ScoresOf(study.Pools.PooledClosedLoop), PooledUnit(study));

    /// <summary>A panel for each procedure, all on one scale.</summary>
    public static Figure Trajectories(ScenarioView scenario, Quantity quantity)
    {
        double factor = scenario.UnitOf(quantity.Dimension).Factor;
        Panel[] panels = Fans(scenario, quantity, factor, scenario.Axis(quantity));
        bool isSsb = quantity == Quantity.Ssb;
        return new(
            $"True {(isSsb ? quantity.Name : Say.Lower(quantity.Name))} in the closed loop",
            $"The thick line is the median, and the shading runs from the 5th to the 95th percentile. Thin lines are the first replicates."
                + $"{(isSsb ? " The dashed line is the risk level." : "")}",
            new Chart(
                [
                    .. panels.Select(
                        panel => isSsb ? panel.Level(scenario.ClosedLoop.RiskLevel * factor) : panel)])
            { RowHeight = 185 });
    }

    public static Figure AssessmentError(ScenarioView scenario) => new(
        "Error in the SSB on which the catch is set",
        "The SSB that the assessment and its forecast expect, over the true one, less 1: the median and the 5th to 95th percentile. "
        + "Failed assessments are left out.",
        new Chart(
            [.. Fans(
                scenario,
                Quantity.SsbError,
                100,
                "relative error (%)",
                p => p.Fans[Quantity.SsbError].P95.Any(error => Math.Abs(error) > 1e-9)).Select(panel => panel.Level(0))])
        { RowHeight = 185 });

    private static Panel[] Fans(
        ScenarioView scenario, Quantity quantity, double factor, Scale scale, Func<ProcedureOutcome, bool>? isShown = null)
    {
        double[] years = scenario.ClosedLoop.Years;
        (string Name, Fan Fan, Pen Pen, double[][] Paths)[] shown =
        [
            .. from run in scenario.ClosedLoop.Procedures.Index()
               let outcome = run.Item.Value.Outcome
               where outcome is not null && (isShown?.Invoke(outcome) ?? true)
               select (run.Item.Key, outcome.Fans[quantity], Palette.Category(run.Index), Single(outcome.Paths).Take(MostPaths).ToArray()),
        ];
        double[] ends = [.. shown.SelectMany(p => p.Fan.P05.Concat(p.Fan.P95)).Where(double.IsFinite)];
        scale = scale with { Includes = [0, .. ends.Times(factor)] };
        return [.. shown.Select(p => p.Paths.Aggregate(
            new Panel(p.Name, Scale.Years, scale)
                .Band(years, p.Fan.P05.Times(factor), p.Fan.P95.Times(factor), p.Pen.Colour)
                .Line(years, p.Fan.Median.Times(factor), new Pen(p.Pen.Colour, Width: 2.2)),
            (panel, path) => panel.Line(years, path.Times(factor), new Pen(Palette.Ink.Faded(0.6), Width: 0.6))))];

        double[][] Single(LoopPaths? paths) => scenario.ClosedLoop.Replicates == 0 || paths is null ? []
            : quantity == Quantity.Ssb ? paths.Ssb
            : quantity == Quantity.Catch ? paths.Catch
            : quantity == Quantity.MeanF ? paths.MeanF
            : [];
    }

    private static Table MeasuresOf(string title, string design, Named<Keyed<LoopMeasure, double>> means, Unit unit) => new(
        title,
        $"{design} {Definitions} Monte Carlo errors are in results.json.",
        ["Procedure", unit.Label("Mean catch"), unit.Label("Mean SSB"), .. Shares.Select(share => $"{share.Name} (%)")],
        [.. means.Select(p => (Entry[])
        [
            p.Key, p.Value.At(LoopMeasure.MeanCatch) * unit.Factor, p.Value.At(LoopMeasure.MeanSsb) * unit.Factor,
            .. Shares.Select(share => Entry.Fixed(100 * p.Value.At(share.Key), 1)),
        ])]);

    private static Figure TradeOffsOf(string title, string design, Named<Keyed<LoopMeasure, Score>> means, Unit unit)
    {
        return new(
            title,
            $"{design} {Definitions} Bars are two Monte Carlo errors each way.",
            new Chart(means.Values.All(procedure => procedure.Count == 0) ? [] :
            [
                Against("Risk max", LoopMeasure.RiskMax, "%", 100),
                Against("Catch variability", LoopMeasure.CatchVariability, "%", 100),
                Against("Mean SSB", LoopMeasure.MeanSsb, unit.Name, unit.Factor),
                Against("Years in the green quadrant", LoopMeasure.KobeGreen, "%", 100),
            ]));

        Panel Against(string name, LoopMeasure measure, string axis, double factor)
        {
            var panel = new Panel(name, Scale.FromZero(unit.Label("Mean catch")), Scale.FromZero(axis));
            foreach ((int i, (string procedure, Keyed<LoopMeasure, Score> of)) in means.Index())
            {
                if ((of.Find(LoopMeasure.MeanCatch), of.Find(measure)) is not ({ } across, { } up)) continue;
                (double x, double y, double dx, double dy) =
                    (across.Mean * unit.Factor, up.Mean * factor, 2 * across.Se * unit.Factor, 2 * up.Se * factor);
                var bar = new Pen(Palette.Category(i).Colour, Width: 1);
                panel.Line([x - dx, x + dx], [y, y], bar).Line([x, x], [Math.Max(0, y - dy), y + dy], bar)
                    .Points([x], [y], bar.Colour, radius: 3.5).Label(x, y, procedure);
            }

            return panel;
        }
    }

    /// <summary>Pooled scenarios have the same units, which those of the scenarios without a loop need not be.</summary>
    public static Unit PooledUnit(StudyView study) =>
        Array.Find(study.Details, scenario => scenario.Results.Advice is { ClosedLoop: not null, Projection.Weight: > 0 })?.UnitOf(
            Dimension.Biomass)
        ?? new Unit("data units", 1);

    private static string Pooling(StudyView study)
    {
        PooledLoop pool = study.Pools.PooledClosedLoop!;
        bool isWhole = pool.Procedures.Values.All(procedure => procedure.Measures.Values.All(score => score.WeightUsed > 1 - 1e-9));
        return $"The weighted mean over {pool.Scenarios:N0} operating scenarios, each against its own reference points."
            + (isWhole ? "" : " Some scenarios lack some measures: results.json gives the weight that each one rests on.")
            + ProjectionParts.Unlike(pool.Unlike);
    }

    private static string Design(ScenarioView scenario)
    {
        ClosedLoop loop = scenario.ClosedLoop;
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return $"The true stock in {Say.Span(loop.FirstPolicyYear, loop.Years[^1])}, "
            + (loop.Replicates > 0 ? $"over {loop.Replicates:N0} replicates. " : "on one path without random error. ")
            + $"The risk level is {Say.Number(loop.RiskLevel * unit.Factor)} {unit.Name}.";
    }
}
