using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The projections and their tables of probabilities.</summary>
internal static class ProjectionParts
{
    private const string LatestSsb = "latest_ssb";
    private const int PastYears = 12, MostYears = 12;

    /// <summary>The table of the first screen.</summary>
    public static Exhibit Risk(StudyView study)
    {
        ScenarioView lead = study.Lead;
        if (lead.Results.Advice?.Projection is not { Policies.Count: > 0 } projection)
        {
            string why = lead.Converged ? "the scenario has no projection" : "the fit did not converge";
            return new Prose("Risk table", $"There is no risk table, because {why}.{LargestCatch(lead, lead.Results.Advice?.Projection)}");
        }

        return RiskOf(lead, projection, lead.Name);
    }

    public static Table? FullRisk(StudyView study) =>
        study.Lead.Results.Advice?.FullProjection is { } full ? RiskOf(study.Lead, full, "with full uncertainty") : null;

    /// <summary>How far the first screen's table can be trusted.</summary>
    public static Bullets? RiskNotes(StudyView study)
    {
        Advice? advice = study.Lead.Results.Advice;
        string choice = advice?.FullProjection is null ? "" : " The second table has them.";
        Bullet?[] notes =
        [
            advice?.Projection is { LeavesOut: [_, ..] errors }
                ? new("The study's table leaves out", $"{Say.List(errors, most: 9)}.{choice}")
                : null,
            BacktestParts.Verdict(study.Lead),
        ];
        return notes.All(note => note is null) ? null : new("How sure the risks are", [.. notes.OfType<Bullet>()]);
    }

    public static Table Probabilities(ScenarioView scenario)
    {
        Projection projection = scenario.Projection;
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        int[] shown = Shown(projection.Years);
        return new(
            "Probability (%) that SSB is above a level",
            $"{Simulation(projection)} {StatusTables.Values(projection.Values)} "
            + "A dash marks a level that does not exist, or a policy that failed.",
            ["Policy", "Level", unit.Label("SSB"), .. Years(projection.Years, shown)],
            [.. projection.Levels.SelectMany(level => projection.Policies.Select(policy => (Entry[])
            [
                policy.Key, LevelName(level.Key), level.Value * unit.Factor,
                .. Percents(policy.Value.Outcome?.ProbabilityAbove.Find(level.Key)?.Probability, shown),
            ]))]);
    }

    public static Table? Pooled(PooledProjection? pool, string kind)
    {
        if (pool is null) return null;
        int[] shown = Shown(pool.Years);
        return new(
            $"Probability (%) that SSB is above a level, pooled over scenarios{kind}",
            $"The weighted mean over {pool.Scenarios:N0} scenarios, each against its own level. Weight is the share of the "
            + $"study's weight that has the policy and the level. {StatusTables.Values(pool.Values)}{Cut(pool.Years)}"
            + (pool.LeftOut.Length > 0 ? $" Some or all policies are missing for {Say.List(pool.LeftOut)}." : "") + Unlike(pool.Unlike),
            ["Policy", "Level", "Weight (%)", .. Years(pool.Years, shown)],
            [
                .. pool.Policies
                    .SelectMany(policy => policy.Value.ProbabilityAbove, (policy, level) => (policy, level))
                    .GroupBy(row => row.level.Key).SelectMany(rows => rows).Select(row => (Entry[])
                    [
                        row.policy.Key,
                        LevelName(row.level.Key),
                        Entry.Percent(row.level.Value.WeightUsed) with { Tone = null },
                        .. Percents(row.level.Value.Above.Probability, shown),
                    ]),
            ]);
    }

    public static string LevelName(string key) => key switch { LatestSsb => "latest SSB", "ssb_msy" => "SSBmsy", _ => key };

    /// <summary>The sentence of a pooled table on names that mean several things.</summary>
    public static string Unlike(string[] names) => names.Length > 0
        ? $" The scenarios do not all mean the same by {Say.List(names)}. Only equals are pooled, so each meaning has its own row."
        : "";

