using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;
using static ChubMackerel.Formats.Ices.ConfigKey;

namespace ChubMackerel.Formats.Ices;

/// <summary>
/// Turns the keys of a model.cfg into the SAM's options. A run of ages with the same key becomes a group, and any other parameters
/// with the same key are tied to the first. Fleet 0 is the catch, and the surveys follow.
/// </summary>
internal sealed class ConfigReader : IcesModel
{
    private readonly ConfigFile config;
    private readonly int fleets;
    private readonly int[] plusGroups, treatments;
    private readonly bool[] isCorrelated;
    private readonly int[][] q, power, sd, gap, link;
    private readonly Dictionary<Parameter, (string Table, int Key)> keyOf = [];

    public ConfigReader(ConfigFile config, IcesFolder folder)
        : base(folder)
    {
        this.config = config;
        fleets = 1 + folder.Surveys.Length;
        CheckAge("minAge", Ages.First, "youngest age of any fleet");
        CheckAge("maxAge", Ages.Last, "oldest age of any fleet");
        ConfigKey plus = config.Required("maxAgePlusGroup");
        plusGroups = plus.Cells.Count() == 1
            ? [plus.Number, .. folder.Surveys.Select(survey => survey.Ages?.Last == Ages.Last ? 1 : 0)]
            : plus.List(fleets, EachFleet);
        if (plusGroups.Any(flag => flag is not (0 or 1))) throw plus.Error("must be 0 or 1.", "Write 1 for a plus group.");
        if (HasPlusGroup && folder.Catch.Ages.Last < Ages.Last)
        {
            throw plus.Unsupported($"for a catch that ends before age {Ages.Last}", "End the surveys at the catch's plus group.");
        }

        treatments = config["keyBiomassTreat"]?.List(fleets, EachFleet) ?? [.. Enumerable.Repeat(Unused, fleets)];
        isCorrelated = config["obsCorStruct"] is not { } structure ? new bool[fleets] : [.. structure.Texts(fleets, EachFleet).Select(
            word => word is "ID" or "AR" ? word == "AR" : throw structure.Unsupported(Words.Shorten(word), "Use \"ID\" or \"AR\"."))];
        (q, sd) = (ByFleet(config.Required("keyLogFpar")), ByFleet(config.Required("keyVarObs")));
        (power, link) = (ByFleet(config["keyQpow"]), ByFleet(config["predVarObsLink"]));
        gap = config["keyCorObs"]?.Matrix(fleets, Fleet, Ages.Count - 1, "pair of adjacent ages") ?? ByFleet(null);
        foreach ((string name, int[][] keys) in new[] { ("keyLogFpar", q), ("keyQpow", power) })
        {
            if (keys[0].Any(key => key != Unused)) throw config[name]!.Unsupported("for the catch", "Set its first row to -1.");
        }
    }

    public override bool HasPlusGroup => plusGroups[0] == 1;

    private string Fleet => $"fleet: the catch and the {Words.Count(fleets - 1, "survey")} of survey.dat";

    private string EachAge => $"one for each of ages {Ages}";

    private string EachFleet => $"one for each {Fleet}";

    public override Interval MeanFAges(Stock stock) => config.Required("fbarRange") is var key
        && key.List(2, "the first and last age") is [var first, var last] && Ages.Holds(new(first, last))
            ? new(first, last)
            : throw key.Error($"must be a range within ages {Ages}.", "Give its first and last age.");

