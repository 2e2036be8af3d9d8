using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Ices;

/// <summary>Reads the keys of a model.cfg that belong to no fleet: recruitment, survival and biology.</summary>
internal sealed class ConfigProcesses(ConfigFile config, ConfigKeys keys, Interval ages)
{
    private static readonly Dictionary<int, string> Curves = new()
    {
        [1] = "ricker",
        [2] = "beverton-holt",
        [60] = "logistic-hockey-stick",
        [61] = "hockey-stick",
        [63] = "bent-hyperbola",
        [64] = "power",
        [65] = "power-above-one",
        [66] = "shepherd",
        [67] = "deriso",
        [68] = "saila-lorda",
        [69] = "sigmoid-beverton-holt",
    };

    private static readonly Dictionary<int, RecruitmentLevel> Levels =
        new() { [0] = RecruitmentLevel.RandomWalk, [3] = RecruitmentLevel.Constant, [62] = RecruitmentLevel.Ar1 };

    /// <summary>In the order of <see cref="BiologyTable"/>: the key that switches each on, and the stem of its others.</summary>
    private static readonly (string Switch, string Stem)[] Tables =
        [("stockWeightModel", "keyStockWeight"), ("catchWeightModel", "keyCatchWeight"), ("matureModel", "keyMature"),
            ("mortalityModel", "keyMortality")];

    public BiologyTable[] Modelled => [.. Enum.GetValues<BiologyTable>().Where(table => CodeOf(table) > 0)];

    public SamSettings AddTo(SamSettings sam, Stock stock)
    {
        ConfigKey curve = config.Required("stockRecruitmentModelCode");
        if (!Curves.ContainsKey(curve.Number) && !Levels.ContainsKey(curve.Number))
        {
            throw curve.Unsupported($"{curve.Number}", "Use 0 to 3, or 60 to 69. Splines and depensatory forms are not supported.");
        }

        ProcessCentre[] centres = [.. Codes("logNMeanAssumption", count: 2, most: 2).Select(code => (ProcessCentre)code)];
        double[] heavy = config["fracMixN"]?.Shares(ages.Count, keys.EachAge) ?? [];
        return sam with
        {
            Recruitment = CurveShape.Named(Curves.GetValueOrDefault(curve.Number)),
            Level = Levels.GetValueOrDefault(curve.Number),
            RecruitmentPeriods = curve.Number == 3 ? Periods(stock.Years) : [],
            RecruitmentCentre = centres[0],
            SurvivalCentre = centres[1],
            NSd = keys.Groups(ParameterKind.NSd, owner: 0, "keyVarLogN"),
            InitialStates = Codes("initState", count: 1, most: 1)[0] == 1,
            HeavyF = config["fracMixF"]?.Shares(1, "one number")[0] ?? 0,
            HeavyN = heavy.Any(share => share > 0) ? heavy : [],
            Biology = [.. Modelled.Select(table => ModelOf(table, stock))],
        };
    }

    /// <summary>A period begins in the first year that is strictly above its break.</summary>
    private int[] Periods(Interval years) =>
    [
        .. (config["constRecBreaks"]?.Rows.SelectMany(row => row.Numbers()) ?? []).Where(x => x >= years.First && x < years.Last)
            .Select(x => (int)Math.Floor(x) + 1).Distinct().Order(),
    ];

    private int CodeOf(BiologyTable table) => Codes(Tables[(int)table].Switch, count: 1, most: 2)[0];

    /// <summary>0 where the key is absent.</summary>
    private int[] Codes(string name, int count, int most) =>
        config[name] is not { } key || key.Cells.All(cell => cell == "0") ? new int[count]
        : key.List(count, count == 1 ? "one number" : "one for the recruits and one for the older ages") is var codes
            && codes.All(code => code >= 0 && code <= most) ? codes
        : throw key.Unsupported(string.Join(' ', codes), $"Use 0 to {most}.");

    private BiologyModel ModelOf(BiologyTable table, Stock stock)
    {
        (string name, string stem) = Tables[(int)table];
        return table == BiologyTable.CatchWeight && stock.FleetCount > 1
            ? throw config.Required(name).Unsupported("with several catch fleets", "Set it to 0.")
            : new(
                table,
                LinksPlusGroup: CodeOf(table) == 2,
                keys.Groups(ParameterKind.BiologyMean, (int)table, $"{stem}Mean"),
                table == BiologyTable.Maturity ? [ages] : keys.Groups(ParameterKind.BiologyError, (int)table, $"{stem}ObsVar"));
    }
}
