using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Synthesis;

/// <summary>The tables of a Report.sso, by year, season, fleet and cell. Seasons count from 0, and fleets go by their numbers.</summary>
internal sealed class SynthesisReport
{
    private readonly ReportSection selex, series, recruits, numbers;
    private readonly Dictionary<(string Factor, int Fleet, int Year, int Season, int Morph), ReportLine> factors = [];
    private readonly Dictionary<(int Year, int Season), ReportLine> seasons = [];
    private readonly Dictionary<(int Year, int Morph), ReportLine> opening = [];
    private readonly Dictionary<string, ReportLine> recruitYears = [], derived = [];

    public SynthesisReport(ReportScanner sections)
    {
        Sections = sections;
        Shape = new ReportShape(sections);
        selex = sections["AGE_SELEX"];
        series = sections["TIME_SERIES"];
        recruits = sections["SPAWN_RECRUIT"];
        numbers = sections["NUMBERS_AT_AGE"];
        foreach (ReportLine row in selex.Rows)
        {
            string factor = selex.Text(row, "Factor");
            (int fleet, int season) = factor == "Fecund" ? (0, 0) : (selex.Whole(row, "Fleet"), selex.Whole(row, "Seas") - 1);
            factors[(factor, fleet, selex.Whole(row, "Yr"), season, selex.Whole(row, "Morph"))] = row;
        }

        foreach (ReportLine row in series.Rows) seasons[(series.Whole(row, "Yr"), series.Whole(row, "Seas") - 1)] = row;
        foreach (ReportLine row in numbers.Rows) opening[(numbers.Whole(row, "Yr"), numbers.Whole(row, "Morph"))] = row;
        foreach (ReportLine row in recruits.Rows) recruitYears[row.Words[0]] = row;
        foreach (ReportLine row in sections["DERIVED_QUANTITIES"].Rows) derived[row.Words[0]] = row;
    }

    public ReportScanner Sections { get; }

    public ReportShape Shape { get; }

    public bool HasFactor(string factor, int year) => factors.Keys.Any(key => key.Factor == factor && key.Year == year);

    public double[] Factor(string factor, int fleet, int year, int season) =>
        Shape.ByCell(morph => AtAge(factor, fleet, year, season, morph));

    public double[] Fecundity(int year) =>
        Shape.ByCell(morph => morph.Sex == 1 ? AtAge("Fecund", 0, year, 0, morph) : new double[Shape.Ages]);

    /// <summary>A column of TIME_SERIES.</summary>
    public double Series(string column, int year, int season) =>
        seasons.TryGetValue((year, season), out ReportLine? row)
            ? series.Number(row, column)
            : throw series.Lacks($"row for season {season + 1} of {year}");

    public double Ssb(int year) => Series("SpawnBio", year, Shape.SpawningSeason);

    /// <summary>A fleet's column in each season, for every fleet.</summary>
    public double[][] ByFleet(string column, int year) =>
        Shape.BySeason(season => Shape.Fleets.Select(fleet => Math.Max(0, Series($"{column}:_{fleet}", year, season))).ToArray());

    /// <summary>A column of SPAWN_RECRUIT.</summary>
    public double Recruits(int year, string column = "pred_recr") =>
        recruitYears.TryGetValue($"{year}", out ReportLine? row) ? recruits.Number(row, column) : throw recruits.Lacks($"row for {year}");

    public double[] Numbers(int year) => Shape.ByCell(morph =>
        opening.TryGetValue((year, morph.Number), out ReportLine? row)
            ? numbers.AtAge(row, Shape.Ages)
            : throw numbers.Lacks($"row for morph {morph.Number} in {year}"));

    public double Derived(string label) =>
        derived.TryGetValue(label, out ReportLine? row)
            ? Sections["DERIVED_QUANTITIES"].Number(row, "Value")
            : throw Sections["DERIVED_QUANTITIES"].Lacks(label);

    /// <summary>NaN if the report lacks it.</summary>
    public double OptionalDerived(string label) =>
        derived.TryGetValue(label, out ReportLine? row) ? Sections["DERIVED_QUANTITIES"].Optional(row, "Value") : double.NaN;

