using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>
/// Turns the keys of a model.cfg into the SAM's options. Its rows are those of the catch fleets, the surveys, any sums and any tags, in
/// that order.
/// </summary>
internal sealed class ConfigReader : IcesModel
{
    private const int Unused = ConfigKey.Unused;

    /// <summary>By keyBiomassTreat.</summary>
    private static readonly Dictionary<int, IndexMeasure> Treatments = new()
    {
        [0] = IndexMeasure.Ssb,
        [1] = IndexMeasure.Catch,
        [2] = IndexMeasure.Fishable,
        [3] = IndexMeasure.TotalCatch,
        [4] = IndexMeasure.TotalLandings,
        [5] = IndexMeasure.Biomass,
        [6] = IndexMeasure.Numbers,
        [10] = IndexMeasure.MeanF,
    };

    private readonly ConfigFile config;
    private readonly ConfigKeys keys;
    private readonly ConfigProcesses processes;
    private readonly int rows, catches;
    private readonly int[] plusGroups, treatments;
    private readonly string[] structures, likelihoods;
    private readonly double[] heavyShares, fixesVariance;
    private readonly int[][] q, power, sd, gap, link;

    /// <summary>The position among the indices, by row and age.</summary>
    private readonly Dictionary<(int Row, int Age), int> positions = [];
    private readonly List<string> remarks = [];

    public ConfigReader(ConfigFile config, IcesFolder folder)
        : base(folder)
    {
        this.config = config;
        (keys, catches) = (new(config, Ages), folder.Fleets.Length);
        processes = new(config, keys, Ages);
        rows = folder.Catches.Length + folder.Surveys.Length;
        if (folder.Tags is not null && config.Required("keyLogFsta").Rows.Length != rows) rows++;
        CheckAge("minAge", Ages.First, "youngest age of any fleet");
        CheckAge("maxAge", Ages.Last, "oldest age of any fleet");

        ConfigKey plus = config.Required("maxAgePlusGroup");
        plusGroups = plus.Cells.Count() == 1
            ? [.. folder.Fleets.Select(_ => plus.Number), .. folder.Surveys.Select(survey => survey.Ages?.Last == Ages.Last ? 1 : 0)]
            : plus.List(rows, EachFleet);
        if (plusGroups[..(catches + folder.Surveys.Length)].Any(flag => flag is not (0 or 1)))
        {
            throw plus.Error("must be 0 or 1.", "Write 1 for a plus group.");
        }

        if (folder.Fleets.Where((fleet, f) => plusGroups[f] == 1 && fleet.Catch.Ages.Last < Ages.Last).Any())
        {
            throw plus.Unsupported(
                $"for a catch that ends before age {Ages.Last}", "End the surveys at the catch's plus group, or set that fleet's to 0.");
        }

        treatments = config["keyBiomassTreat"]?.List(rows, EachFleet) ?? [.. Enumerable.Repeat(Unused, rows)];
        (structures, likelihoods) = (WordsOf("obsCorStruct", "ID", "AR", "US"), WordsOf("obsLikelihoodFlag", "LN", "ALN"));
        (heavyShares, fixesVariance) = (SharesOf("fracMixObs"), SharesOf("fixVarToWeight"));
        if (!fixesVariance.All(double.IsInteger)) throw config.Required("fixVarToWeight").Error("must be 0 or 1.", "Correct it.");
        (q, sd) = (ByFleet(config.Required("keyLogFpar")), ByFleet(config.Required("keyVarObs")));
        (power, link) = (ByFleet(config["keyQpow"]), ByFleet(config["predVarObsLink"]));
        gap = config["keyCorObs"]?.Matrix(rows, Fleet, Ages.Count - 1, "pair of adjacent ages") ?? ByFleet(null);
        foreach ((string name, int[][] keyed) in new[] { ("keyLogFpar", q), ("keyQpow", power) })
        {
            if (keyed[..catches].Any(IsKeyed)) throw config[name]!.Unsupported("for the catch", "Set the row of each catch fleet to -1.");
        }
    }

    public override bool HasPlusGroup => plusGroups[0] == 1;

