using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[model]</c>, but for its fixed parameters, whose names depend on the rest.</summary>
/// <param name="fleets">Their names, if there are several.</param>
internal sealed class SamSettingsReader(TomlValue settings, Stock stock, string[] fleets, IReadOnlyList<string> indexNames)
{
    /// <summary>The keys for what a model.cfg says by its own keys.</summary>
    private static readonly StudyKey[] KeyedKeys =
    [
        ModelKeys.FStates, ModelKeys.FSd, ModelKeys.NSd, ModelKeys.CatchSd, ModelKeys.FCorrelationSigned, ModelKeys.CatchScale,
        ModelKeys.CatchCorrelated, ModelKeys.CatchVarianceLink, ModelKeys.CatchLikelihood, ModelKeys.CatchHeavyTails, ModelKeys.ExtraSd,
        ModelKeys.Biology,
    ];

    private readonly TomlValue model = settings.Section("model");
    private readonly Interval ages = stock.Ages;

    /// <summary>Each of several fleets fishes the ages that it ever catches, and the plus group at the F of the age below.</summary>
    public static SamSettings Defaults(Stock stock)
    {
        SamSettings usual = SamSettings.Defaults(stock.Ages);
        return stock.FleetCount == 1 ? usual : usual.WithFleets([.. stock.Fleets[..stock.FleetCount].Select(Of)]);

        FleetSettings Of(Fleet fleet)
        {
            bool[] caught = [.. fleet.Positive.Rows().Select(row => row.Any(double.IsFinite))];
            int[] states =
                [.. caught.Select((isCaught, age) => isCaught ? caught.Take(age).Count(before => before) : SamSettings.Unfished)];
            if (caught[^1] && caught[^2]) states[^1] = states[^2];
            return usual.Fleet(0) with { FStates = caught.Contains(false) ? states : null };
        }
    }

    /// <summary>The stock without the catches of the ages whose F is 0. Every F state must be left with some catch.</summary>
    public static Stock Fished(Stock stock, SamSettings sam, string[] fleets, TomlValue model, List<string> notices)
    {
        if (sam.Fleets().All(fleet => fleet.FStates is null)) return stock;
        int[][] states = [.. sam.Fleets().Select(fleet => fleet.StateOfAge(stock.Ages.Count))];
        TomlValue source = model[ModelKeys.FStates] ?? model[ModelKeys.Config] ?? model;
        foreach ((int f, int[] own) in states.Index())
        {
            foreach (IGrouping<int, int> sharing in stock.Ages.Values().GroupBy(age => own[age - stock.Ages.First]))
            {
                bool isCaught = sharing.Any(age => stock.Fleets[f].Positive.AtAge(age - stock.Ages.First).Any(double.IsFinite));
                string which =
                    $"{(sharing.Count() > 1 ? "ages" : "age")} {Words.List([.. sharing])}{(fleets is [] ? "" : $" of fleet {fleets[f]}")}";
                if (sharing.Key == SamSettings.Unfished) notices.Add($"F is 0 at {which}{(isCaught ? ", whose catch is left out" : "")}.");
                else if (!isCaught)
                {
                    throw source.Error(
                        $"there is no catch at {which}, so that F cannot be estimated.",
                        "Give it the F state of another age, or -1 for no F, in f_states or in keyLogFsta.");
                }
            }
        }

        if (stock.Indices.Any(
            index => index.Measures == IndexMeasure.Vulnerable && index.ObservedYears().Any(year => !states[index.Fleet ?? 0]
            .Where((state, age) => state != SamSettings.Unfished && stock.IndexMultiplier(index, age, year) > 0).Any())))
        {
            throw source.Error("a vulnerable index measures only ages whose F is 0.", "Correct its ages, or let it measure \"biomass\".");
        }

        for (int f = stock.FleetCount; f < stock.Fleets.Length; f++)
        {
            int[] lost =
                [.. stock.Ages.Values().Where((_, age) => !IsFished(f, age) && stock.Fleets[f].Positive.AtAge(age).Any(double.IsFinite))];
            if (lost is not []) notices.Add($"No fleet of the sum {fleets[f]} fishes age {Words.List(lost)}, so that catch is left out.");
        }

        // A zero may say that a fleet did not fish, and so stays.
        return stock.WithFleetCatchWhere(
            (f, age, year) => IsFished(f, age) || (stock.Fleets[f].ZerosAreIdle && stock.Fleets[f].Reported[age, year] == 0));

        bool IsFished(int f, int age) =>
            (stock.Fleets[f].IsSum ? stock.Fleets[f].SumOf : [f]).Any(one => states[one][age] != SamSettings.Unfished);
    }

