using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[index.NAME]</c> tables, in the order of the file.</summary>
internal sealed class IndexReader(
    StockReader stocks, TomlValue data, InputFiles files, IndexList list, string[] fleets, List<string> notices)
{
    private static readonly string[] OnlyByAge = [IndexKeys.PlusGroup, IndexKeys.SdAges, IndexKeys.Correlated];

    /// <summary>Where the study does not choose its years, those of the catch may cut off some values unawares.</summary>
    private readonly List<(string Index, int Year)> overhang = [];

    public Stock AddTo(Stock stock, TomlValue section)
    {
        KeyValuePair<string, TomlValue>[] used = [.. section.Table.Where(index => index.Value.FlagOf(IndexKeys.Use))];
        if (used.Length > Limits.Indices)
        {
            throw section.Error(
                $"there are {used.Length} indices, but a model takes at most {Limits.Indices}.", "Set use = false on some.");
        }

        foreach ((string name, TomlValue settings) in used)
        {
            if (settings[IndexKeys.ByAge] is { Flag: true }) ReadSurvey(name, settings, stock);
            else list.Add(name, Read(name, settings, stock), settings.Place);
            AddKnownErrors(name, settings, stock);
        }

        if (overhang.Count > 0) notices.Add(Overhang(stock.Years));
        return stock with { Indices = [.. list.Indices] };
    }

    /// <summary>Null where the power is to be estimated.</summary>
    public static double? PowerOf(TomlValue? power) => power switch
    {
        null => (double?)IndexKeys.Power.Default,
        { Content: "estimate" } => null,
        _ => power.NumberFor(IndexKeys.Power),
    };

    /// <summary>
    /// Any that are given, to the indices of the survey that was read last. Their rows are labelled as those of its values.
    /// </summary>
    private void AddKnownErrors(string name, TomlValue settings, Stock stock)
    {
        if (settings.IfEnabled(IndexKeys.Errors) is not { } key) return;
        int first = list.Indices.FindLastIndex(index => !index.ContinuesSurvey);
        var ages = new Interval(list.Indices[first].Ages.First, list.Indices[^1].Ages.First);
        string[] labels = settings.FlagOf(IndexKeys.ByAge)
            ? [.. ages.Values().Select(age => LabelOf(name, settings, age))]
            : [$"{settings[IndexKeys.Row]?.Content ?? name}"];
        KnownErrors[] known = new KnownErrorsReader(files, stock.Years, labels, ages, (i, year) => list.Indices[first + i].IsObserved(year))
            .Read(key, data) ?? [];
        foreach ((int i, KnownErrors own) in known.Index()) list.Indices[first + i] = list.Indices[first + i] with { Known = own };
    }

    private static string LabelOf(string name, TomlValue settings, int age) =>
        (settings[IndexKeys.Row]?.Text ?? (settings[IndexKeys.File] is null ? name : null)) is { } prefix ? $"{prefix}:{age}" : $"{age}";

    /// <summary>An index for each age, from the rows NAME:AGE of a table, or from the rows AGE of the survey's own file.</summary>
    private void ReadSurvey(string name, TomlValue settings, Stock stock)
    {
        TomlValue measures = settings.Required(IndexKeys.Measures, "\"numbers\"");
        if (measures.Choice<IndexMeasure>() != IndexMeasure.Numbers) throw measures.MustBe("\"numbers\" with by_age", "Correct it.");
        Interval ages = AgeRanges.Read(settings.Required(IndexKeys.Ages, $"\"{stock.Ages}\""), stock.Ages);
        Interval[] groups = settings[IndexKeys.SdAges] is { } split ? AgeRanges.ReadGroups(split, ages) : [ages];
        foreach (int age in ages.Values())
        {
            var row = new TomlValue($"{settings.Key}.row", settings.Place, LabelOf(name, settings, age));
            var covered = new Interval(age, age == ages.Last && settings[IndexKeys.PlusGroup] is { Flag: true } ? stock.Ages.Last : age);
            AbundanceIndex index = Read($"{name}:{age}", settings, stock, row, covered, list.SdGroup(SdGroup(name, settings), groups, age));
            bool correlates = age > ages.First && settings[IndexKeys.Correlated] is { Content: true };
            list.Add(name, ages, age, index with { ContinuesSurvey = age > ages.First, IsCorrelated = correlates }, settings.Place);
        }
    }

    private AbundanceIndex Read(string name, TomlValue settings, Stock stock)
    {
        foreach (TomlValue given in OnlyByAge.Select(settings.IfEnabled).OfType<TomlValue>())
        {
            throw given.Error($"{given.Key} is set, but the index is one series.", "Remove it, or set by_age = true.");
        }

        Interval ages = AgesOf(settings, settings.Required(IndexKeys.Measures, "\"ssb\"").Choice<IndexMeasure>(), stock);
        TomlValue row = settings[IndexKeys.Row] ?? new TomlValue($"{settings.Key}.row", settings.Place, name);
        return Read(name, settings, stock, row, ages, list.SdGroup(SdGroup(name, settings)));
    }

    private AbundanceIndex Read(string name, TomlValue settings, Stock stock, TomlValue row, Interval ages, int sdGroup)
    {
        IndexMeasure measures = settings.Required(IndexKeys.Measures, "\"ssb\"").Choice<IndexMeasure>();
        YearTable table = files.Table(settings[IndexKeys.File] ?? data[DataKeys.Indices] ?? throw settings.Error(
            $"[{settings.Key}] has no file, and [data] has no indices.",
            "Add indices = \"indices.csv\" under [data], or a file key to the index."));
        int[] older =
            settings[IndexKeys.ByAge] is { Flag: true } && ages.Last == stock.Ages.Last ? OlderRows(table, row.Text, settings) : [];
        bool saysPlus = settings[IndexKeys.Ages] is not { } stated || $"{stated.Content}".Contains('+')
            || settings[IndexKeys.PlusGroup] is { Flag: true };
        if (older.Length > 0) notices.Add($"Index {name} is the sum of its rows for ages {ages.Last}-{ages.Last + older.Length}.");
        else if (stocks.Catches.IsFolded && ages.Last == stock.Ages.Last && !saysPlus)
        {
            notices.Add($"Index {name} ends at age {ages.Last}, which data.max_age makes the plus group, so it counts all older fish too.");
        }

        double[] values = Values(name, table, [RowOf(table, row), .. older], stock);
        var index = new AbundanceIndex(measures, ages, values, PowerOf(settings[IndexKeys.Power]), sdGroup)
        {
            Timing = settings.NumberOf(IndexKeys.Timing)!.Value,
            HasVarianceLink = settings.FlagOf(IndexKeys.VarianceLink),
            Form = new(
                settings[IndexKeys.Correlated] is { IsText: true } word && word.OneOf(IndexKeys.Correlated.Words) is not null,
                settings.WordOf(IndexKeys.Likelihood) == ErrorKeys.LogisticNormal,
                settings.NumberOf(IndexKeys.HeavyTails)!.Value),
        };
        if (settings[IndexKeys.Correlated] is { IsText: false } flag) _ = flag.Flag;
        if (index.IsOfFishery) CheckOfFishery(index, settings, stock);
        if (measures == IndexMeasure.Ssb && index.Timing > 0)
        {
            throw settings[IndexKeys.Timing]!.Error(
                "SSB is taken at spawning, so its index has no timing.",
                "Set data.f_before_spawning and data.m_before_spawning instead. A VPA's SSB is always that of the start of the year.");
        }

        if (index.HasVarianceLink
            && (measures == IndexMeasure.Vulnerable || (settings[IndexKeys.Cv] ?? settings[IndexKeys.Weight]) is not null))
        {
            throw settings[IndexKeys.VarianceLink]!.Error(
                "a variance link cannot go with cv, with weight or with a vulnerable index.", "Remove one of the two.");
        }

        if (measures != IndexMeasure.Vulnerable && settings[IndexKeys.CatchShare] is { } share)
        {
            throw share.Error(
                $"{share.Key} is set, but the index measures {measures.Word()}.", "Remove it, or set measures = \"vulnerable\".");
        }

        if (measures == IndexMeasure.Numbers && settings[IndexKeys.Weight] is { } weight)
        {
            throw weight.Error(
                $"{weight.Key} gives a fleet's weight at age, but the index measures numbers.",
                "Remove it, or let the index measure a biomass.");
        }

        index = index with
        {
            Fleet = FleetOf(settings, measures, stock),
            Cv = settings[IndexKeys.Cv] is { } cv ? Cvs(cv, row, index, stock.Years) : null,
            Weight = ByAge(IndexKeys.Weight, CellRule.Weight),
            CatchShare = ByAge(IndexKeys.CatchShare, CellRule.CatchShare),
        };
        if (index.Fleet is { } own) index = OfFleet(index, own, settings, stock);
        IEnumerable<int> unmeasured = index.ObservedYears().Where(_ => !index.IsOfFishery)
            .Where(year => !Enumerable.Range(0, stock.Ages.Count).Any(age => stock.IndexMultiplier(index, age, year) > 0));
        foreach (int year in unmeasured)
        {
            throw settings.Error(
                $"index {name} has a value in {stock.Years.First + year}, when the "
                + $"{(measures == IndexMeasure.Ssb ? "maturity" : "catch share")} of all its ages is 0.",
                "Correct that table or the index's ages, or leave the index blank in that year.");
        }

        return index;

        AgeYearTable? ByAge(string key, CellRule rule) => settings[key] switch
        {
            null => null,
            { IsText: true } path =>
                stocks.ReadByAge(path, rule, (age, year) => index.IsObserved(year) && index.Ages.Contains(stock.Ages.First + age)),
            var other => throw other.MustBe(
                $"the path of a table of the fleet's {rule.Quantity} by age and year", "Give the path in double quotes."),
        };
    }

    private static void CheckOfFishery(AbundanceIndex index, TomlValue settings, Stock stock)
    {
        StudyKey[] ofStock = [IndexKeys.Ages, IndexKeys.Timing, IndexKeys.Weight],
        ofOwnError = [IndexKeys.Power, IndexKeys.Cv, IndexKeys.SdGroup];
        foreach (TomlValue given in ofStock.Concat(index.IsTotal ? ofOwnError : []).Select(key => settings[key]).OfType<TomlValue>())
        {
            throw given.Error($"{given.Key} does not apply to an index that measures \"{index.Measures.Word()}\".", "Remove it.");
        }

        if (index.Measures == IndexMeasure.TotalLandings && !stock.HasLandings)
        {
            throw settings[IndexKeys.Measures]!.Error("an index of the landings needs the landed share.", "Give data.landed_share.");
        }
    }

    private int? FleetOf(TomlValue settings, IndexMeasure measures, Stock stock)
    {
        if (settings.IfEnabled(IndexKeys.Fleet) is not { } given)
        {
            return measures != IndexMeasure.Vulnerable || fleets is [] ? null : throw settings.Error(
                $"[{settings.Key}] measures a vulnerable biomass, and there are several fleets.",
                $"Say whose selectivity it has, as in fleet = \"{fleets[0]}\".");
        }

        return fleets is [] || measures != IndexMeasure.Vulnerable || settings[IndexKeys.CatchShare] is not null
            ? throw given.Error(
                $"{given.Key} is for a vulnerable index without a catch_share, in a stock of several fleets.",
                "Remove it, or add the [fleet.NAME] tables.")
            : fleets.IndexOf(given.OneOf(fleets[..stock.FleetCount]));
    }

    /// <summary>It has the fleet's weights unless it is given its own.</summary>
    private AbundanceIndex OfFleet(AbundanceIndex index, int fleet, TomlValue settings, Stock stock)
    {
        bool[] idle = stock.IdleYears(fleet);
        foreach (int year in index.ObservedYears().Where(year => idle[year]))
        {
            throw settings.Error(
                $"[{settings.Key}] has a value in {stock.Years.First + year}, when fleet {fleets[fleet]} did not fish.", "Leave it blank.");
        }

        return index with { Weight = index.Weight ?? stock.Fleets[fleet].Weight };
    }

    private static Interval AgesOf(TomlValue settings, IndexMeasure measures, Stock stock)
    {
        TomlValue? ages =
            measures == IndexMeasure.Numbers ? settings.Required(IndexKeys.Ages, $"{stock.Ages.First}") : settings[IndexKeys.Ages];
        return ages is null ? stock.Ages : AgeRanges.Read(ages, stock.Ages);
    }

    public static int RowOf(YearTable table, TomlValue row)
    {
        string label = row.Content is long number ? $"{number}" : row.Text;
        int[] matches = [.. Enumerable.Range(0, table.Rows.Length).Where(i => table.Rows[i].Label == label)];
        return matches switch
        {
            [var only] => only,
            [] => throw row.Error(
                $"{table.Path} has no row labelled \"{Words.Shorten(label)}\".",
                $"Set {row.Key} to the label in the row's first cell. "
                + $"{Words.Suggest(label, [.. table.Rows.Select(other => other.Label)])} {table.EncodingDoubt}".TrimEnd()),
            _ => throw new InputException(
                new Place(table.Path, table.Rows[matches[1]].Line, 1),
                $"the label \"{Words.Shorten(label)}\" is also on line {table.Rows[matches[0]].Line}.",
                "Give each row its own label."),
        };
    }

    /// <summary>The rows of a survey by age that <c>data.max_age</c> folds into that of the plus group, which has a label.</summary>
    private int[] OlderRows(YearTable table, string label, TomlValue settings)
    {
        CatchTable catches = stocks.Catches;
        string prefix = label[..(label.LastIndexOf(':') + 1)];
        int[] rows =
        [
            .. catches.OwnAges.Values().Skip(label == $"{prefix}{catches.Ages.Last}" ? catches.Ages.Count : int.MaxValue)
                .Select(age => Array.FindIndex(table.Rows, row => row.Label == $"{prefix}{age}")).TakeWhile(row => row >= 0),
        ];
        return rows.Length > 0 && settings[IndexKeys.Cv] is { } cv
            ? throw cv.Error($"{cv.Key} cannot go with data.max_age, which sums the survey's oldest ages.", "Sum them in the table first.")
            : rows;
    }

    /// <param name="rows">Those whose sum is the index.</param>
    private double[] Values(string name, YearTable table, int[] rows, Stock stock)
    {
        Interval years = stock.Years;
        var values = new double[years.Count];
        for (int y = 0; y < values.Length; y++)
        {
            foreach (int row in rows) values[y] += CellRule.Index.Read(table, row, years.First + y, "in row");
        }

        int[] zeros = [.. years.Values().Where(year => values[year - years.First] == 0)];
        int observed = values.Count(value => value > 0);
        if (observed == 0)
        {
            throw new InputException(
                new Place(table.Path, table.Rows[rows[0]].Line),
                $"index {name} has no value in {years}.",
                "Check its row and the years, or set use = false on the index.");
        }

        if (zeros.Length > 0) notices.Add($"Index {name} is 0 in {Words.List(zeros)}. That has no logarithm, and is treated as missing.");
        notices.AddRange(Gaps(name, values, stock));
        if (data[DataKeys.Years] is null)
        {
            overhang.AddRange(
                from year in table.Years.Values()
                where !years.Contains(year) && !double.IsNaN(table.At(rows[0], year))
                select (name, year));
        }

        if (observed < 3)
        {
            notices.Add($"Index {name} has only {Words.Count(observed, "value")}, too few to tell a trend from its q and SD.");
        }

        return [.. values.Select(value => value > 0 ? value : double.NaN)];
    }

    /// <summary>Blanks before a series begins are no gap, nor are those after the last catch.</summary>
    private static IEnumerable<string> Gaps(string name, double[] values, Stock stock)
    {
        int first = Array.FindIndex(values, double.IsFinite), last = Array.FindLastIndex(values, double.IsFinite);
        int end = Math.Max(last, stock.LastCatchYear - stock.Years.First);
        int[] blank = [.. stock.Years.Values().Where((_, y) => y > first && y <= end && double.IsNaN(values[y]))];
        return blank.Length > 0 ? [$"Index {name} is blank in {CellText.Years(blank)}, and is treated as not observed then."] : [];
    }

    private string Overhang(Interval years) =>
        $"The catch has only {years}, which leaves {Words.Count(overhang.Count, "value")} of the indices not used: "
        + string.Join("; ", overhang.GroupBy(cell => cell.Index, cell => cell.Year).GroupBy(CellText.Years, index => index.Key)
            .Select(alike => $"{Words.List([.. alike], most: 20)} in {alike.Key}"))
        + (overhang.Max(cell => cell.Year) == years.Last + 1 ? $". To use {years.Last + 1}, end data.years there." : ". Check the years.");

    private double[] Cvs(TomlValue path, TomlValue label, AbundanceIndex index, Interval years)
    {
        YearTable table = path.IsText
            ? files.Table(path)
            : throw path.MustBe(
                "the path of a table of CVs, laid out like the indices", "For one SD in all years, fix index_sd in model.fixed instead.");
        int row = RowOf(table, label);
        return [.. years.Values().Select(year => !index.IsObserved(year - years.First) ? double.NaN
            : CellRule.Cv.Read(table, row, year, "in row") is >= 0 and var cv ? cv
            : throw new InputException(
                table.PlaceOf(row, year), $"the index has a value in {year}, but no CV.", "Give a CV for every year of the index."))];
    }

    private static string SdGroup(string name, TomlValue settings) =>
        settings[IndexKeys.SdGroup] is { } given ? given.CheckName(given.Content is long number ? $"{number}" : given.Text) : name;
}