    public override SamSettings Settings(Stock stock, List<string> notices)
    {
        ConfigKey states = config.Required("keyLogFsta"), correlation = config.Required("corFlag");
        ConfigKey curve = config.Required("stockRecruitmentModelCode"), varN = config.Required("keyVarLogN");
        int[] stateOfAge = OfCatch(states), fSd = OfCatch(config.Required("keyVarF")), nSd = varN.List(Ages.Count, EachAge);
        if (!SamSettings.AreStates(stateOfAge)) throw states.Error("skips a number.", "Number the F states from 0, with none left out.");

        // An age that has no catch in the model joins the groups of the nearest that has.
        int[] all = [.. Enumerable.Range(0, Ages.Count)], fished = [.. all.Where(age => stateOfAge[age] != Unused)];
        int[] caught = [.. fished.Where(age => Folder.Catch.Ages.Contains(Ages.First + age))];
        if (caught.Length == 0) throw states.Error("gives no F to any age of cn.dat.", "Give those ages F states.");
        Interval[] catchSd = Runs(Ages, age => (
            Needed("keyVarObs", sd[0], Nearest(caught, age)),
            caught.Contains(age) || !fished.Contains(age) ? link[0][Nearest(caught, age)] : Unused));
        foreach ((int g, Interval group) in catchSd.Index())
        {
            int age = Nearest(caught, group.First - Ages.First);
            KeyErrors(ErrorKinds.Catch, g, sd[0][age], link[0][age]);
        }

        Interval? correlated = isCorrelated[0] && caught.Length > 1 ? new(Ages.First + caught[0], Ages.First + caught[^1]) : null;
        for (int age = caught[0] + 1; age <= caught[^1] && isCorrelated[0]; age++)
        {
            keyOf[new(ParameterKind.CatchGap, age)] = ("gap", Needed("keyCorObs", gap[0], age - 1));
        }

        var settings = new SamSettings(
            curve.Number switch
            {
                0 => null,
                1 => CurveShape.Ricker,
                2 => CurveShape.BevertonHolt,
                _ => throw curve.Unsupported($"{curve.Number}", "Use 0 (random walk), 1 (Ricker) or 2 (Beverton-Holt)."),
            },
            RecruitmentAutocorrelation: false,
            correlation.Number switch
            {
                0 => FCorrelation.None,
                1 => FCorrelation.Compound,
                2 => FCorrelation.Ar1,
                _ => throw correlation.Unsupported($"{correlation.Number}", "Use 0 (none), 1 (compound symmetry) or 2 (AR1)."),
            },
            FBreakYears: [],
            Groups(ParameterKind.FSd, age => Needed("keyVarF", fSd, Array.IndexOf(stateOfAge, stateOfAge[Nearest(fished, age)]))),
            Groups(ParameterKind.NSd, age => Needed("keyVarLogN", nSd, age)),
            catchSd,
            [.. from pair in keyOf where pair is { Key.Kind: ParameterKind.Q, Value.Key: Unused } select new ParameterValue(pair.Key, 1)])
        {
            FStates = stateOfAge,
            SignedFCorrelation = true,
            ScaledCatches = [.. ScaledCatches(stock.Years)],
            CorrelatedCatchAges = correlated,
            LinkedCatchAges = [.. catchSd.Where(group => caught.Any(age => group.Contains(Ages.First + age) && link[0][age] != Unused))],
        };
        if (settings.Fixed.Length > 0) notices.Add("Where keyLogFpar is -1 at an age of a survey, q is fixed at 1.");
        return settings with
        {
            Ties =
            [
                .. from parameter in settings.Parameters(stock)
                   where keyOf.TryGetValue(parameter, out (string, int Key) keyed) && keyed.Key != Unused
                   group parameter by keyOf[parameter] into sharing
                   from follower in sharing.Skip(1)
                   select new Tie(follower, sharing.First()),
            ],
        };

        static int Nearest(int[] ages, int age) => ages.MinBy(other => Math.Abs(other - age));
    }

