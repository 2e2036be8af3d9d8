using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The tables of reference points and of stock status.</summary>
internal static class StatusTables
{
    private const string Equilibria = "MSY and unfished values are equilibria without any error, under the stock-recruit curve. SPR is "
        + "SSB per recruit, and %SPR its share of the unfished SPR0. MSY / Bmsy is the exploitation rate at MSY. "
        + "A dash marks a reference point that does not exist.";

    private static readonly Quantity[] Columns =
        [
            Quantity.Ssb, Quantity.Biomass, Quantity.Recruitment, Quantity.MeanF, Quantity.Exploitation,
            Quantity.Spr0, Quantity.Numbers,
        ];

    private static readonly (string Name, Func<Quartiles, double> Of)[] Statistics =
    [
        ("minimum", of => of.Min), ("25th percentile", of => of.P25), ("median", of => of.Median), ("75th percentile", of => of.P75),
        ("maximum", of => of.Max),
    ];

    private static readonly MeasureRow[] Performance =
    [
        .. Quantity.All.Select(quantity => new MeasureRow(quantity.Key, quantity.Name, quantity.Dimension)),
        new("catch_weighted_f", "Catch-weighted F", Dimension.Rate), Ratio("current_percent_spr", "Current %SPR"),
        Ratio("last_3_ssb_over_median", "Mean SSB of the last 3 years / median SSB"), Ratio("ssb_msy_over_ssb0", "SSBmsy / SSB0"),
        Ratio("percent_spr_msy", "%SPR at MSY"), Ratio("exploitation_msy", "MSY / Bmsy"), Ratio("biomass_over_biomass_msy", "B / Bmsy"),
        Ratio("ssb_over_ssb_msy", "SSB / SSBmsy"), Ratio("ssb_msy_over_highest_ssb", "SSBmsy / highest SSB"),
        Ratio("current_f_over_fmsy", "Current F / Fmsy"),
    ];

    /// <summary>The last rows of Table E-1 of the 2024 assessment.</summary>
    private static readonly (string Name, Func<object, double?> In)[] Ratios =
    [
        ("SSBmsy / SSB0", set => set is Points<double> of ? of.SsbMsy / of.Ssb0 : null),
        ("MSY / Bmsy", set => (set as Points<double>)?.Msy / (set as Points<double>)?.BiomassMsy
            ?? (set as StochasticMsy)?.Msy / (set as StochasticMsy)?.BiomassMsy),
    ];

    /// <summary>What "current" means, and which values the advice rests on.</summary>
    public static string Basis(ScenarioView scenario) =>
        $"Current F at age is the mean of {Say.Span(scenario.Advice.Current.Window.FYears)}, and current weight, maturity and M are the "
            + "means "
        + $"of {(scenario.IsImported ? "the report's benchmark" : Say.Span(scenario.Advice.Current.Window.BiologyYears))}. "
        + (scenario.IsImported ? "So is the pattern of F behind the reference points. " : "") + Values(scenario.Advice.Current.Values);

    public static string Values(string values) => values switch
    {
        "estimates" => "Values are not bias-corrected.",
        "bias-corrected" => "Values are bias-corrected.",
        _ => "Some scenarios' values are bias-corrected.",
    };

    public static Table Status(ScenarioView scenario)
    {
        string current = Say.Span(scenario.Advice.Current.Window.FYears);
        string recent = Say.Span(scenario.Advice.Current.Window.BiologyYears);
        return new(
            "Stock status",
            $"Historical values are over {Say.Span(scenario.Years[0], scenario.LastCatchYear)}, and recent ones over {recent}. The rows of "
            + "ratios have no unit. SPR0 is the SSB per recruit without fishing, under each year's biology. "
            + $"{Values(scenario.Advice.Status.Values)}",
            ["Value", .. Columns.Select(scenario.Label)],
            [
                Row($"Latest, {scenario.LastCatchYear}", of => of.Latest),
                Row($"Current, mean of {current}", of => of.Current),
                .. Period("historical", of => of.Historical, of => of.CurrentOverHistorical),
                .. Period("recent", of => of.Recent, of => of.CurrentOverRecent),
            ]);

        Entry[][] Period(string period, Func<StatusRow, Quartiles> values, Func<StatusRow, Quartiles> ratios) =>
        [
            .. Statistics.Select(q => Row($"{Say.Sentence(period)} {q.Name}", of => q.Of(values(of)))),
            .. Statistics.Select(q => Row($"Current / {period} {q.Name}", of => q.Of(ratios(of)), isRatio: true)),
        ];

        Entry[] Row(string name, Func<StatusRow, double> valueOf, bool isRatio = false) =>
            [
                name,
                .. Columns.Select(
                    q => (Entry)(valueOf(scenario.Advice.Status.Rows[q]) * (isRatio ? 1 : scenario.UnitOf(q.Dimension).Factor))),
            ];
    }

