using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>Reads a scenario's <c>[index.NAME]</c> tables, in the order of the file.</summary>
internal sealed class IndexReader(StockReader stocks, TomlValue data, InputFiles files, List<string> notices)
{
    public List<string> Names { get; } = [];

    public List<string> SdGroups { get; } = [];

    public Stock AddTo(Stock stock, TomlValue section)
    {
        KeyValuePair<string, TomlValue>[] used = [.. section.Table.Where(index => index.Value["use"]?.Flag ?? true)];
        if (used.Length > Limits.Indices)
        {
            throw section.Error(
                $"there are {used.Length} indices, but a model takes at most {Limits.Indices}.", "Set use = false on some.");
        }

        if (used.Length == 0) notices.Add("There is no index, so the catch alone sets the size of the stock in recent years.");
        return stock with { Indices = [.. used.Select(index => Read(index.Key, index.Value, stock))] };
    }

    /// <summary>Null where the power is to be estimated.</summary>
    public static double? PowerOf(TomlValue? power) => power switch
    {
        null => 1,
        { Content: "estimate" } => null,
        { Content: long or double, Number: > 0 and <= 20 } => power.Number,
        _ => throw power.MustBe(
            "\"estimate\", or a number above 0 and at most 20", "Write 1 for an index that is proportional to abundance."),
    };

    private AbundanceIndex Read(string name, TomlValue settings, Stock stock)
    {
        IndexMeasure measures = settings.Required("measures", "\"ssb\"").Choice<IndexMeasure>();
        TomlValue row = settings["row"] ?? new TomlValue($"{settings.Key}.row", settings.Place, name);
        YearTable table = files.Table(settings["file"] ?? data["indices"] ?? throw settings.Error(
            $"[{settings.Key}] has no file, and [data] has no indices.",
            "Add indices = \"indices.csv\" under [data], or a file key to the index."));
        var index = new AbundanceIndex(
            measures,
            AgesOf(settings, measures, stock),
            Values(name, table, row, stock.Years),
            PowerOf(settings["power"]),
            SdGroup(name, settings));
        Names.Add(name);

        if (measures != IndexMeasure.Vulnerable && settings["catch_share"] is { } share)
        {
            throw share.Error(
                $"{share.Key} is set, but the index measures {measures.Word()}.", "Remove it, or set measures = \"vulnerable\".");
        }

        if (measures == IndexMeasure.Numbers && settings["weight"] is { } weight)
        {
            throw weight.Error(
                $"{weight.Key} gives a fleet's weight at age, but the index measures numbers.",
                "Remove it, or let the index measure a biomass.");
        }

        index = index with
        {
            Cv = settings["cv"] is { } cv ? Cvs(cv, row, index, stock.Years) : null,
            Weight = ByAge("weight", CellRule.Weight),
            CatchShare = ByAge("catch_share", CellRule.CatchShare),
        };
        IEnumerable<int> unmeasured = index.ObservedYears()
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

    private static Interval AgesOf(TomlValue settings, IndexMeasure measures, Stock stock)
    {
        TomlValue? ages = measures == IndexMeasure.Numbers ? settings.Required("ages", $"{stock.Ages.First}") : settings["ages"];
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
                + $"{Words.Suggest(label, [.. table.Rows.Select(other => other.Label)])}"),
            _ => throw new InputException(
                new Place(table.Path, table.Rows[matches[1]].Line, 1),
                $"the label \"{Words.Shorten(label)}\" is also on line {table.Rows[matches[0]].Line}.",
                "Give each row its own label."),
        };
    }

    private double[] Values(string name, YearTable table, TomlValue label, Interval years)
    {
        int row = RowOf(table, label);
        double[] values = [.. years.Values().Select(year => CellRule.Index.Read(table, row, year, "in row"))];
        int[] zeros = [.. years.Values().Where(year => values[year - years.First] == 0)];
        int observed = values.Count(value => value > 0);
        if (observed == 0)
        {
            throw new InputException(
                new Place(table.Path, table.Rows[row].Line),
                $"index {name} has no value in {years}.",
                "Check its row and the years, or set use = false on the index.");
        }

        if (zeros.Length > 0) notices.Add($"Index {name} is 0 in {Words.List(zeros)}. That has no logarithm, and is treated as missing.");
        if (observed < 3)
        {
            notices.Add($"Index {name} has only {Words.Count(observed, "value")}, too few to tell a trend from its q and SD.");
        }

        return [.. values.Select(value => value > 0 ? value : double.NaN)];
    }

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

    private int SdGroup(string name, TomlValue settings)
    {
        string group = settings["sd_group"] is { } given
            ? StudySchema.CheckName(given.Content is long number ? $"{number}" : given.Text, given)
            : name;
        if (!SdGroups.Contains(group)) SdGroups.Add(group);
        return SdGroups.IndexOf(group);
    }
}
