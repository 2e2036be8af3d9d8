using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The closed loop: its measures, their trade-offs, and the trajectories behind them.</summary>
internal static class StrategyParts
{
    private const string Definitions =
        "Risk is the share of years with SSB below the risk level, and risk ever the share of replicates in which that happens at all. "
        + "Variability is Σ |change in catch| / Σ catch. Green is the share of years with SSB at or above SSBmsy and F at or below Fmsy, "
        + "and red the share with neither. Each replicate has its own true reference points, under the future's biology.";

    private static readonly (string Key, string Name)[] Shares =
    [
        ("risk", "Risk"), ("risk_ever", "Risk ever"), ("catch_variability", "Variability"), ("years_closed", "Years closed"),
        ("kobe_green", "Green"), ("kobe_red", "Red"), ("catch_not_taken", "Not taken"),
    ];

    public static Table Procedures(ScenarioView scenario) => new(
        "Management procedures",
        "Amounts are in the data's units. A procedure that assesses the stock estimates the points that it names anew each time.",
        ["Procedure", "Rule", "Assessments", "Failed"],
        [.. scenario["closed_loop"]["procedures"].Members().Select(p => new Entry[]
        {
            p.Name,
            p.Value["failure"].Text is { } failure ? new Entry($"Not run. {failure}", Tone: Entry.Warn) : p.Value["description"].Text,
            Entry.Fixed(p.Value["assessments"].Number, 0),
            Entry.Fixed(
                p.Value["failed_assessments"].Number, 0) with { Tone = p.Value["failed_assessments"].Number > 0 ? Entry.Warn : null },
        })]);

    public static Table Measures(ScenarioView scenario) =>
        MeasuresOf("Performance in the closed loop", Design(scenario), scenario["closed_loop"], scenario.UnitOf(Dimension.Biomass));

    public static Figure TradeOffs(ScenarioView scenario) =>
        TradeOffsOf("Trade-offs", Design(scenario), scenario["closed_loop"], scenario.UnitOf(Dimension.Biomass));

    public static Table PooledMeasures(StudyView study) =>
        MeasuresOf(
            "Performance in the closed loop, pooled over scenarios", Pooling(study), study.Study["pooled_closed_loop"], PooledUnit(study));

    public static Figure PooledTradeOffs(StudyView study) =>
        TradeOffsOf("Trade-offs, pooled over scenarios", Pooling(study), study.Study["pooled_closed_loop"], PooledUnit(study));

    /// <summary>A panel for each procedure, all on one scale.</summary>
    public static Figure Trajectories(ScenarioView scenario, Quantity quantity)
    {
        double factor = scenario.UnitOf(quantity.Dimension).Factor;
        Panel[] panels = Fans(scenario, quantity.Key, factor, scenario.Axis(quantity));
        bool isSsb = quantity == Quantity.Ssb;
        return new(
            $"True {(isSsb ? quantity.Name : Say.Lower(quantity.Name))} in the closed loop",
            $"The line is the median, and the shading runs from the 5th to the 95th "
                + $"percentile.{(isSsb ? " The dashed line is the risk level." : "")}",
            new Chart(
                [
                    .. panels.Select(
                        panel => isSsb ? panel.Level(scenario["closed_loop"]["risk_level"].Number * factor) : panel)])
            { RowHeight = 185 });
    }

    public static Figure AssessmentError(ScenarioView scenario) => new(
        "Error in the SSB on which the catch is set",
        "The SSB that the assessment and its forecast expect, over the true one, less 1: the median and the 5th to 95th percentile. "
        + "Failed assessments are left out.",
        new Chart(
            [.. Fans(scenario, "ssb_error", 100, "relative error (%)", p => p["assessments"].Number > 0).Select(panel => panel.Level(0))])
        { RowHeight = 185 });

