using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Synthesis;

/// <summary>One sex of one settlement, under the numbers that the report gives it.</summary>
internal readonly record struct Morph(int Number, int Sex, int Settlement);

/// <summary>A report's dimensions. Reading them refuses every structure that the projection lacks.</summary>
internal sealed class ReportShape
{
    private const int MostSeasons = 24;

    public ReportShape(ReportScanner report)
    {
        ReportSection definitions = report["DEFINITIONS"];
        ReportSection series = report["TIME_SERIES"];
        ReportSection numbers = report["NUMBERS_AT_AGE"];
        Refuse(definitions.Setting("N_areas:")[0] > 1, definitions.Place, "more than one area");
        Refuse(
            numbers.Rows.Any(row => numbers.Whole(row, "Bio_Pattern") > 1)
                || definitions.After("N_bio_patterns:") is { Words: not ["1", ..] },
            definitions.Place,
            "more than one growth pattern");
        Refuse(
            numbers.Rows.Any(row => numbers.Whole(row, "Platoon") > 1) || definitions.After("N_platoons:") is { Words: not ["1", ..] },
            definitions.Place,
            "more than one platoon");
        Refuse(definitions.Rows.Any(row => definitions.Optional(row, "fleet_type") == 4), definitions.Place, "a predator fleet");
        Refuse(
            report["PARAMETERS"].Rows.Any(row => report["PARAMETERS"].Text(row, "Label")[0] == 'H'),
            report["PARAMETERS"].Place,
            "hermaphroditism");
        Refuse(
            series.Header!.Words.Any(word => word.StartsWith("Hrate:", StringComparison.Ordinal)),
            series.Place,
            "harvest rates by Pope's method");

        Years = new Interval((int)definitions.Setting("Start_year:")[0], (int)definitions.Setting("End_year:")[0]);
        Durations = definitions.Setting("Season_Durations:");
        SpawningSeason = (int)definitions.Setting("Spawn_seas:")[0] - 1;
        SpawningTime = definitions.Setting("Spawn_timing_in_season:", "year:")[0];
        SpawningMonth = definitions.After("Spawn_month:") is null ? double.NaN : definitions.Setting("Spawn_month:")[0];
        Ages = numbers.Header!.Words.SkipWhile(word => word != "0").Count();
        Fleets = [.. Enumerable.Range(1, series.Header.Words.Length + definitions.Rows.Count).Where(fleet => series.Has($"F:_{fleet}"))];
        int[] ahead = [.. series.Rows.Where(row => series.Text(row, "Era") == "FORE").Select(row => series.Whole(row, "Yr"))];
        Forecast = new Interval(Years.Last + 1, ahead.Append(Years.Last).Max());
        Morphs =
        [
            .. numbers.Rows.Where(row => numbers.Whole(row, "Yr") == Forecast.First && numbers.Text(row, "Era") == "FORE")
                .Select(row => new Morph(numbers.Whole(row, "Morph"), numbers.Whole(row, "Sex"), numbers.Whole(row, "Settlement")))
                .DistinctBy(morph => morph.Number).OrderBy(morph => (morph.Sex, morph.Number)),
        ];
        if (Forecast.Count == 0 || Morphs.Length == 0)
        {
            throw new InputException(
                (
                    Forecast.Count == 0
                        ? series
                        : numbers).Place, "the report has no FORE rows, and so no numbers to start from.", "Run Stock Synthesis with a "
                        + "forecast of at least one year.");
        }

        if (Fault(seasons: definitions.Setting("N_seasons:")[0]) is { } fault)
        {
            throw new InputException(definitions.Place, $"the report does not make a model: {fault}.", ReportSection.Damaged);
        }

        Refuse(Durations.Length > MostSeasons, definitions.Place, $"more than {MostSeasons} seasons");
        Refuse(Cells > Limits.SynthesisCells, definitions.Place, $"more than {Limits.SynthesisCells:N0} ages over all its morphs");
    }

    /// <summary>Those of the assessment.</summary>
    public Interval Years { get; }

    public Interval Forecast { get; }

    /// <summary>The year under which the report keeps what its reference points rest on.</summary>
    public int BenchmarkYear => Years.First - 3;

    public double[] Durations { get; }

    public int SpawningSeason { get; }

    public double SpawningTime { get; }

    /// <summary>From 1; NaN if the report does not give it.</summary>
    public double SpawningMonth { get; }

    public int Ages { get; }

    /// <summary>The numbers of those that fish.</summary>
    public int[] Fleets { get; }

    /// <summary>Females first.</summary>
    public Morph[] Morphs { get; }

    public int Cells => Morphs.Length * Ages;

    public static void Refuse(bool has, Place place, string what)
    {
        if (has)
        {
            throw new InputException(
                place, $"this model has {what}, which chub cannot project.", "Project it with Stock Synthesis itself.");
        }
    }

    /// <summary>A value for each cell.</summary>
    public double[] ByCell(Func<Morph, double[]> atAge) => [.. Morphs.SelectMany(atAge)];

    public T[] BySeason<T>(Func<int, T> of) => [.. Enumerable.Range(0, Durations.Length).Select(of)];

    private string? Fault(double seasons) =>
        Durations.Length != seasons || seasons == 0 ? $"N_seasons is {seasons}, and Season_Durations has {Durations.Length}"
        : Durations.Min() <= 0 ? $"a season lasts {Durations.Min()} years"
        : SpawningSeason < 0 || SpawningSeason >= Durations.Length ? $"Spawn_seas is {SpawningSeason + 1}, of {seasons}"
        : SpawningTime is < 0 or > 1 ? $"the time of spawning is {SpawningTime}, and not from 0 to 1"
        : Years.First < 0 || Years.Count is < 1 or > 2000 ? $"its years run from {Years.First} to {Years.Last}"
        : Ages < 3 ? $"NUMBERS_AT_AGE has {Words.Count(Ages, "age")}"
        : Fleets.Length == 0 ? "TIME_SERIES has no fleet with a column of F"
        : Morphs[0].Sex != 1 ? "NUMBERS_AT_AGE has no females"
        : null;
}