    /// <param name="basis">What holds where the study says nothing.</param>
    public SamSettings Read(SamSettings basis)
    {
        TomlValue? config = model.IfEnabled(ModelKeys.Config);
        foreach (TomlValue given in KeyedKeys.Select(key => model[key]).OfType<TomlValue>().Where(_ => config is not null))
        {
            throw given.Error($"{given.Key} cannot be set together with model.config.", "Make the change in a copy of the model.cfg.");
        }

        SamSettings sam = WithRecruitment(basis).WithFleets([.. basis.Fleets().Select(FleetOf)]) with
        {
            SignedFCorrelation = model[ModelKeys.FCorrelationSigned]?.Flag ?? basis.SignedFCorrelation,
            FBreakYears = BreakYears(model[ModelKeys.FBreakYears], stock),
            NSd = model[ModelKeys.NSd] is { } groups ? AgeRanges.ReadGroups(groups, ages) : basis.NSd,
            SurvivalCentre = model[ModelKeys.SurvivalCentre]?.Choice<ProcessCentre>() ?? basis.SurvivalCentre,
            InitialStates = model[ModelKeys.InitialStates]?.Flag ?? basis.InitialStates,
            HeavyF = model[ModelKeys.FHeavyTails]?.NumberFor(ModelKeys.FHeavyTails) ?? basis.HeavyF,
            HeavyN = model[ModelKeys.NHeavyTails] is not { } heavy ? basis.HeavyN
                : AgeRanges.ReadEach(heavy, ages).Select(share => share.NumberFor(ModelKeys.NHeavyTails)).ToArray() is var shares
                    && shares.Max() > 0 ? shares
                : [],
            ScaledCatches = model.IfEnabled(ModelKeys.CatchScale) is { } scaled ? ScaledCatches(scaled, stock) : basis.ScaledCatches,
            ExtraSds = model.IfEnabled(ModelKeys.ExtraSd) is { } extra ? ExtraSds(extra) : basis.ExtraSds,
            Biology = config is null ? BiologyReader.Models(model, ages) : basis.Biology,
        };
        if (SamCheck.Obstacle(sam, stock) is (string problem, string cure)) throw (config ?? model).Error(problem, cure);
        if (config is null && !stock.Indices.Any(index => index.IsTotal)) return sam;

        // A total has q = 1. What a model.cfg fixed or tied may be gone with the study's changes.
        Parameter[] parameters = sam.Parameters(stock);
        IEnumerable<ParameterValue> ofTotals =
            stock.Indices.Index().Where(one => one.Item.IsTotal).Select(one => new ParameterValue(new(ParameterKind.Q, one.Index), 1));
        return sam with
        {
            Fixed = [.. sam.Fixed.Union(ofTotals).Where(given => parameters.Contains(given.Parameter))],
            Ties = [.. sam.Ties.Where(tie => parameters.Contains(tie.Follower) && parameters.Contains(tie.Leader))],
        };
    }

