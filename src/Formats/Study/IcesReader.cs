using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Ices;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario whose <c>data.ices</c> names a folder of Lowestoft files.</summary>
internal sealed class IcesReader
{
    private static readonly string[] InFolder = [DataKeys.Catch, DataKeys.Indices, DataKeys.PlusGroup, "fill_biology"];

    private readonly TomlValue settings, data;
    private readonly List<string> notices;
    private readonly IcesFolder folder;
    private readonly IcesModel model;
    private readonly Interval ages, years;

    public IcesReader(TomlValue settings, InputFiles files, List<string> notices)
    {
        this.settings = settings;
        this.notices = notices;
        data = settings.Section("data");
        foreach (TomlValue given in InFolder.Select(key => data[key]).Append(data.IfEnabled(DataKeys.MaxAge)).OfType<TomlValue>())
        {
            throw given.Error($"{given.Key} cannot be set together with data.ices.", "Remove one of the two.");
        }

        folder = ReadFolder(data[DataKeys.Ices]!, files);
        files.Account.DrawOn(folder);
        model = settings.Section("model").IfEnabled(ModelKeys.Config) is { } config ? Configured(config, files) : new IcesModel(folder);
        ages = model.Ages;
        years = data[DataKeys.Years] is { } range
            ? DataYears.Within(range, folder.Catch.LastPositiveYear, model.Years, "the years of the files")
            : model.Years;
        Place header = folder.Catch.YearsPlace;
        StockReader.CheckSize(ages, years, header, data[DataKeys.Years]?.Place ?? header);
        TableRow[] catches =
            [.. ages.Values().Select(age => new TableRow($"{age}", header.Line, [.. years.Values().Select(year => Caught(age, year))]))];
        var table = new YearTable(header.File, header.Line, years, catches);
        Stocks = new StockReader(data, new CatchTable(table, data, years), files, notices);
    }

    /// <summary>Reads any tables that the study gives beside the folder.</summary>
    public StockReader Stocks { get; }

    public (Stock Stock, SamSettings Model) Read(IndexList indices)
    {
        var stock = new Stock(
            ages,
            years,
            [new Fleet(Table(Caught), folder.Catch.Years)],
            data[DataKeys.Weight] is { } weight
                ? Stocks.ReadBiology(weight, CellRule.Weight)
                : Table(folder.StockWeight, CellRule.WeightOrZero),
            data[DataKeys.Maturity] is { } mature
                ? Stocks.ReadBiology(mature, CellRule.Maturity)
                : Table(folder.Maturity, CellRule.Maturity),
            data[DataKeys.NaturalMortality] is null
                ? Table(folder.NaturalMortality, CellRule.NaturalMortality)
                : Stocks.ReadNaturalMortality(),
            [])
        {
            FBeforeSpawning = BeforeSpawning(folder.FBeforeSpawning, "f"),
            MBeforeSpawning = BeforeSpawning(folder.MBeforeSpawning, "m"),
            HasPlusGroup = model.HasPlusGroup,
        };
        Check(stock);
        stock =
            stock with { CatchWeight = data[DataKeys.CatchWeight] is null ? Table((age, year) => CatchWeight(stock, age, year)) : null };
        if (stock.CatchWeight is not null && folder.CatchWeight.Years.Last < years.Last)
        {
            notices.Add($"The weight in the catch after {folder.CatchWeight.Years.Last} is that year's. It does not enter the likelihood.");
        }

        stock = Stocks.WithOptions(stock);
        foreach (int survey in UsedSurveys()) model.AddSurvey(survey, years, indices);
        stock = stock with { Indices = [.. indices.Indices], MeanFAges = stock.MeanFAges ?? model.MeanFAges(stock) };
        return (stock, model.Settings(stock, notices));
    }

    private static IcesFolder ReadFolder(TomlValue path, InputFiles files) => files.Once(path, (folder, keep) =>
    {
        return IcesFolder.Read(folder, path, Adopt, files.IsNamed);

        TextFile Adopt(TextFile file, string name)
        {
            keep(InputCopy.Of(file, name, file.Bytes));
            return files.InStudy(file);
        }
    });

    private ConfigReader Configured(TomlValue path, InputFiles files)
    {
        ConfigFile config = files.Once(path, (joined, keep) =>
        {
            TextFile file = TextFile.Read(joined, path.Place);
            keep(InputCopy.Of(file, "", file.Bytes));
            return new ConfigFile(file);
        });
        files.Account.DrawOn(config);
        return new ConfigReader(config, folder);
    }

