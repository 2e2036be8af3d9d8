using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The tables of reference points and of stock status.</summary>
internal static class StatusTables
{
    private const string Equilibria = "MSY and unfished values are equilibria without any error, under the stock-recruit curve. SPR is "
        + "SSB per recruit, and %SPR its share of the unfished SPR0. A dash marks a reference point that does not exist.";

    private static readonly Quantity[] Columns =
        [
            Quantity.Ssb, Quantity.Biomass, Quantity.Recruitment, Quantity.MeanF, Quantity.Exploitation,
            new("spr0", "SPR0", Dimension.Weight), new("numbers", "Total numbers", Dimension.Numbers),
        ];

    private static readonly (string Key, string Name)[] Quartiles =
        [("min", "minimum"), ("p25", "25th percentile"), ("median", "median"), ("p75", "75th percentile"), ("max", "maximum")];

    private static readonly Quantity[] Performance =
    [
        .. Quantity.All, new("catch_weighted_f", "Catch-weighted F", Dimension.Rate), Ratio("current_percent_spr", "Current %SPR"),
        Ratio("last_3_ssb_over_median", "Mean SSB of the last 3 years / median SSB"), Ratio("ssb_msy_over_ssb0", "SSBmsy / SSB0"),
        Ratio("percent_spr_msy", "%SPR at MSY"), Ratio("exploitation_msy", "MSY / Bmsy"), Ratio("biomass_over_biomass_msy", "B / Bmsy"),
        Ratio("ssb_over_ssb_msy", "SSB / SSBmsy"), Ratio("ssb_msy_over_highest_ssb", "SSBmsy / highest SSB"),
        Ratio("current_f_over_fmsy", "Current F / Fmsy"),
    ];

    /// <summary>What "current" means, and which values the advice rests on.</summary>
    public static string Basis(ScenarioView scenario) =>
        $"Current F at age is the mean of {Say.Span(scenario["current"]["f_years"])}, and current weight, maturity and M are the means "
        + $"of {(scenario.IsImported ? "the report's benchmark" : Say.Span(scenario["current"]["biology_years"]))}. "
        + (scenario.IsImported ? "So is the pattern of F behind the reference points. " : "") + Values(scenario["current"]);

    public static string Values(Node of) => of["values"].Text switch
    {
        "estimates" => "Values are not bias-corrected.",
        "bias-corrected" => "Values are bias-corrected.",
        _ => "Some scenarios' values are bias-corrected.",
    };

    public static Table Status(ScenarioView scenario)
    {
        string current = Say.Span(scenario["current"]["f_years"]);
        string recent = Say.Span(scenario["current"]["biology_years"]);
        return new(
            "Stock status",
            $"Historical values are over {Say.Span(scenario.Years[0], scenario.LastCatchYear)}, and recent ones over {recent}. The rows of "
            + $"ratios have no unit. SPR0 is the SSB per recruit without fishing, under each year's biology. {Values(scenario["status"])}",
            ["Value", .. Columns.Select(scenario.Label)],
            [
                Row($"Latest, {scenario.LastCatchYear}", of => of["latest"]),
                Row($"Current, mean of {current}", of => of["current"]),
                .. Period("historical"),
                .. Period("recent"),
            ]);

        Entry[][] Period(string period) =>
        [
            .. Quartiles.Select(q => Row($"{Say.Sentence(period)} {q.Name}", of => of[period][q.Key])),
            .. Quartiles.Select(q => Row($"Current / {period} {q.Name}", of => of[$"current_over_{period}"][q.Key], isRatio: true)),
        ];

        Entry[] Row(string name, Func<Node, Node> valueOf, bool isRatio = false) =>
            [
                name,
                .. Columns.Select(
                    q => (Entry)(valueOf(scenario["status"][q.Key]).Number * (isRatio ? 1 : scenario.UnitOf(q.Dimension).Factor))),
            ];
    }

    public static Table ReferencePoints(ScenarioView scenario)
    {
        Node points = scenario["reference_points"];
        Member[] windows = [.. points["windows"].Members()];
        return Sets(
            "Reference points",
            $"{Basis(scenario)} {Equilibria}"
            + string.Concat(
                windows.Select(
                    w => $" Window {w.Name} has the F of {Say.Span(w.Value["f_years"])} and the biology of "
                        + $"{Say.Span(w.Value["biology_years"])}."))
            + (points["stochastic"].Exists ? " Stochastic values are long-run means under process error." : ""),
            [
                (scenario, new("Current", points)),
                .. points["stochastic"].Exists
                    ? [(scenario, new("Stochastic", points["stochastic"]))]
                    : Array.Empty<(ScenarioView, Member)>(),
                .. windows.Select(window => (scenario, window)),
            ]);
    }

    public static Table? Decades(ScenarioView scenario) => scenario.IsImported ? null : Sets(
        "Reference points by decade",
        "Each column has its decade's mean weight, maturity and M, and current F.",
        [.. scenario["reference_points"]["by_decade"].Members().Select(decade => (scenario, decade))]);