    private SamSettings WithRecruitment(SamSettings basis)
    {
        TomlValue? word = model[ModelKeys.Recruitment];
        CurveShape? curve = word is null ? basis.Recruitment : CurveShape.Named(model.WordOf(ModelKeys.Recruitment));
        RecruitmentLevel level = word is null ? basis.Level : curve is null ? word.Choice<RecruitmentLevel>() : default;
        return basis with
        {
            Recruitment = curve,
            Level = level,
            RecruitmentAutocorrelation = model.FlagOf(ModelKeys.RecruitmentAutocorrelation),
            RecruitmentCentre = model[ModelKeys.RecruitmentCentre]?.Choice<ProcessCentre>() ?? basis.RecruitmentCentre,
            RecruitmentPeriods = model[ModelKeys.RecruitmentPeriods] is { } years
                ? [.. years.List.Select(year => year.YearIn(stock.Years with { First = stock.Years.First + 2 })).Distinct().Order()]
                : level == RecruitmentLevel.Constant ? basis.RecruitmentPeriods : [],
        };
    }

    /// <summary>A fleet's own keys are laid over the model's.</summary>
    private FleetSettings FleetOf(FleetSettings basis, int f)
    {
        TomlValue? own = fleets is [] ? null : settings.IfEnabled(FleetKeys.Section)?[fleets[f]];
        TomlValue keys = own is null ? model : model.MergedWith(own);
        TomlValue? correlated = keys.IfEnabled(ModelKeys.CatchCorrelated);
        bool isUnstructured = correlated?.Content is ErrorKeys.Unstructured;
        Interval[] catchSd = Groups(ModelKeys.CatchSd, basis.CatchSd);
        FleetSettings fleet = basis with
        {
            FStates = keys[ModelKeys.FStates] is { } states ? States(states, ages) : basis.FStates,
            FCorrelation = keys[ModelKeys.FCorrelation]?.Choice<FCorrelation>() ?? basis.FCorrelation,
            FSd = Groups(ModelKeys.FSd, basis.FSd),
            CatchSd = catchSd,
            CorrelatedCatchAges = correlated is null || isUnstructured ? basis.CorrelatedCatchAges
                : correlated.Content is true ? ages
                : AgeRanges.Read(correlated, ages),
            LinkedCatchAges = keys.IfEnabled(ModelKeys.CatchVarianceLink) is not { } linked ? basis.LinkedCatchAges
                : linked.Content is true ? catchSd
                : [.. linked.List.Select(CatchGroup)],
            CatchForm = new(
                isUnstructured || basis.CatchForm.IsUnstructured,
                keys.WordOf(ModelKeys.CatchLikelihood) == ErrorKeys.LogisticNormal || basis.CatchForm.IsLogisticNormal,
                keys[ModelKeys.CatchHeavyTails]?.NumberFor(ModelKeys.CatchHeavyTails) ?? basis.CatchForm.HeavyShare),
        };

        // Groups that all the fleets share may have ages that one of them does not fish.
        if ((fleets is [] ? model : own)?[ModelKeys.FSd] is not { } fSd) return fleet;
        int[] stateOfAge = fleet.StateOfAge(ages.Count), groupOfAge = ages.GroupOfEach(fleet.FSd);
        foreach (int g in Enumerable.Range(0, fleet.FSd.Length)
            .Except(Enumerable.Range(0, stateOfAge.Max() + 1).Select(s => groupOfAge[stateOfAge.IndexOf(s)])))
        {
            throw fleet.FStates is null
                ? fSd.Error(
                    $"the plus group has the F of age {ages.Last - 1}, so it cannot have an SD of its own in {fSd.Key}.",
                    $"End the list with \"{fleet.FSd[^2].First}-{ages.Last}\".")
                : fSd.Error($"no F state starts at ages {fleet.FSd[g]}, so they have no SD in {fSd.Key}.", "Merge them with others.");
        }

        return fleet;

        Interval[] Groups(string key, Interval[] otherwise) => keys[key] is { } groups ? AgeRanges.ReadGroups(groups, ages) : otherwise;

        Interval CatchGroup(TomlValue item) => AgeRanges.Read(item, ages) is var group && catchSd.Contains(group)
            ? group
            : throw item.MustBe("one of the groups of model.catch_sd", $"Choose from {string.Join(", ", catchSd)}.");
    }