    public override bool HasTags => rows > Folder.Catches.Length + Folder.Surveys.Length;

    public override BiologyTable[] Modelled => processes.Modelled;

    private string Fleet => $"fleet: {(catches == 1 ? "the catch" : $"the {catches} catch fleets")} and the "
        + $"{Words.Count(Folder.Surveys.Length, "survey")} of "
        + $"survey.dat{(Folder.Sums is [] ? "" : $", then {Words.Count(Folder.Sums.Length, "sum")}")}"
        + (Folder.Tags is null ? ". A last row for tags needs their tag.dat" : ", and the tags");

    private string EachFleet => $"one for each {Fleet}";

    public override Interval MeanFAges(Stock stock) => config.Required("fbarRange") is var key
        && key.List(2, "the first and last age") is [var first, var last] && Ages.Holds(new(first, last))
            ? new(first, last)
            : throw key.Error($"must be a range within ages {Ages}.", "Give its first and last age.");

    public override SamSettings Settings(Stock stock, List<string> notices)
    {
        ConfigKey states = config.Required("keyLogFsta"), correlation = config.Required("corFlag");
        (int[][] stateOfAge, int[][] fSd) = (OfCatches(states), OfCatches(config.Required("keyVarF")));
        int[] flags = correlation.List(catches, "one for each catch fleet"),
        all = [.. stateOfAge.SelectMany(row => row.Distinct()).Where(IsKeyed)];
        if (!SamSettings.AreStates(all)) throw states.Error("skips a number.", "Number the F states from 0, with none left out.");
        if (all.Distinct().Count() < all.Length) throw states.Error("gives two fleets the same state.", "Give each fleet its own.");

        SamSettings settings = processes.AddTo(SamSettings.Defaults(Ages), stock)
            .WithFleets([.. flags.Select((flag, f) => FleetOf(f, stateOfAge[f], fSd[f], flag))]) with
        {
            SignedFCorrelation = true,
            ScaledCatches = [.. ScaledCatches(stock.Years)],
            ExtraSds = ExtraSds(),
        };
        Parameter[] parameters = settings.Parameters(stock);
        if (keys.Unkeyed(ParameterKind.Q).Any(unkeyed => !stock.Indices[unkeyed.Position].IsTotal))
        {
            notices.Add("Where keyLogFpar is -1 at an age of a survey, q is fixed at 1.");
        }

        notices.AddRange([.. remarks, .. OnWeights()]);
        return settings with
        {
            Fixed =
            [
                .. keys.Unkeyed(ParameterKind.Q).Select(unkeyed => new ParameterValue(unkeyed, 1)),
                .. parameters.Where(p => p.Kind == ParameterKind.SignedFCorrelation && flags[p.Owner] == 4)
                    .Select(p => new ParameterValue(p, 0.99)),
            ],
            Ties = keys.Ties(parameters),
        };
    }

    protected override bool WeightsAreVariances(int number) => fixesVariance[number] == 1;

    protected override AbundanceIndex Configure(AbundanceIndex index, int survey, int k)
    {
        (int row, Survey own, int age) = (catches + survey, Folder.Surveys[survey], index.Ages.First - Ages.First);
        string whose = $" of survey \"{own.Name}\"";
        if (own.Ages is not { } ages) return OfBiomass(index, row, k, own);
        if (ages.Last == Ages.Last && plusGroups[row] != plusGroups[0])
        {
            throw config.Required("maxAgePlusGroup").Error(
                $"differs between the catch and survey \"{own.Name}\", which both reach age {Ages.Last}.", "Give them the same value.");
        }

        // The last age of a composition has no error of its own, and so needs no key.
        ErrorForm form = FormOf(row, ages.Count);
        bool isLast = ages.Last == index.Ages.First, isReference = isLast && form.IsLogisticNormal;
        bool correlates = index.ContinuesSurvey && structures[row] == "AR";
        positions[(row, index.Ages.First)] = k;
        keys.Give(new(ParameterKind.Q, k), "q", q[row][age]);
        keys.Give(new(ParameterKind.Power, k), "power", power[row][age]);
        if (correlates && !isReference)
        {
            keys.Give(new(ParameterKind.IndexGap, k), "gap", keys.Needed("keyCorObs", gap[row], age - 1, whose));
        }
        if (!isReference)
        {
            keys.GiveErrors(ErrorKinds.Index, index.SdGroup, owner: 0, keys.Needed("keyVarObs", sd[row], age, whose), link[row][age]);
        }
        return index with
        {
            Ages = isLast && plusGroups[row] == 1 ? index.Ages with { Last = Ages.Last } : index.Ages,
            Power = IsKeyed(power[row][age]) ? null : 1,
            IsCorrelated = correlates,
            HasVarianceLink = IsKeyed(link[row][age]),
            Form = form,
        };
    }