    protected override AbundanceIndex Configure(AbundanceIndex index, int survey, int k)
    {
        int fleet = 1 + survey;
        Survey own = Folder.Surveys[survey];
        int age = index.Ages.First - Ages.First;
        if (own.Ages is null)
        {
            index = treatments[fleet] switch
            {
                0 => index,
                5 => index with { Measures = IndexMeasure.Biomass, Timing = own.Timing },
                6 => index with { Measures = IndexMeasure.Numbers, Timing = own.Timing },
                var code => throw config.Required("keyBiomassTreat").Unsupported(
                    $"{code}, for survey \"{own.Name}\",", "Use 0 (SSB), 5 (total biomass) or 6 (total numbers)."),
            };
            if (treatments[fleet] != 0 && power[fleet][0] != Unused)
            {
                throw config["keyQpow"]!.Unsupported(
                    $"with keyBiomassTreat {treatments[fleet]}", $"Set it to -1 for survey \"{own.Name}\".");
            }
        }
        else if (own.Ages.Value.Last == Ages.Last && plusGroups[fleet] != plusGroups[0])
        {
            throw config.Required("maxAgePlusGroup").Error(
                $"differs between the catch and survey \"{own.Name}\", which both reach age {Ages.Last}.", "Give them the same value.");
        }
        else if (own.Ages.Value.Last == index.Ages.First && plusGroups[fleet] == 1)
        {
            index = index with { Ages = index.Ages with { Last = Ages.Last } };
        }

        bool correlates = index.ContinuesSurvey && isCorrelated[fleet];
        (keyOf[new(ParameterKind.Q, k)], keyOf[new(ParameterKind.Power, k)]) = (("q", q[fleet][age]), ("power", power[fleet][age]));
        if (correlates) keyOf[new(ParameterKind.IndexGap, k)] = ("gap", Needed("keyCorObs", gap[fleet], age - 1, own));
        KeyErrors(ErrorKinds.Index, index.SdGroup, Needed("keyVarObs", sd[fleet], age, own), link[fleet][age]);
        return index with
        {
            Power = power[fleet][age] == Unused ? 1 : null,
            IsCorrelated = correlates,
            HasVarianceLink = link[fleet][age] != Unused,
        };
    }

    protected override Interval[] SdGroupsOf(int survey, Interval ages) => Runs(ages, age => (sd[1 + survey][age], link[1 + survey][age]));

    private void CheckAge(string name, int age, string what)
    {
        ConfigKey key = config.Required(name);
        if (key.Number != age) throw key.Error($"is {key.Number}, but the {what} is {age}.", "Use the model.cfg of these files.");
    }

    private int[][] ByFleet(ConfigKey? key) => key?.Matrix(fleets, Fleet, Ages.Count, $"of ages {Ages}")
        ?? [.. Enumerable.Repeat(Enumerable.Repeat(Unused, Ages.Count).ToArray(), fleets)];

    private int[] OfCatch(ConfigKey key) => ByFleet(key) is var rows && rows.Skip(1).All(row => row.All(value => value == Unused))
        ? rows[0]
        : throw key.Unsupported("for more than one catch fleet", "Sum the catches into cn.dat, and set every row but the first to -1.");

    private int Needed(string name, int[] keys, int age, Survey? survey = null) => keys[age] != Unused
        ? keys[age]
        : throw config.Required(name).Error(
            $"has no key at age {Ages.First + age}{(survey is null ? "" : $" of survey \"{survey.Name}\"")}.", "Give it a number from 0.");

    private void KeyErrors(ErrorKinds kinds, int group, int sdKey, int linkKey)
    {
        keyOf[new(kinds.Sd, group)] = keyOf[new(kinds.LinkScale, group)] = ("sd", sdKey);
        keyOf[new(kinds.LinkPower, group)] = ("link", linkKey);
    }

    private Interval[] Groups(ParameterKind kind, Func<int, int> keyAt)
    {
        Interval[] groups = Runs(Ages, keyAt);
        foreach ((int g, Interval group) in groups.Index()) keyOf[new(kind, g)] = ($"{kind}", keyAt(group.First - Ages.First));
        return groups;
    }

    /// <param name="keyAt">Takes an age counted from the stock's first.</param>
    private Interval[] Runs<T>(Interval ages, Func<int, T> keyAt)
    {
        int[] starts = [.. ages.Values().Where(age => age == ages.First || !Equals(keyAt(age - Ages.First), keyAt(age - Ages.First - 1)))];
        return [.. starts.Zip(starts.Skip(1).Append(ages.Last + 1), (start, next) => new Interval(start, next - 1))];
    }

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

        int[][] keys = config.Required("keyParScaledYA").Matrix(count, "scaled year", Ages.Count, $"of ages {Ages}");
        foreach ((int year, int[] row) in years.Zip(keys).Where(pair => modelled.Contains(pair.First)))
        {
            foreach (Interval ages in Runs(Ages, age => row[age]).Where(run => row[run.First - Ages.First] != Unused))
            {
                keyOf[new(ParameterKind.CatchScale, blocks.Count)] = ("scale", row[ages.First - Ages.First]);
                blocks.Add(new(new(year, year), ages));
            }
        }

        return blocks;
    }
}