    public static Table? ReferencePoints(StudyView study) => study.Advised.Length < 2 ? null : Sets(
        "Reference points by scenario",
        $"Each is under its scenario's own current F and biology. {Values(study)} {Equilibria}",
        [.. study.Advised.Select(scenario => (scenario, new Member(scenario.Name, scenario["reference_points"])))]);

    public static Table Measures(StudyView study)
    {
        ScenarioView[] scenarios = study.Advised;
        return new(
            "Performance measures",
            $"Catch-weighted F is F at age weighted by the predicted catch in weight. B is total biomass. {Values(study)}",
            ["Measure", "Year", .. scenarios.Select(scenario => scenario.Name)],
            [
                .. scenarios.SelectMany(scenario => scenario["status"]["performance"].Items())
                    .GroupBy(measure => measure["measure"].Text!, measure => measure["year"].Number)
                    .SelectMany(
                        years => years.Distinct().Order()
                            .Select(year => Row(Array.Find(Performance, q => q.Key == years.Key) ?? Ratio(years.Key, years.Key), year))),
            ]);

        Entry[] Row(Quantity quantity, double year) =>
        [
            study.Lead.Label(quantity),
            double.IsNaN(year) ? "" : Entry.Year(year),
            .. scenarios.Select(scenario => (Entry)(scenario.UnitOf(quantity.Dimension).Factor * (scenario["status"]["performance"].Items()
                .FirstOrDefault(m => m["measure"].Text == quantity.Key && m["year"].Number.Equals(year)) ?? Node.None)["value"].Number)),
        ];
    }

    public static Table Curves(ScenarioView scenario)
    {
        Node chosen = scenario["stock_recruit"];
        bool isModels = chosen["source"].Text == "model";
        return new(
            "Stock-recruit curves",
            (scenario.IsImported ? "" : $"Curves are fitted after the assessment to the recruits of {Say.Span(chosen["fitted_years"])}, "
                + "and their AICs compare only with one another. ")
            + "α and β are in the data's units. The SD is of log recruits, less what carries over from the year before.",
            ["Curve", "Fitted", "Used for advice", "α", "β", "SD", "Autocorrelation", "AIC", "AICc", "BIC"],
            [
                .. isModels ? [Row(chosen["curve"].Text, "within the model", isUsed: true, chosen)] : Array.Empty<Entry[]>(),
                .. chosen["fits"].Members()
                    .Select(fit => Row(fit.Name, "afterwards", !isModels && fit.Name == chosen["curve"].Text, fit.Value)),
            ]);

        static Entry[] Row(string? curve, string when, bool isUsed, Node fit) =>
        [
            RecruitFigures.CurveName(curve), when, isUsed ? "yes" : "", fit["alpha"].Number, fit["beta"].Number, fit["sd"].Number,
            fit["autocorrelation"].Number,
            Entry.Fixed(fit["aic"].Number, 2),
            Entry.Fixed(fit["aicc"].Number, 2),
            Entry.Fixed(fit["bic"].Number, 2),
        ];
    }

    public static Table AdviceRetrospective(ScenarioView scenario)
    {
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new Table(
            "Retrospective of the advice",
            "The advice that the data up to each year would have given, with the windows of years moved back as far. Nothing is taken "
            + "from the full fit. The largest catch is the constant one that keeps the study's risk within its limit.",
            [
                "Last catch", unit.Label("Latest SSB"), "Current %SPR", "Fmsy / current F", unit.Label("SSBmsy"), unit.Label("MSY"),
                unit.Label("Largest catch"), "Note",
            ],
            [.. scenario["advice_retrospective"]["peels"].Items().Select(peel => new Entry[]
            {
                Entry.Year(peel["last_catch_year"].Number), peel["latest_ssb"].Number * unit.Factor,
                peel["reference_points"]["current_percent_spr"].Number, peel["reference_points"]["fmsy"].Number,
                peel["reference_points"]["ssb_msy"].Number * unit.Factor, peel["reference_points"]["msy"].Number * unit.Factor,
                peel["largest_catch"]["catch"].Number * unit.Factor, peel["failure"].Text ?? peel["largest_catch"]["failure"].Text,
            })]).WithoutEmptyColumns();
    }

    private static string Values(StudyView study) => study.Advised.Where(s => s.IsCorrected).Select(s => s.Name).ToArray() is [_, ..] names
        ? $"Values are bias-corrected for {Say.List(names, most: names.Length)}."
        : "Values are not bias-corrected.";

    private static Quantity Ratio(string key, string name) => new(key, name, Dimension.None);

    private static Table Sets(string title, string caption, (ScenarioView Of, Member Set)[] columns) => new(
        title,
        caption,
        ["Reference point", .. columns.Select(column => column.Set.Name)],
        [.. ReferencePoint.Of(columns.Select(column => column.Set.Value)).Select(point => (Entry[])
        [
            columns[0].Of.UnitOf(point.Dimension).Label(point.Name),
            .. columns.Select(column => point.In(column.Set.Value) is { IsAbsent: false } value
                ? (Entry)(value.Number * column.Of.UnitOf(point.Dimension).Factor)
                : ""),
        ])]);
}