    protected override Interval[] SdGroupsOf(int survey, Interval ages) =>
        keys.Runs(ages, age => (sd[catches + survey][age], link[catches + survey][age]));

    private static bool IsKeyed(int key) => key != Unused;

    private static bool IsKeyed(int[] row) => Array.Exists(row, IsKeyed);

    private static int Nearest(int[] ages, int age) => ages.MinBy(other => Math.Abs(other - age));

    private AbundanceIndex OfBiomass(AbundanceIndex index, int row, int k, Survey own)
    {
        if (!Treatments.TryGetValue(treatments[row], out IndexMeasure measures))
        {
            throw config.Required("keyBiomassTreat").Unsupported($"{treatments[row]}, for survey \"{own.Name}\",", "Use 0 to 6, or 10.");
        }

        if (measures is not (IndexMeasure.Ssb or IndexMeasure.Fishable) && IsKeyed(power[row][0]))
        {
            throw config["keyQpow"]!.Unsupported($"with keyBiomassTreat {treatments[row]}", $"Set it to -1 for survey \"{own.Name}\".");
        }

        if (IsKeyed(link[row][0]) || heavyShares[row] > 0 || likelihoods[row] != "LN")
        {
            remarks.Add($"Survey {own.Name} has no ages, so predVarObsLink, fracMixObs and obsLikelihoodFlag do not apply to it.");
        }

        index = index with
        {
            Measures = measures,
            Timing = measures is IndexMeasure.Biomass or IndexMeasure.Numbers ? own.Timing : 0,
            Power = IsKeyed(power[row][0]) ? null : 1,
        };
        keys.Give(new(ParameterKind.Q, k), "q", index.IsTotal ? Unused : q[row][0]);
        keys.Give(new(ParameterKind.Power, k), "power", power[row][0]);
        if (index.IsTotal) return index;
        keys.GiveErrors(
            ErrorKinds.Index, index.SdGroup, owner: 0, keys.Needed("keyVarObs", sd[row], age: 0, $" of survey \"{own.Name}\""), Unused);
        return index;
    }