    public static Table Policies(ScenarioView scenario)
    {
        Projection projection = scenario.Projection;
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        double[] years = projection.Years;
        int first = Array.IndexOf(years, projection.FirstPolicyYear), last = years.Length - 1;
        return new(
            "Policies",
            $"Catch is the mean over {Say.Span(years[first], years[last])} and over replicates, and SSB is that of {years[last]}. Amounts "
            + "in a rule are in the data's units. Not taken is the largest yearly share of replicates in which the catch could not be "
            + $"taken.{LargestCatch(scenario, projection)}",
            ["Policy", "Rule", unit.Label("Mean catch"), unit.Label("Median SSB"), "5%", "95%", "Not taken (%)"],
            [.. projection.Policies.Select(policy => new Entry[]
            {
                policy.Key,
                policy.Value.Failure is { } failure
                    ? new Entry($"Not projected. {failure}", Tone: Entry.Warn)
                    : policy.Value.Description,
                (FanOf(policy.Value, Quantity.Catch)?.Mean).Times(unit.Factor).Skip(first).DefaultIfEmpty(double.NaN).Average(),
                (FanOf(policy.Value, Quantity.Ssb)?.Median).At(last) * unit.Factor,
                (FanOf(policy.Value, Quantity.Ssb)?.P05).At(last) * unit.Factor,
                (FanOf(policy.Value, Quantity.Ssb)?.P95).At(last) * unit.Factor,
                Entry.Percent(policy.Value.Outcome?.CatchNotTaken.Max() ?? double.NaN) with { Tone = null },
            })]);
    }

    /// <summary>A panel for each policy, all on one scale.</summary>
    public static Figure Fans(ScenarioView scenario, Quantity quantity)
    {
        Projection projection = scenario.Projection;
        double factor = scenario.UnitOf(quantity.Dimension).Factor;
        Range past = Math.Max(0, scenario.Last + 1 - PastYears)..(scenario.Last + 1);
        double[] pastYears = scenario.Years[past];
        double[] history = scenario.Advised(quantity)[past];
        double[] years = [pastYears[^1], .. projection.Years];
        Drawn[] policies = Projected(projection);

        // Where a catch cannot be taken, F runs into the thousands, and would flatten every other panel.
        double highest = Highest(_ => true), attainable = Highest(policy => policy.CatchNotTaken.Max() == 0);
        double ceiling = quantity == Quantity.MeanF ? 2.5 * attainable : double.PositiveInfinity;
        Scale shared = scenario.Axis(quantity) with { Includes = [0, highest], Ceiling = ceiling };
        return new(
            $"Projected {(quantity == Quantity.Ssb ? quantity.Name : Say.Lower(quantity.Name))}",
            "Black is the assessment. The coloured line is the mean, the dotted one the median, and the shading runs from the 5th to the "
            + $"95th percentile. {Simulation(projection, withErrors: false)} All policies meet the same random numbers."
            + (highest > ceiling ? " The scale cuts off the F of replicates that cannot take their catch." : ""),
            new Chart([.. policies.Select(p => new Panel(p.Name, Scale.Years, shared)
                .Band(years, Path(p, fan => fan.P05), Path(p, fan => fan.P95), p.Pen.Colour)
                .Line(years, Path(p, fan => fan.Median), new Pen(Palette.Ink, OxyPlot.LineStyle.Dot, 1))
                .Line(years, Path(p, fan => fan.Mean), p.Pen.Colour)
                .Line(pastYears, history, Palette.Ink))])
            { RowHeight = 185 });

        double[] Path(Drawn policy, Func<Fan, double[]> part) => [history[^1], .. part(policy.Outcome.Fans[quantity]).Times(factor)];

        double Highest(Func<PolicyOutcome, bool> counts) => policies.Where(p => counts(p.Outcome))
            .SelectMany(p => Path(p, fan => fan.P95).Concat(Path(p, fan => fan.Mean))).Concat(history).Max();
    }

