using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>A key of model.cfg, and the lines of its values.</summary>
internal sealed record ConfigKey(string Name, Place Place, IcesLine[] Rows)
{
    /// <summary>What −1 and NA are read as.</summary>
    public const int Unused = -1;

    public IEnumerable<string> Cells => Rows.SelectMany(row => row.Cells).Select(cell => cell.Trim('"'));

    public int Number => List(1, "one number")[0];

    public int[] List(int count, string what) => Sized([.. Rows.SelectMany(Whole)], count, what);

    /// <summary>One value stands for all.</summary>
    public double[] Shares(int count, string what)
    {
        double[] given = [.. Rows.SelectMany(row => row.Numbers())];
        return given.All(share => share is >= 0 and <= 1)
            ? Sized(given is [var only] ? [.. Enumerable.Repeat(only, count)] : given, count, what)
            : throw Error("must be from 0 to 1.", "Correct it.");
    }

    public string[] Texts(int count, string what) => Sized([.. Cells], count, what);

    /// <summary>Whether <see cref="Matrix"/> has dropped a column.</summary>
    public bool HasSurplus { get; private set; }

    /// <summary>One surplus column is dropped, as the R package drops it. Real files keep one from when they had another age.</summary>
    public int[][] Matrix(int rows, string rowIs, int columns, string columnIs) =>
    [
        .. Sized(Rows, rows, $"a row for each {rowIs}", "row").Select(row =>
        {
            int[] keys = Whole(row);
            HasSurplus |= keys.Length > columns;
            return keys.Length - columns is 0 or 1
                ? keys[..columns]
                : throw row.Error(
                    $"this row of {Name} has {Words.Count(keys.Length, "value")}, but needs {columns}.", $"Give one for each {columnIs}.");
        }),
    ];

    public InputException Error(string problem, string cure) => new(Place, $"{Name} {problem}", cure);

    public InputException Unsupported(string value, string cure) => Error($"{value} is not supported.", cure);

    private T[] Sized<T>(T[] items, int count, string what, string noun = "value") => items.Length == count
        ? items
        : throw Error($"has {Words.Count(items.Length, noun)}, but needs {count}.", $"Give {what}.");

    private int[] Whole(IcesLine row) => [.. row.Numbers().Select(x => double.IsNaN(x) ? Unused
        : x is >= Unused and <= 1e6 && double.IsInteger(x) ? (int)x
        : throw row.Error($"{Name} cannot hold {x}.", "Write whole numbers from 0, and -1 or NA for none."))];
}

/// <summary>A model.cfg of the R package stockassessment, split into its keys. One that would change the fit unseen is refused.</summary>
internal sealed class ConfigFile : IAccountable
{
    private static readonly string[] Supported =
    [
        "minAge", "maxAge", "fbarRange", "maxAgePlusGroup", "keyLogFsta", "keyVarF", "corFlag", "keyVarLogN", "stockRecruitmentModelCode",
        "keyLogFpar", "keyQpow", "keyVarObs", "obsCorStruct", "keyCorObs", "noScaledYears", "keyScaledYears", "keyParScaledYA",
        "keyBiomassTreat", "predVarObsLink", "obsLikelihoodFlag", "fixVarToWeight", "keyXtraSd", "fracMixF", "fracMixN", "fracMixObs",
        "initState", "logNMeanAssumption", "stockWeightModel", "catchWeightModel", "matureModel", "mortalityModel",
    ];

    /// <summary>These act only under some value of another key. The package no longer reads the last.</summary>
    private static readonly string[] Conditional =
    [
        "constRecBreaks", "keyStockWeightMean", "keyStockWeightObsVar", "keyCatchWeightMean", "keyCatchWeightObsVar", "keyMatureMean",
        "keyMortalityMean", "keyMortalityObsVar", "hockeyStickCurve",
    ];

    private readonly HashSet<string> asked = [];

    private readonly string path;
    private readonly Dictionary<string, ConfigKey> keys = [];

    public ConfigFile(TextFile file)
    {
        path = file.Path;
        IcesLine[] lines = [.. IcesLine.In(file).Where(line => line.Cells.Length > 0)];
        for (int start = 0; start < lines.Length;)
        {
            IcesLine line = lines[start];
            if (line.Cells is not [['$', _, ..] name])
            {
                throw line.Error(
                    $"\"{Words.Shorten(line.Text)}\" stands where a key should.", "Write $name alone on a line, and its values below it.");
            }

            var key = new ConfigKey(Words.Shorten(name[1..]), line.Place, [.. lines.Skip(start + 1).TakeWhile(row => row.Text[0] != '$')]);
            if (!keys.TryAdd(key.Name, key)) throw key.Error($"is also on line {keys[key.Name].Place.Line}.", "Keep one of the two.");
            RefuseUnlessNeutral(key);
            start += 1 + key.Rows.Length;
        }
    }

    /// <summary>Null for a key that is absent or empty.</summary>
    public ConfigKey? this[string name] => Ask(name) is { Rows.Length: > 0 } key ? key : null;

    public ConfigKey Required(string name) => Ask(name)
        ?? throw new InputException(new Place(path), $"there is no ${name}.", "Add it, or remove model.config to use the defaults.");

    public IEnumerable<AccountEntry> Account() => AccountEntry.Unused(
        Path.GetFileName(path),
        [
            .. keys.Values.Where(key => key.HasSurplus).Select(key => $"the surplus column of {key.Name}"),
            .. Conditional.Except(asked)
                .Where(name => keys.GetValueOrDefault(name)?.Cells.Any(cell => cell is not ("0" or "NA" or "-1")) == true)
                .Select(name => $"{name} (it acts only on an option that is off)"),
        ]);

    private static void RefuseUnlessNeutral(ConfigKey key)
    {
        if (Supported.Contains(key.Name) || Conditional.Contains(key.Name)) return;
        if (key.Cells.FirstOrDefault(
            cell => cell != "NA" && !(cell == "-1" && key.Name.StartsWith("key", StringComparison.Ordinal))) is { } set)
        {
            throw key.Unsupported(
                Words.Shorten(set), $"Remove it, or leave it empty. The keys that are supported: {string.Join(", ", Supported)}.");
        }
    }

    private ConfigKey? Ask(string name)
    {
        asked.Add(name);
        return keys.GetValueOrDefault(name);
    }
}