    private FleetSettings FleetOf(int f, int[] numbered, int[] fSd, int flag)
    {
        // An age that has no catch in the model joins the groups of the nearest that has.
        LowestoftTable file = Folder.Fleets[f].Catch;
        int[] fished = [.. Enumerable.Range(0, Ages.Count).Where(age => IsKeyed(numbered[age]))];
        int[] caught = [.. fished.Where(age => file.Ages.Contains(Ages.First + age))],
        states = [.. numbered.Where(IsKeyed).Distinct().Order()];
        if (caught is []) throw config.Required("keyLogFsta").Error($"gives no F to any age of {file.Name}.", "Give those ages F states.");
        if (states[^1] - states[0] >= states.Length)
        {
            throw config.Required("keyLogFsta").Error($"gives {file.Name} states that are not consecutive.", "Number them fleet by fleet.");
        }

        string whose = catches == 1 ? "" : $" of {file.Name}";
        ErrorForm form = FormOf(f, caught.Length);
        int[] keyed = form.IsLogisticNormal && caught.Length > 1 ? caught[..^1] : caught;
        Interval[] catchSd = keys.Runs(Ages, age => (
            keys.Needed("keyVarObs", sd[f], Nearest(keyed, age), whose),
            caught.Contains(age) || !fished.Contains(age) ? link[f][Nearest(keyed, age)] : Unused));
        foreach ((int g, int age) in catchSd.Select(group => Nearest(keyed, group.First - Ages.First)).Index())
        {
            keys.GiveErrors(ErrorKinds.Catch, g, f, sd[f][age], link[f][age]);
        }

        bool correlates = structures[f] == "AR" && caught.Length > 1;
        for (int age = keyed[0] + 1; age <= keyed[^1] && correlates; age++)
        {
            keys.Give(new(ParameterKind.CatchGap, age, f), "gap", keys.Needed("keyCorObs", gap[f], age - 1, whose));
        }

        return new FleetSettings(
            [.. numbered.Select(state => states.IndexOf(state))],
            CorrelationOf(flag, states.Length),
            flag == 3 ? [Ages] : keys.Groups(
                ParameterKind.FSd, f, "keyVarF", age =>
                    keys.Needed("keyVarF", fSd, numbered.IndexOf(numbered[Nearest(fished, age)]), whose)),
            catchSd)
        {
            CorrelatedCatchAges = correlates ? new(Ages.First + caught[0], Ages.First + caught[^1]) : null,
            LinkedCatchAges = [.. catchSd.Where(group => caught.Any(age => group.Contains(Ages.First + age) && IsKeyed(link[f][age])))],
            CatchForm = form,
        };
    }

    private FCorrelation CorrelationOf(int flag, int states) => flag switch
    {
        1 or 2 when states == 1 && catches > 1 =>
            throw config.Required("corFlag").Unsupported($"{flag} for a fleet of one state", "Set it to 0."),
        0 => FCorrelation.None,
        1 or 4 => FCorrelation.Compound,
        2 => FCorrelation.Ar1,
        3 => FCorrelation.Separable,
        _ => throw config.Required("corFlag")
            .Unsupported($"{flag}", "Use 0 (none), 1 (compound symmetry), 2 (AR1), 3 (separable) or 4 (0.99)."),
    };

    private ErrorForm FormOf(int row, int ages)
    {
        bool isComposition = likelihoods[row] == "ALN";
        return new(IsUnstructured: structures[row] == "US" && ages > (isComposition ? 2 : 1), isComposition, heavyShares[row]);
    }

    /// <summary>A row is a fleet from 1, a year, an age and a key. The first row that names an observation counts.</summary>
    private ExtraSd[] ExtraSds()
    {
        if (config["keyXtraSd"] is not { } key || key.Cells.All(cell => cell is "NA" or "-1")) return [];
        int[][] named =
            [.. key.Matrix(key.Rows.Length, "observation", 4, "of fleet, year, age and key").DistinctBy(row => (row[0], row[1], row[2]))];
        return [.. from row in named let block = BlockOf(row[0] - 1, row[1], row[2]) where block is not null
                   group block.Value by row[3] into sharing orderby sharing.Key select new ExtraSd([.. sharing])];

        ObservedBlock? BlockOf(int row, int year, int age) =>
            row < 0 || row >= catches + Folder.Surveys.Length || !Years.Contains(year)
            || (row < catches ? Folder.Fleets[row].Catch.Ages : Folder.Surveys[row - catches].Ages)?.Contains(age) != true
                ? throw key.Error(
                    $"names age {age} of fleet {row + 1} in {year}.",
                    "Name only the ages of a catch fleet, or of a survey by age, in the model's years.")
            : row < catches ? new(row, new(age - Ages.First, age - Ages.First), new(year, year))
            : positions.TryGetValue((row, age), out int k) ? new(Fleet: null, new(k, k), new(year, year))
            : null;
    }