    /// <summary>NaN if the model was run without a Hessian.</summary>
    public double StandardError(string label) =>
        derived.TryGetValue(label, out ReportLine? row) && Sections["DERIVED_QUANTITIES"].Optional(row, "StdDev") is > 0 and var se
            ? se
            : double.NaN;

    public double? Parameter(params string[] labels)
    {
        ReportSection table = Sections["PARAMETERS"];
        return table.Rows.Find(row => labels.Contains(table.Text(row, "Label"))) is { } found ? table.Number(found, "Value") : null;
    }

    /// <summary>
    /// To 3.30.19 there is a table for the last year and one for the benchmark. Later releases have one table of all years.
    /// </summary>
    public double[] NaturalMortality(int year, int season)
    {
        bool isByYear = Sections.Find("Natural_Mortality")?.Has("Morph") ?? Sections.Find("Natural_Mortality_endyr") is null;
        ReportSection table =
            Sections[isByYear ? "Natural_Mortality" : year == Shape.BenchmarkYear ? "Natural_Mortality_Bmark" : "Natural_Mortality_endyr"];
        return Shape.ByCell(morph => table.AtAge(
            table.Rows.FindLast(row => table.Whole(row, "Seas") == season + 1 && table.Whole(row, "Sex") == morph.Sex
                && table.Whole(row, "Settlement") == morph.Settlement
                && (
                    !isByYear || (
                        year == Shape.BenchmarkYear
                            ? table.Whole(row, "Yr") == year
                            : table.Whole(row, "Yr") is var at && at <= year && at >= Shape.Years.Last)))
                ?? throw table.Lacks($"row for morph {morph.Number} in season {season + 1} of {year}"),
            Shape.Ages));
    }

    /// <summary>
    /// A morph's share holds the sex ratio. Settlers that arrive within a season are scaled up by the M that they will not have met.
    /// Settling at age 1, or in a season or month before spawning, means next year.
    /// </summary>
    public Settlement[] Settlements(string section, Season[] year)
    {
        ReportSection table = Sections[section];
        Settlement[] all =
        [
            .. from row in table.Rows
               from morph in Shape.Morphs.Index()
               where morph.Item.Settlement == table.Whole(row, "settle_timing#")
               let season = table.Whole(row, "Seas") - 1
               let age = table.Whole(row, "Age")
               let cell = age is 0 or 1 && season >= 0 && season < year.Length
                   ? morph.Index * Shape.Ages + age
                   : throw table.Error(
                       row,
                       $"recruits settle at age {age} in season {season + 1} of {year.Length}, but chub can project settlement only at age "
                       + "0 or 1, in one of the model's seasons.",
                       "Project this model with Stock Synthesis itself.")
               let share = table.Number(row, table.Has("Frac/sex") ? "Frac/sex" : morph.Item.Sex == 1 ? "recr_dist_F" : "recr_dist_M")
               let isNextYear = age == 1 || season < Shape.SpawningSeason || table.Optional(row, "Settle_Month") < Shape.SpawningMonth
               select new Settlement(
                   cell, season, share * Math.Exp(year[season].M[cell] * table.Number(row, "Time_w/in_seas")), isNextYear),
        ];
        return all.Any(settlement => settlement.Share > 0) ? all : throw table.Lacks("settlement");
    }

    /// <summary>What each fleet kills in a season of the forecast, which is less than it selects if some discards survive.</summary>
    public Gear[] Gears(int season) =>
    [
        .. Shape.Fleets.Select(fleet =>
            new Gear(Factor("dead_nums", fleet, Shape.Forecast.First, season), Factor("dead*wt", fleet, Shape.Forecast.First, season))),
    ];

    private double[] AtAge(string factor, int fleet, int year, int season, Morph morph) =>
        factors.TryGetValue((factor, fleet, year, season, morph.Number), out ReportLine? row)
            ? selex.AtAge(row, Shape.Ages)
            : throw selex.Lacks(
                $"{factor} row for {(fleet > 0 ? $"fleet {fleet}, season {season + 1} and " : "")}morph {morph.Number} in {year}");
}
