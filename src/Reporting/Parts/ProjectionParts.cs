using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;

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
        Node projection = study.Lead["projection"];
        if (!projection["policies"].Members().Any())
        {
            string why = lead.Converged ? "the scenario has no projection" : "the fit did not converge";
            return new Prose("Risk table", $"There is no risk table, because {why}.{LargestCatch(lead)}");
        }

        int[] shown = Shown(projection);
        return new Table(
            $"Probability (%) that SSB is above that of {lead.LastCatchYear}, {lead.Name}",
            $"{Simulation(projection)}{(lead.IsCorrected ? " Values are bias-corrected." : "")}{LargestCatch(lead)}",
            ["Policy", .. Years(projection, shown)],
            [
                .. projection["policies"].Members()
                    .Select(policy => (Entry[])[policy.Name, .. Percents(policy.Value["probability_above_latest_ssb"], shown)]),
            ]);
    }

    public static Table Probabilities(ScenarioView scenario)
    {
        Node projection = scenario["projection"];
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        int[] shown = Shown(projection);
        return new(
            "Probability (%) that SSB is above a level",
            $"{Simulation(projection)} {StatusTables.Values(projection)} "
            + "A dash marks a level that does not exist, or a policy that failed.",
            ["Policy", "Level", unit.Label("SSB"), .. Years(projection, shown)],
            [.. projection["levels"].Members().SelectMany(level => projection["policies"].Members().Select(policy => (Entry[])
            [
                policy.Name, LevelName(level.Name), level.Value.Number * unit.Factor,
                .. Percents(policy.Value["probability_above"][level.Name]["probability"], shown),
            ]))]);
    }

    public static Table Pooled(StudyView study)
    {
        Node pool = study.Study["pooled"];
        int[] shown = Shown(pool);
        string[] leftOut = [.. pool["left_out"].Items().Select(name => name.Text ?? "")];
        return new(
            "Probability (%) that SSB is above a level, pooled over scenarios",
            $"The weighted mean over {pool["scenarios"].Number:N0} scenarios, each against its own level. Weight is the share of the "
            + $"study's weight that has the policy and the level. {StatusTables.Values(pool)}{Cut(pool)}"
            + (leftOut.Length > 0 ? $" Some or all policies are missing for {Say.List(leftOut)}." : "") + Unlike(pool),
            ["Policy", "Level", "Weight (%)", .. Years(pool, shown)],
            [
                .. pool["policies"].Members()
                    .SelectMany(policy => policy.Value["probability_above"].Members(), (policy, level) => (policy, level))
                    .GroupBy(row => row.level.Name).SelectMany(rows => rows).Select(row => (Entry[])
                    [
                        row.policy.Name,
                        LevelName(row.level.Name),
                        Entry.Percent(row.level.Value["weight_used"].Number) with { Tone = null },
                        .. Percents(row.level.Value["probability"], shown),
                    ]),
            ]);
    }

    /// <summary>The sentence of a pooled table on names that mean several things.</summary>
    public static string Unlike(Node pool) => pool["unlike"].Items().Select(name => name.Text ?? "").ToArray() is [_, ..] names
        ? $" The scenarios do not all mean the same by {Say.List(names)}. Only equals are pooled, so each meaning has its own row."
        : "";

    public static Table Policies(ScenarioView scenario)
    {
        Node projection = scenario["projection"];
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        double[] years = projection["years"].Numbers();
        int first = Array.IndexOf(years, projection["first_policy_year"].Number), last = years.Length - 1;
        return new(
            "Policies",
            $"Catch is the mean over {Say.Span(years[first], years[last])} and over replicates, and SSB is that of {years[last]}. Amounts "
            + "in a rule are in the data's units. Not taken is the largest yearly share of replicates in which the catch could not be "
            + $"taken.{LargestCatch(scenario)}",
            ["Policy", "Rule", unit.Label("Mean catch"), unit.Label("Median SSB"), "5%", "95%", "Not taken (%)"],
            [.. projection["policies"].Members().Select(policy => new Entry[]
            {
                policy.Name,
                policy.Value["failure"].Text is { } failure
                    ? new Entry($"Not projected. {failure}", Tone: Entry.Warn)
                    : policy.Value["description"].Text,
                policy.Value["catch"]["mean"].Numbers(unit.Factor).Skip(first).DefaultIfEmpty(double.NaN).Average(),
                policy.Value["ssb"]["median"][last].Number * unit.Factor, policy.Value["ssb"]["p05"][last].Number * unit.Factor,
                policy.Value["ssb"]["p95"][last].Number * unit.Factor,
                Entry.Percent(policy.Value["catch_not_taken"].Numbers().Max(share => (double?)share) ?? double.NaN) with { Tone = null },
            })]);
    }

    /// <summary>A panel for each policy, all on one scale.</summary>
    public static Figure Fans(ScenarioView scenario, Quantity quantity)
    {
        Node projection = scenario["projection"];
        double factor = scenario.UnitOf(quantity.Dimension).Factor;
        Range past = Math.Max(0, scenario.Last + 1 - PastYears)..(scenario.Last + 1);
        double[] pastYears = scenario.Years[past];
        double[] history = scenario.Advised(quantity)[past];
        double[] years = [pastYears[^1], .. projection["years"].Numbers()];
        (Member Policy, Pen Pen)[] policies = Projected(projection);

        // Where a catch cannot be taken, F runs into the thousands, and would flatten every other panel.
        double highest = Highest(_ => true), attainable = Highest(policy => policy["catch_not_taken"].Numbers().Max() == 0);
        double ceiling = quantity == Quantity.MeanF ? 2.5 * attainable : double.PositiveInfinity;
        Scale shared = scenario.Axis(quantity) with { Includes = [0, highest], Ceiling = ceiling };
        return new(
            $"Projected {(quantity == Quantity.Ssb ? quantity.Name : Say.Lower(quantity.Name))}",
            "Black is the assessment. The coloured line is the mean, the dotted one the median, and the shading runs from the 5th to the "
            + $"95th percentile. {Simulation(projection, withErrors: false)} All policies meet the same random numbers."
            + (highest > ceiling ? " The scale cuts off the F of replicates that cannot take their catch." : ""),
            new Chart([.. policies.Select(p => new Panel(p.Policy.Name, Scale.Years, shared)
                .Band(years, Path(p.Policy, "p05"), Path(p.Policy, "p95"), p.Pen.Colour)
                .Line(years, Path(p.Policy, "median"), new Pen(Palette.Ink, OxyPlot.LineStyle.Dot, 1))
                .Line(years, Path(p.Policy, "mean"), p.Pen.Colour)
                .Line(pastYears, history, Palette.Ink))])
            { RowHeight = 185 });

        double[] Path(Member policy, string part) => [history[^1], .. policy.Value[quantity.Key][part].Numbers(factor)];

        double Highest(Func<Node, bool> counts) => policies.Where(p => counts(p.Policy.Value))
            .SelectMany(p => Path(p.Policy, "p95").Concat(Path(p.Policy, "mean"))).Concat(history).Max();
    }

    public static Figure Sexes(ScenarioView scenario)
    {
        double[] years = scenario["projection"]["years"].Numbers();
        Unit unit = scenario.UnitOf(Dimension.Numbers);
        (string Key, string Name, Pen Pen)[] sexes =
            [("female_numbers", "females", Palette.Vermilion), ("male_numbers", "males", new(Palette.Blue, OxyPlot.LineStyle.Dash))];
        return new(
            "Projected numbers by sex",
            "All ages at the start of the year. The line is the mean, and the shading runs from the 5th to the 95th percentile.",
            new Chart(
                [
                    .. scenario["projection"]["policies"].Members().Where(policy => policy.Value[sexes[0].Key].Exists).Select(policy =>
                        sexes.Aggregate(new Panel(policy.Name, Scale.Years, Scale.FromZero(unit.Name)), (panel, sex) => panel
                            .Band(years, Part(policy, sex.Key, "p05"), Part(policy, sex.Key, "p95"), sex.Pen.Colour)
                            .Line(years, Part(policy, sex.Key, "mean"), sex.Pen))),
                ],
                [.. sexes.Select(sex => new Key(sex.Name, sex.Pen))])
            { RowHeight = 185 });

        double[] Part(Member policy, string sex, string part) => policy.Value[sex][part].Numbers(unit.Factor);
    }

    public static Figure? Comparison(ScenarioView scenario)
    {
        Node projection = scenario["projection"];
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        (Member Policy, Pen Pen)[] policies = Projected(projection);
        return policies.Length == 0 ? null : new(
            "Policies compared",
            $"{Simulation(projection, withErrors: false)} The dashed line is the SSB of {scenario.LastCatchYear}. {Assumptions(scenario)}",
            new Chart(
                [
                    Plot("Mean catch", Scale.FromZero(unit.Name), of => of["catch"]["mean"].Numbers(unit.Factor)),
                    Plot("Mean SSB", Scale.FromZero(unit.Name), of => of["ssb"]["mean"].Numbers(unit.Factor)).Level(Latest()),
                    Plot("5th percentile of SSB", Scale.FromZero(unit.Name), of => of["ssb"]["p05"].Numbers(unit.Factor)).Level(Latest()),
                    Plot(
                        $"SSB above that of {scenario.LastCatchYear}",
                        new("probability (%)") { Includes = [0, 100] },
                        of => of["probability_above_latest_ssb"].Numbers(100)),
                ],
                [.. policies.Select(p => new Key(p.Policy.Name, p.Pen))]));

        double Latest() => projection["levels"][LatestSsb].Number * unit.Factor;

        Panel Plot(string title, Scale scale, Func<Node, double[]> seriesOf)
        {
            var panel = new Panel(title, Scale.Years, scale);
            double[] years = projection["years"].Numbers();
            foreach ((Member policy, Pen pen) in policies) panel.Line(years, seriesOf(policy.Value), pen);
            return panel;
        }
    }

    private static (Member, Pen)[] Projected(Node projection) =>
        [.. projection["policies"].Members().Select((policy, i) => (policy, Palette.Category(i))).Where(p => p.policy.Value["ssb"].Exists)];

    private static string LevelName(string key) => key switch { LatestSsb => "latest SSB", "ssb_msy" => "SSBmsy", _ => key };

    private static string Simulation(Node projection, bool withErrors = true)
    {
        double replicates = projection["replicates"].Number;
        return $"Policies start in {projection["first_policy_year"].Number}"
            + (projection["first_policy_year"].Number > projection["years"][0].Number ? ", after current F. " : ". ")
            + (replicates == 0 ? "There is one path, without random error." : $"There are {replicates:N0} replicates"
                + (withErrors ? $", so the Monte Carlo standard error is at most {50 / Math.Sqrt(replicates):0.0#} points." : "."))
            + (withErrors ? Cut(projection) : "");
    }

    private static string Assumptions(ScenarioView scenario)
    {
        Node assumed = scenario["projection"]["assumptions"];
        string biology = assumed["biology"].Text switch
        {
            "mean" => "are the means of",
            "resampled" => "are drawn from",
            _ => "move from their last values toward what abundance gave in",
        };
        return $"Projections start from the {assumed["starting_states"].Text?.Replace('-', ' ')}. Current F is the mean of "
            + $"{Say.Span(scenario["current"]["f_years"])}, and future weight and maturity "
            + (scenario.IsImported ? "are those of the report's forecast. " : $"{biology} {Say.Span(assumed["biology_years"])}. ")
            + $"Recruitment errors are {assumed["recruitment_error"].Text}, and {(assumed["mean_corrected"].Flag ? "" : "not ")}"
            + "mean-corrected.";
    }

    private static string LargestCatch(ScenarioView scenario)
    {
        Node largest = scenario["projection"]["largest_catch"];
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return !largest.Exists ? ""
            : largest["failure"].Text is { } failure ? $" No largest constant catch was found. {failure}"
            : $" The largest constant catch with at most a {100 * largest["risk_limit"].Number:0.##}% risk of SSB at or below "
              + $"{Say.Number(largest["level"].Number * unit.Factor)} {unit.Name}, in each year of {Say.Span(largest["years"])}, is "
              + $"{largest["catch"].Number * unit.Factor:#,0.######} {unit.Name}.";
    }

    /// <summary>A long projection shows its first years, and then a few up to its last.</summary>
    private static int[] Shown(Node table)
    {
        const int early = 8, late = MostYears - early;
        int count = table["years"].Numbers().Length;
        return count <= MostYears
            ? [.. Enumerable.Range(0, count)]
            : [.. Enumerable.Range(0, early), .. Enumerable.Range(1, late).Select(i => early - 1 + (count - early) * i / late)];
    }

    private static string Cut(Node table) =>
        table["years"].Numbers().Length > MostYears ? " Years that are not shown are in results.json." : "";

    private static IEnumerable<string> Years(Node table, int[] shown) => shown.Select(y => $"{table["years"][y].Number}");

    private static IEnumerable<Entry> Percents(Node shares, int[] shown) => shown.Select(y => Entry.Percent(shares[y].Number));
}