    /// <summary>What a folder cannot tell, and the one sign of it that a model.cfg can have.</summary>
    private IEnumerable<string> OnWeights()
    {
        yield return "A folder and its model.cfg cannot show what an R script adds: weights or covariances of observations, tags, and "
            + "fixed "
            + "parameters. If yours adds any, this is another model until you give them as weight_, cov_ and tag files, and in "
            + "model.fixed.";
        if (Folder.Tags is not null && !HasTags) yield return "The fit is made without tag.dat, since model.cfg has no row for the tags.";

        // One value stands for all the fleets, of which only some need have weights.
        bool isForAll = config["fixVarToWeight"]?.Cells.Count() == 1 && Folder.Errors.Any(files => files?.HasWeights == true);
        int[] lacking = [.. Folder.Errors.Index().Where(one => WeightsAreVariances(one.Index) && one.Item?.HasWeights != true)
            .Select(one => one.Index)];
        if (lacking is [var first, ..] && !isForAll)
        {
            yield return $"fixVarToWeight is 1 for fleet {Words.List([.. lacking.Select(row => row + 1)])}, but the folder has no "
                + "variances for it, so "
                + $"the official fit probably has some that this one lacks. Give them in a file such as "
                + $"{IcesFiles.Numbered("weight", first)}.";
        }

        foreach ((int row, _) in Folder.Errors.Index().Where(one => one.Item?.MeansVariances == !WeightsAreVariances(one.Index)))
        {
            yield return $"fixVarToWeight is {fixesVariance[row]} for fleet {row + 1}, whose file of matrices is meant for "
                + $"{1 - fixesVariance[row]}. Check both.";
        }
    }

    private void CheckAge(string name, int age, string what)
    {
        ConfigKey key = config.Required(name);
        if (key.Number != age) throw key.Error($"is {key.Number}, but the {what} is {age}.", "Use the model.cfg of these files.");
    }

    /// <summary>The first choice is the default. Those of sums and tags go unused.</summary>
    private string[] WordsOf(string name, params string[] choices) =>
        config[name] is not { } key || key.Cells.All(word => word == choices[0])
        ? [.. Enumerable.Repeat(choices[0], rows)]
        : [.. key.Texts(rows, EachFleet).Select((word, row) => choices.Contains(word) || row >= catches + Folder.Surveys.Length
            ? word
            : throw key.Unsupported(Words.Shorten(word), $"Use one of {string.Join(", ", choices.Select(choice => $"\"{choice}\""))}."))];

    private double[] SharesOf(string name) =>
        config[name] is not { } key || key.Cells.All(cell => cell is "0" or "NA") ? new double[rows] : key.Shares(rows, EachFleet);

    private int[][] ByFleet(ConfigKey? key) => key?.Matrix(rows, Fleet, Ages.Count, $"of ages {Ages}")
        ?? [.. Enumerable.Repeat(Enumerable.Repeat(Unused, Ages.Count).ToArray(), rows)];

    private int[][] OfCatches(ConfigKey key) => ByFleet(key) is var all && !all[catches..].Any(IsKeyed)
        ? all[..catches]
        : throw key.Error(
            $"has keys for more catch fleets than the folder's {catches}.",
            "Give each its own file, from cn_00001.dat, or set the other rows to -1.");

    private List<ScaledCatch> ScaledCatches(Interval modelled)
    {
        int count = config["noScaledYears"]?.Number ?? 0;
        var blocks = new List<ScaledCatch>();
        if (count == 0 && (config["keyScaledYears"] ?? config["keyParScaledYA"]) is null) return blocks;

        ConfigKey listed = config.Required("keyScaledYears");
        int[] years = listed.List(count, "as many years as noScaledYears says");
        if (years.Distinct().Count() < count || !years.All(Years.Contains))
        {
            throw listed.Error($"must be different years in {Years}.", "Correct them.");
        }

        int[][] keyed = config.Required("keyParScaledYA").Matrix(count, "scaled year", Ages.Count, $"of ages {Ages}");
        foreach ((int year, int[] row) in years.Zip(keyed).Where(pair => modelled.Contains(pair.First)))
        {
            foreach (Interval ages in keys.Runs(Ages, age => row[age]).Where(run => IsKeyed(row[run.First - Ages.First])))
            {
                keys.Give(new(ParameterKind.CatchScale, blocks.Count), "scale", row[ages.First - Ages.First]);
                blocks.Add(new(new(year, year), ages));
            }
        }

        return blocks;
    }
}