    public static Table ReferencePoints(ScenarioView scenario)
    {
        ReferencePoints points = scenario.Advice.ReferencePoints;
        return Sets(
            "Reference points",
            $"{Basis(scenario)} {Equilibria}"
            + string.Concat(
                points.Windows.Select(
                    w => $" Window {w.Key} has the F of {Say.Span(w.Value.Window.FYears)} and the biology of "
                        + $"{Say.Span(w.Value.Window.BiologyYears)}."))
            + (points.Stochastic is not null ? " Stochastic values are long-run means under process error." : ""),
            [
                new(scenario, "Current", points.Points),
                .. points.Stochastic is { } msy ? [new(scenario, "Stochastic", msy)] : Array.Empty<SetColumn>(),
                .. points.Windows.Select(window => new SetColumn(scenario, window.Key, window.Value.Points)),
            ]);
    }

    public static Table Intervals(ScenarioView scenario)
    {
        Points<double> points = scenario.Advice.ReferencePoints.Points;
        ReferencePoint[] known = ReferencePoint.Of(points);
        return new(
            "Uncertainty of the reference points",
            "Over the projection's first replicates, each with its own states, current F and stock-recruit curve, under current biology. "
                + "The percentiles are among the replicates in which the point exists.",
            ["Reference point", "Estimate", "5%", "Median", "95%", "Exists (%)"],
            [.. (scenario.Advice.ReferencePoints.Intervals ?? []).Select(interval => Row(interval.Key, interval.Value))]);

        Entry[] Row(string key, PointInterval interval)
        {
            ReferencePoint? point = Array.Find(known, one => one.Key == key);
            Unit unit = scenario.UnitOf(point?.Dimension ?? Dimension.None);
            double? estimate = point?.In(points) ?? scenario.Advice.Status.Performance.LastOrDefault(one => one.Measure == key)?.Value;
            return
            [
                unit.Label(point?.Name ?? Array.Find(Performance, one => one.Key == key)?.Name ?? key),
                .. new[] { estimate, interval.P05, interval.Median, interval.P95 }.Select(value => (Entry)(value * unit.Factor)),
                Entry.Percent(interval.Share) with { Tone = null },
            ];
        }
    }

    public static Table? Decades(ScenarioView scenario) => scenario.IsImported ? null : Sets(
        "Reference points by decade",
        "Each column has its decade's mean weight, maturity and M, and current F.",
        [.. scenario.Advice.ReferencePoints.ByDecade.Select(decade => new SetColumn(scenario, decade.Key, decade.Value.Points))]);

    public static Table? ReferencePoints(StudyView study) => study.Advised.Length < 2 ? null : Sets(
        "Reference points by scenario",
        $"Each is under its scenario's own current F and biology. {Values(study)} {Equilibria}",
        [.. study.Advised.Select(scenario => new SetColumn(scenario, scenario.Name, scenario.Advice.ReferencePoints.Points))]);

    public static Table Measures(StudyView study)
    {
        ScenarioView[] scenarios = study.Advised;
        return new(
            "Performance measures",
            $"Catch-weighted F is F at age weighted by the predicted catch in weight. B is total biomass. {Values(study)}",
            ["Measure", "Year", .. scenarios.Select(scenario => scenario.Name)],
            [
                .. scenarios.SelectMany(scenario => scenario.Advice.Status.Performance)
                    .GroupBy(measure => measure.Measure, measure => measure.Year)
                    .SelectMany(
                        years => years.Distinct().Order()
                            .Select(year => Row(Array.Find(Performance, q => q.Key == years.Key) ?? Ratio(years.Key, years.Key), year))),
            ]);

        Entry[] Row(MeasureRow quantity, double year) =>
        [
            study.Lead.UnitOf(quantity.Dimension).Label(quantity.Name),
            double.IsNaN(year) ? "" : Entry.Year(year),
            .. scenarios.Select(scenario => (Entry)(scenario.UnitOf(quantity.Dimension).Factor * scenario.Advice.Status.Performance
                .FirstOrDefault(m => m.Measure == quantity.Key && m.Year.Equals(year))?.Value)),
        ];
    }