    public static Figure Sexes(ScenarioView scenario)
    {
        double[] years = scenario.Projection.Years;
        Unit unit = scenario.UnitOf(Dimension.Numbers);
        (Quantity Key, string Name, Pen Pen)[] sexes =
        [
            (Quantity.FemaleNumbers, "females", Palette.Vermilion),
            (Quantity.MaleNumbers, "males", new(Palette.Blue, OxyPlot.LineStyle.Dash)),
        ];
        return new(
            "Projected numbers by sex",
            "All ages at the start of the year. The line is the mean, and the shading runs from the 5th to the 95th percentile.",
            new Chart(
                [
                    .. Projected(scenario.Projection).Where(policy => policy.Outcome.Fans.ContainsKey(sexes[0].Key)).Select(policy =>
                        sexes.Aggregate(new Panel(policy.Name, Scale.Years, Scale.FromZero(unit.Name)), (panel, sex) => panel
                            .Band(
                                years,
                                Part(policy, sex.Key).P05.Times(unit.Factor),
                                Part(policy, sex.Key).P95.Times(unit.Factor),
                                sex.Pen.Colour)
                            .Line(years, Part(policy, sex.Key).Mean.Times(unit.Factor), sex.Pen))),
                ],
                [.. sexes.Select(sex => new Key(sex.Name, sex.Pen))])
            { RowHeight = 185 });

        static Fan Part(Drawn policy, Quantity sex) => policy.Outcome.Fans[sex];
    }

    public static Figure? Comparison(ScenarioView scenario)
    {
        Projection projection = scenario.Projection;
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        Drawn[] policies = Projected(projection);
        return policies.Length == 0 ? null : new(
            "Policies compared",
            $"{Simulation(projection, withErrors: false)} The dashed line is the SSB of {scenario.LastCatchYear}. {Assumptions(scenario)}",
            new Chart(
                [
                    Plot("Mean catch", Scale.FromZero(unit.Name), of => of.Fans[Quantity.Catch].Mean.Times(unit.Factor)),
                    Plot("Mean SSB", Scale.FromZero(unit.Name), of => of.Fans[Quantity.Ssb].Mean.Times(unit.Factor)).Level(Latest()),
                    Plot("5th percentile of SSB", Scale.FromZero(unit.Name), of => of.Fans[Quantity.Ssb].P05.Times(unit.Factor)).Level(
                        Latest()),
                    Plot(
                        $"SSB above that of {scenario.LastCatchYear}",
                        new("probability (%)") { Includes = [0, 100] },
                        of => of.ProbabilityAboveLatestSsb.Times(100)),
                ],
                [.. policies.Select(p => new Key(p.Name, p.Pen))]));

        double Latest() => projection.Levels[LatestSsb] * unit.Factor;

        Panel Plot(string title, Scale scale, Func<PolicyOutcome, double[]> seriesOf)
        {
            var panel = new Panel(title, Scale.Years, scale);
            double[] years = projection.Years;
            foreach (Drawn policy in policies) panel.Line(years, seriesOf(policy.Outcome), policy.Pen);
            return panel;
        }
    }

    private static Table RiskOf(ScenarioView scenario, Projection projection, string subtitle)
    {
        int[] shown = Shown(projection.Years);
        return new Table(
            $"Probability (%) that SSB is above that of {scenario.LastCatchYear}, {subtitle}",
            Simulation(projection)
                + (projection.Uncertainty == "full" ? " Each has its own starting numbers, curve, biology and selectivity."
                    : scenario.IsCorrected ? " Values are bias-corrected."
                    : "")
                + LargestCatch(scenario, projection),
            ["Policy", .. Years(projection.Years, shown)],
            [
                .. projection.Policies
                    .Select(policy => (Entry[])[policy.Key, .. Percents(policy.Value.Outcome?.ProbabilityAboveLatestSsb, shown)]),
            ]);
    }