    private double Caught(int age, int year) =>
        folder.Catch.At(age, year) >= 0 ? folder.Catch.Read(CellRule.Catch, age, year) : double.NaN;

    /// <summary>Where there is no catch to weigh, the file need have no weight: the nearest year's serves, or else the stock's.</summary>
    private double CatchWeight(Stock stock, int age, int year)
    {
        LowestoftTable table = folder.CatchWeight;
        int nearest = Caught(age, year) > 0 ? year : Math.Clamp(year, table.Years.First, table.Years.Last);
        return Caught(age, year) > 0 || table.At(age, nearest) >= 0
            ? table.Read(CellRule.WeightOrZero, age, nearest)
            : stock.Weight[age - ages.First, year - years.First];
    }

    private AgeYearTable? BeforeSpawning(LowestoftTable? table, string rate)
    {
        if (data[$"{rate}_before_spawning"] is not null) return null;
        if (table is null) notices.Add($"There is no p{rate}.dat, so no {rate.ToUpperInvariant()} acts before spawning.");
        return table is not null && Table(table, CellRule.BeforeSpawning) is var shares && shares.Values.Any(x => x > 0) ? shares : null;
    }

    private void Check(Stock stock)
    {
        if (stock.Catch.Values.All(double.IsNaN))
        {
            throw new InputException(folder.Catch.YearsPlace, $"there is no catch in {years}.", "Check the file, and data.years.");
        }

        foreach (int year in years.Values().Where(year => !(stock.Ssb(year - years.First, _ => 1, _ => 0) > 0)))
        {
            throw new InputException(
                data[DataKeys.Maturity]?.Place ?? folder.Maturity.PlaceOf(ages.Last, year),
                $"no age has both maturity and weight in {year}, so there is no SSB.",
                "Give that year's maturity and weight at age.");
        }

        int[] open = [.. folder.Catch.Years.Values().Where(years.Contains).Except(Stocks.Catches.ClosedYears)];
        (int, int)[] missing =
            [.. from age in folder.Catch.Ages.Values() from year in open where !(Caught(age, year) > 0) select (age, year)];
        if (missing.Length > 0)
        {
            notices.Add(
                $"Zero, negative and NA are missing values: cn.dat has {missing.Length}, at {CellText.Cells(missing)}."
                + (open.All(Stocks.Catches.HasCatch) ? "" : " If the fishery was closed in a year, say so in data.closed_years."));
        }
    }

    /// <summary>The study may leave a survey out, by its name in survey.dat, but can say nothing else of it.</summary>
    private IEnumerable<int> UsedSurveys()
    {
        TomlValue section = settings.Section("index");
        string[] names = [.. folder.Surveys.Select(survey => survey.Name)];
        foreach ((string name, TomlValue index) in section.Table)
        {
            if (!names.Contains(name))
            {
                throw index.Error($"survey.dat has no survey \"{Words.Shorten(name)}\".", Words.Suggest(name, names));
            }

            foreach (TomlValue other in index.Table.Where(pair => pair.Key != "use").Select(pair => pair.Value))
            {
                throw other.Error($"{other.Key} cannot be set for a survey of survey.dat.", "Only use can. Set the rest in model.cfg.");
            }
        }

        foreach ((int number, Survey survey) in folder.Surveys.Index().Where(pair => section[pair.Item.Name]?[IndexKeys.Use]?.Flag ?? true))
        {
            IEnumerable<double[]> rows = survey.Values.Where((_, y) => years.Contains(survey.Years.First + y));
            if (!rows.Any(row => row.Any(double.IsFinite)))
            {
                notices.Add($"Survey {survey.Name} has no value in {years}, and is left out.");
                continue;
            }

            if (survey.Gaps(years) is [_, ..] gaps) notices.Add($"Survey {survey.Name} is zero, negative or NA, and so missing: {gaps}.");
            yield return number;
        }
    }

    private AgeYearTable Table(LowestoftTable table, CellRule rule) => Table((age, year) => table.Read(rule, age, year));

    private AgeYearTable Table(Func<int, int, double> valueAt) =>
        AgeYearTable.From(ages.Count, years.Count, (age, year) => valueAt(ages.First + age, years.First + year));
}