    private static Panel[] Fans(ScenarioView scenario, string key, double factor, Scale scale, Func<Node, bool>? isShown = null)
    {
        double[] years = scenario["closed_loop"]["years"].Numbers();
        (Member Procedure, Pen Pen)[] shown = [.. Run(scenario["closed_loop"]).Where(p => isShown?.Invoke(p.Item1.Value) ?? true)];
        IEnumerable<double> ends = shown.SelectMany(p => Part(p.Procedure, "p05").Concat(Part(p.Procedure, "p95")));
        scale = scale with { Includes = [0, .. ends.Where(double.IsFinite)] };
        return [.. shown.Select(p => new Panel(p.Procedure.Name, Scale.Years, scale)
            .Band(years, Part(p.Procedure, "p05"), Part(p.Procedure, "p95"), p.Pen.Colour)
            .Line(years, Part(p.Procedure, "median"), p.Pen.Colour))];

        double[] Part(Member procedure, string part) => procedure.Value[key][part].Numbers(factor);
    }

    private static Table MeasuresOf(string title, string design, Node loop, Unit unit) => new(
        title,
        $"{design} {Definitions} Monte Carlo errors are in results.json.",
        ["Procedure", unit.Label("Mean catch"), unit.Label("Mean SSB"), .. Shares.Select(share => $"{share.Name} (%)")],
        [.. loop["procedures"].Members().Select(p => (Entry[])
        [
            p.Name, Mean(p, "mean_catch") * unit.Factor, Mean(p, "mean_ssb") * unit.Factor,
            .. Shares.Select(share => Entry.Fixed(100 * Mean(p, share.Key), 1)),
        ])]);

    private static Figure TradeOffsOf(string title, string design, Node loop, Unit unit)
    {
        (Member Procedure, Pen Pen)[] run = Run(loop);
        return new(
            title,
            $"{design} {Definitions}",
            new Chart(run.Length == 0 ? [] :
            [
                Against("Risk", "risk", "%", 100), Against("Catch variability", "catch_variability", "%", 100),
                Against("Mean SSB", "mean_ssb", unit.Name, unit.Factor), Against("Years in the green quadrant", "kobe_green", "%", 100),
            ]));

        Panel Against(string name, string key, string axis, double factor)
        {
            var panel = new Panel(name, Scale.FromZero(unit.Label("Mean catch")), Scale.FromZero(axis));
            foreach ((Member procedure, Pen pen) in run.Where(p => double.IsFinite(Mean(p.Procedure, key))))
            {
                double x = Mean(procedure, "mean_catch") * unit.Factor;
                double y = Mean(procedure, key) * factor;
                panel.Points([x], [y], pen.Colour, radius: 4).Label(x, y, procedure.Name);
            }

            return panel;
        }
    }

    private static (Member, Pen)[] Run(Node loop) =>
        [
            .. loop["procedures"].Members().Select((p, i) => (p, Palette.Category(i)))
            .Where(run => double.IsFinite(Mean(run.p, "mean_catch"))),
        ];

    private static double Mean(Member procedure, string measure) => procedure.Value["measures"][measure]["mean"].Number;

    /// <summary>Pooled scenarios have the same units, which those of the scenarios without a loop need not be.</summary>
    private static Unit PooledUnit(StudyView study) =>
        Array.Find(study.Details, scenario => scenario.Scenario is { ClosedLoop: not null, Advice.Weight: > 0 })?.UnitOf(Dimension.Biomass)
        ?? new Unit("data units", 1);

    private static string Pooling(StudyView study)
    {
        Node pool = study.Study["pooled_closed_loop"];
        bool isWhole =
            pool["procedures"].Members().All(p => p.Value["measures"].Members().All(m => m.Value["weight_used"].Number > 1 - 1e-9));
        return $"The weighted mean over {pool["scenarios"].Number:N0} operating scenarios, each against its own reference points."
            + (isWhole ? "" : " Some scenarios lack some measures: results.json gives the weight that each one rests on.")
            + ProjectionParts.Unlike(pool);
    }

    private static string Design(ScenarioView scenario)
    {
        Node loop = scenario["closed_loop"];
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return $"The true stock in {Say.Span(loop["first_policy_year"].Number, loop["years"].Numbers()[^1])}, "
            + (loop["replicates"].Number > 0 ? $"over {loop["replicates"].Number:N0} replicates. " : "on one path without random error. ")
            + $"The risk level is {Say.Number(loop["risk_level"].Number * unit.Factor)} {unit.Name}.";
    }
}