    /// <summary>
    /// An item is of the catch of every fleet, unless it names a fleet or an index. The first that has an observation counts.
    /// </summary>
    private ExtraSd[] ExtraSds(TomlValue list)
    {
        string[] surveys = new StockModel(stock, SamSettings.Defaults(ages), [.. indexNames], [], Seed: 0).SurveyNames();
        return list.List.Length <= Limits.ExtraSds
            ? [.. list.List.Select(Read)] : throw list.Error($"{list.Key} has over {Limits.ExtraSds} items.", "Give fewer.");

        ExtraSd Read(TomlValue item)
        {
            TomlValue keys = item.IsTable ? item : TomlValue.EmptyTable(item.Key, item.Place);
            Interval years = DataYears.Within(
                item.IsTable ? item.Required(ModelKeys.ExtraYears, "1995") : item, stock.Years.Last, stock.Years, "the model's years");
            Interval own = keys[ModelKeys.ExtraAges] is { } range ? AgeRanges.Read(range, ages) : ages;
            TomlValue? fleet = keys[ModelKeys.ExtraFleet];
            if (keys[ModelKeys.ExtraIndex] is not { } index)
            {
                IEnumerable<int> which = fleet is null
                    ? Enumerable.Range(0, stock.FleetCount) : [fleets.IndexOf(fleet.OneOf([.. fleets.Take(stock.FleetCount)]))];
                return new([.. which.Select(f => new ObservedBlock(f, new(own.First - ages.First, own.Last - ages.First), years))]);
            }

            Interval survey = stock.Surveys()[surveys.IndexOf(index.OneOf(surveys))];
            return fleet is null && Interval.Around(survey.Values().Where(k => own.Contains(stock.Indices[k].Ages.First))) is { } rows
                ? new([new(Fleet: null, rows, years)])
                : throw index.Error(
                    $"an item of {list.Key} names a fleet too, or ages that index {index.Text} lacks.", "Correct the item.");
        }
    }

    private static int[] States(TomlValue list, Interval ages) =>
        AgeRanges.ReadEach(list, ages).Select(item => (int)Math.Clamp(item.WholeNumber, -2, ages.Count)).ToArray() is var states
            && SamSettings.AreStates(states)
            ? states
            : throw list.Error(
                $"{list.Key} must number the F states from 0, with none left out.", "Write it as [-1, 0, 1, 2, 2], where -1 is no F.");

    private static ScaledCatch[] ScaledCatches(TomlValue list, Stock stock)
    {
        var blocks = new List<ScaledCatch>();
        Interval caught = stock.Years with { Last = stock.LastCatchYear };
        foreach (TomlValue item in list.List)
        {
            var block = new ScaledCatch(
                DataYears.Within(
                    item.IsTable ? item.Required(ModelKeys.ScaledYears, "1995") : item, caught.Last, caught, "the years with catch"),
                item.IsTable && item[ModelKeys.ScaledAges] is { } ages ? AgeRanges.Read(ages, stock.Ages) : stock.Ages);
            if (blocks.Any(other => other.Years.Values().Any(block.Years.Contains) && other.Ages.Values().Any(block.Ages.Contains)))
            {
                throw item.Error($"{list.Key} scales a catch of {block.Years} twice.", "Let no two items overlap.");
            }

            blocks.Add(block);
        }

        return [.. blocks];
    }

    private static int[] BreakYears(TomlValue? list, Stock stock)
    {
        if (list is null) return [];
        int first = stock.Years.First + 1, last = stock.LastCatchYear;
        return [.. list.List.SelectMany(item => Years(item).Values()).Distinct().Order()];

        Interval Years(TomlValue year) => DataYears.Read(year, last) is var years && years.First >= first && years.Last <= last
            ? years
            : throw year.MustBe($"from {first} to {last}, the last year with catch", "Give the first year of the new pattern of F.");
    }
}