    public static Table? Regimes(ScenarioView scenario) => scenario.Advice.StockRecruit.Regimes is not { Count: > 1 } regimes ? null : new(
        "Regimes of recruitment",
        "The parameters of the curve in use, in the data's units. A shared one is repeated.",
        ["Regime", "Years", "Years fitted", "Used for advice", "α", "β", "SD"],
        [
            .. regimes.Select(regime => new Entry[]
            {
                regime.Key, regime.Value.Periods, Entry.Fixed(regime.Value.YearsFitted, 0), regime.Value.Used ? "yes" : "",
                regime.Value.Alpha, regime.Value.Beta, regime.Value.Sd,
            }),
        ]);

    public static Table Curves(ScenarioView scenario)
    {
        StockRecruit chosen = scenario.Advice.StockRecruit;
        return new(
            "Stock-recruit curves",
            (scenario.IsImported ? "" : $"Curves are fitted after the assessment to the recruits of {Say.Span(chosen.FittedYears)}, "
                + "and their AICs compare only with one another. ")
            + (chosen.Method is { } method ? $"Method: {method}. " : "")
            + "α and β are in the data's units. The SD is of log recruits, less what carries over from the year before.",
            ["Curve", "Fitted", "Used for advice", "α", "β", "SD", "Autocorrelation", "AIC", "AICc", "BIC"],
            [
                .. chosen.IsModels
                    ? [Row(chosen.Curve, "within the model", isUsed: true, CurveFit.Within(chosen.Parameters))]
                    : Array.Empty<Entry[]>(),
                .. chosen.Fits.Select(fit => Row(fit.Key, "afterwards", chosen.Uses(fit.Key), fit.Value)),
            ]);

        static Entry[] Row(string curve, string when, bool isUsed, CurveFit fit) =>
        [
            RecruitFigures.CurveName(curve), when, isUsed ? "yes" : "",
            fit.Parameters.Alpha, fit.Parameters.Beta, fit.Parameters.Sd, fit.Parameters.Autocorrelation,
            Entry.Fixed(fit.Aic, 2),
            Entry.Fixed(fit.Aicc, 2),
            Entry.Fixed(fit.Bic, 2),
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
            [.. (scenario.Advice.AdviceRetrospective?.Peels ?? []).Select(peel => new Entry[]
            {
                Entry.Year(peel.LastCatchYear),
                peel.LatestSsb * unit.Factor,
                peel.ReferencePoints?.CurrentPercentSpr,
                peel.ReferencePoints?.Fmsy,
                peel.ReferencePoints?.SsbMsy * unit.Factor,
                peel.ReferencePoints?.Msy * unit.Factor,
                peel.LargestCatch?.Catch * unit.Factor,
                peel.Failure ?? peel.LargestCatch?.Failure,
            })]).WithoutEmptyColumns();
    }

    private static string Values(StudyView study) => study.Advised.Where(s => s.IsCorrected).Select(s => s.Name).ToArray() is [_, ..] names
        ? $"Values are bias-corrected for {Say.List(names, most: names.Length)}."
        : "Values are not bias-corrected.";

    private static MeasureRow Ratio(string key, string name) => new(key, name, Dimension.None);

    private static Table Sets(string title, string caption, SetColumn[] columns) => new(
        title,
        caption,
        ["Reference point", .. columns.Select(column => column.Name)],
        [.. ReferencePoint.Of(columns.Select(column => column.Set as Points<double>)).Select(point => (Entry[])
        [
            columns[0].Of.UnitOf(point.Dimension).Label(point.Name),
            .. columns.Select(column => point.In(column.Set) is { } value
                ? (Entry)(value * column.Of.UnitOf(point.Dimension).Factor)
                : ""),
        ]),
        .. Ratios.Select(
            ratio => (Entry[])[ratio.Name, .. columns.Select(column => ratio.In(column.Set) is { } value ? (Entry)value : "")])]);

    /// <param name="Key">The measure's name in results.json.</param>
    private sealed record MeasureRow(string Key, string Name, Dimension Dimension);

    /// <param name="Set">As for <see cref="ReferencePoint.In"/>.</param>
    private sealed record SetColumn(ScenarioView Of, string Name, object Set);
}