    private static Drawn[] Projected(Projection projection) =>
    [
        .. from policy in projection.Policies.Index()
           where policy.Item.Value.Outcome is not null
           select new Drawn(policy.Item.Key, policy.Item.Value.Outcome!, Palette.Category(policy.Index)),
    ];

    private static Fan? FanOf(Policy policy, Quantity quantity) => policy.Outcome?.Fans.Find(quantity);

    public static string Simulation(Projection projection, bool withErrors = true)
    {
        int replicates = projection.Replicates;
        return $"Policies start in {projection.FirstPolicyYear}"
            + (projection.FirstPolicyYear > projection.Years[0] ? $", after {Interim(projection)}. " : ". ")
            + (replicates == 0 ? "There is one path, without random error." : $"There are {replicates:N0} replicates"
                + (withErrors ? $", so the Monte Carlo standard error is at most {50 / Math.Sqrt(replicates):0.0#} points." : "."))
            + (withErrors ? Cut(projection.Years) : "");
    }

    private static string Interim(Projection projection) => projection.Assumptions.KnownCatch is not { } known ? "current F"
        : $"the known catch of {Say.List([.. known.Keys])}"
            + (known.Count < projection.FirstPolicyYear - projection.Years[0] ? ", and current F" : "");

    public static string Assumptions(ScenarioView scenario)
    {
        Assumptions assumed = scenario.Projection.Assumptions;
        string biology = assumed.Biology switch
        {
            "mean" => "are the means of",
            "resampled" => "are drawn from",
            "process" => "drift from their last values as they did in",
            "density-process" => "drift from their last values, and follow abundance, as they did in",
            _ => "move from their last values toward what abundance gave in",
        };
        return $"Projections start from the {assumed.StartingStates.Replace('-', ' ')}. Current F is the mean of "
            + $"{Say.Span(scenario.Advice.Current.Window.FYears)}, and future weight and maturity "
            + (scenario.IsImported ? "are those of the report's forecast. " : $"{biology} {Say.Span(assumed.BiologyYears)}. ")
            + $"Recruitment errors are {assumed.RecruitmentError.Replace("backward", "resampled backward")}, "
            + $"and {(assumed.MeanCorrected ? "" : "not ")}"
            + "mean-corrected.";
    }

    private static string LargestCatch(ScenarioView scenario, Projection? projection)
    {
        LargestCatch? largest = projection?.LargestCatch;
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return largest is null ? ""
            : largest.Failure is { } failure ? $" No largest constant catch was found. {failure}"
            : $" The largest constant catch with at most a {100 * largest.RiskLimit:0.##}% risk of SSB at or below "
              + $"{Say.Number(largest.Level * unit.Factor)} {unit.Name}, in each year of {Say.Span(largest.Years)}, is "
              + $"{largest.Catch * unit.Factor:#,0.######} {unit.Name}"
              + (largest.CatchByFleet is { } fleets
                  ? ": " + Say.List(
                      [.. fleets.Where(f => f.Value >= 0).Select(f => $"{Say.Number(f.Value * unit.Factor)} for {f.Key}")],
                      fleets.Count) + "."
                  : ".");
    }

    /// <summary>A long projection shows its first years, and then a few up to its last.</summary>
    private static int[] Shown(double[] years)
    {
        const int early = 8, late = MostYears - early;
        int count = years.Length;
        return count <= MostYears
            ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, early), .. Enumerable.Range(1, late).Select(i => early - 1 + (count - early) * i / late)];
    }

    private static string Cut(double[] years) =>
        years.Length > MostYears ? " Years that are not shown are in results.json." : "";

    private static IEnumerable<string> Years(double[] years, int[] shown) => shown.Select(y => $"{years[y]}");

    private static IEnumerable<Entry> Percents(double[]? shares, int[] shown) => shown.Select(y => Entry.Percent(shares.At(y)));

    /// <summary>A policy that was projected.</summary>
    private sealed record Drawn(string Name, PolicyOutcome Outcome, Pen Pen);
}
