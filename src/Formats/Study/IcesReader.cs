using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Ices;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario whose <c>data.ices</c> names a folder of Lowestoft files, or their index file.</summary>
internal sealed class IcesReader
{
    /// <summary>Where the study does not say, numbers are in thousands. Only tags depend on that.</summary>
    public const double FishInUnit = 1000;

    private static readonly string[] InFolder = [DataKeys.Indices, DataKeys.PlusGroup, "fill_biology"];

    private readonly TomlValue settings, data;
    private readonly List<string> notices;
    private readonly IcesFolder folder;
    private readonly IcesModel model;
    private readonly Interval ages, years;
    private readonly Fleet[] fleets;

    public IcesReader(TomlValue settings, InputFiles files, List<string> notices)
    {
        this.settings = settings;
        this.notices = notices;
        data = settings.Section("data");
        TomlValue?[] clashes =
            [data.IfEnabled(DataKeys.Catch), .. InFolder.Select(key => data[key]), data.IfEnabled(DataKeys.MaxAge),
                settings.IfEnabled(FleetKeys.Section)];
        foreach (TomlValue given in clashes.OfType<TomlValue>())
        {
            throw given.Error($"{given.Key} cannot be set together with data.ices.", "Remove one of the two.");
        }

        folder = ReadFolder(data[DataKeys.Ices]!, files);
        files.Account.DrawOn(folder);
        TomlValue? config = settings.Section("model").IfEnabled(ModelKeys.Config);
        model = config is null ? new IcesModel(folder) : Configured(config, files);
        ages = model.Ages;
        years = data[DataKeys.Years] is { } range
            ? DataYears.Within(range, folder.Catches.Max(fleet => fleet.Catch.LastPositiveYear), model.Years, "the years of the files")
            : model.Years;

        Place header = folder.Fleets[0].Catch.YearsPlace;
        StockReader.CheckSize(ages, years, header, data[DataKeys.Years]?.Place ?? header);
        fleets = [.. folder.Catches.Select(CatchOf)];
        AgeYearTable total = Stock.TotalOf(fleets).Reported;
        var table = new YearTable(
            header.File, header.Line, years, [.. ages.Values().Zip(total.Rows(), (age, row) => new TableRow($"{age}", header.Line, row))]);
        BiologyTable[] modelled = config is null ? BiologyReader.Modelled(settings.Section("model")) : model.Modelled;
        Stocks = new StockReader(data, new CatchTable(table, data, years), modelled, files, notices);
    }

    /// <summary>Reads any tables that the study gives beside the folder.</summary>
    public StockReader Stocks { get; }

    public string[] FleetNames => fleets.Length == 1 ? [] :
        [.. folder.Fleets.Select((_, f) => $"fleet{f + 1}"),
            .. folder.Sums.Select((_, s) => folder.Sums.Length == 1 ? "sum" : $"sum{s + 1}")];

    public (Stock Stock, SamSettings Model) Read(IndexList indices)
    {
        var stock = new Stock(
            ages,
            years,
            fleets,
            Biology(DataKeys.Weight, BiologyTable.Weight, folder.StockWeight, CellRule.Weight, CellRule.WeightOrZero),
            Biology(DataKeys.Maturity, BiologyTable.Maturity, folder.Maturity, CellRule.Maturity, CellRule.Maturity),
            data[DataKeys.NaturalMortality] is null
                ? Table(BiologyTable.NaturalMortality, folder.NaturalMortality, CellRule.NaturalMortality)
                : Stocks.ReadNaturalMortality(),
            [])
        {
            MBeforeSpawning = BeforeSpawning(folder.MBeforeSpawning, "m"),
            HasPlusGroup = model.HasPlusGroup,
            Tags = model.HasTags && data[DataKeys.Tags] is null
                ? folder.Tags?.In(ages, years, Stocks.FishInUnit() ?? FishInUnit, notices) : null,
        };
        Check(stock);
        stock = Stocks.WithOptions(WithFleetTables(stock));
        foreach (int survey in UsedSurveys()) model.AddSurvey(survey, years, indices);
        stock = stock with { Indices = [.. indices.Indices], MeanFAges = stock.MeanFAges ?? model.MeanFAges(stock) };
        CheckIndicesOfCatch(stock, indices.Names);
        return (stock, model.Settings(stock, notices));
    }

    private static IcesFolder ReadFolder(TomlValue path, InputFiles files) => files.Once(path, (folder, keep) =>
    {
        return IcesFolder.Read(new IcesFiles(folder, path, Adopt), files.IsNamed);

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

    private Fleet CatchOf(FleetFiles own, int f) =>
        new(Table((age, year) => own.Catch.At(age, year) >= 0 ? own.Catch.Read(CellRule.Catch, age, year) : double.NaN), own.Catch.Years)
        {
            StatedAges = own.Catch.Ages == ages ? null : own.Catch.Ages,
            SumOf = own.SumOf,
            Known = own.SumOf is [] ? model.KnownErrorsOf(f, ages, years) : null,
        };

    /// <summary>The tables of a single fleet are the stock's own. A study's key takes the place of every fleet's file.</summary>
    private Stock WithFleetTables(Stock stock)
    {
        if (stock.FleetCount > 1 && data.IfEnabled(DataKeys.CatchErrors) is { } errors)
        {
            throw errors.Error($"{errors.Key} cannot serve several fleets.", "Give each fleet its own weight file.");
        }

        bool hasLandings = folder.Fleets.All(fleet => fleet.LandedShare is not null);
        if (!hasLandings && folder.Fleets.Any(fleet => fleet.LandedShare is not null))
        {
            notices.Add("There are no landings, since only some fleets have an lf file.");
        }
        foreach ((int f, FleetFiles own) in folder.Fleets.Index())
        {
            AgeYearTable? weight = data[DataKeys.CatchWeight] is null ? CatchWeight(own.Weight!, stock, f) : null;
            AgeYearTable? early = BeforeSpawning(own.FBeforeSpawning, "f");
            Fleet fleet = Stocks.WithErrorsAndLandings(hasLandings ? WithLandings(stock.Fleets[f], own) : stock.Fleets[f], data);
            stock = fleets.Length == 1
                ? stock with { Fleets = [fleet], CatchWeight = weight, FBeforeSpawning = early }
                : stock.WithFleet(f, fleet with { Weight = weight, FBeforeSpawning = early });
        }

        int last = folder.Fleets.Max(fleet => fleet.Weight!.Years.Last);
        if (data[DataKeys.CatchWeight] is null && last < years.Last && !Stocks.Biology.IsModelled(BiologyTable.CatchWeight))
        {
            notices.Add($"The weight in the catch after {last} is that year's. It does not enter the likelihood.");
        }

        return stock;
    }

    /// <summary>Where there is no catch to weigh, the file need have no weight: the nearest year's serves, or else the stock's.</summary>
    private AgeYearTable CatchWeight(LowestoftTable table, Stock stock, int f) => Stocks.Biology.IsModelled(BiologyTable.CatchWeight)
        ? Table(BiologyTable.CatchWeight, table, CellRule.WeightOrZero, Nearest)
        : Table((age, year) =>
        {
            bool isCaught = stock.Fleets[f].Reported[age - ages.First, year - years.First] > 0;
            int nearest = isCaught ? year : Nearest(table, year);
            return isCaught || table.At(age, nearest) >= 0
                ? table.Read(CellRule.WeightOrZero, age, nearest) : stock.Weight[age - ages.First, year - years.First];
        });

    private static int Nearest(LowestoftTable table, int year) => Math.Clamp(year, table.Years.First, table.Years.Last);

    /// <summary>
    /// A negative value counts as 0, as in the package. So does NA where nothing was caught; elsewhere it leaves no landings.
    /// </summary>
    private Fleet WithLandings(Fleet fleet, FleetFiles own)
    {
        AgeYearTable? share = Read(own.LandedShare!, most: 1 + 1e-3)?.Map(value => Math.Min(value, 1));
        AgeYearTable? weight = own.LandedWeight is null ? null : Read(own.LandedWeight, CellRule.Largest);
        return share is null || (own.LandedWeight is not null && weight is null)
            ? fleet : fleet with { LandedShare = share, LandedWeight = weight };

        AgeYearTable? Read(LowestoftTable table, double most)
        {
            AgeYearTable values = Table((age, year) => table.At(age, Nearest(table, year)))
                .Zip(fleet.Reported, (value, caught) => double.IsNaN(value) && !(caught > 0) ? 0 : Math.Max(0, value));
            if (values.Values.All(value => value <= most)) return values;
            notices.Add(
                $"There are no landings of {own.Catch.Name}, since {table.Name} has NA where there is a catch, or a value above "
                    + $"{most:g1}.");
            return null;
        }
    }

    private AgeYearTable? BeforeSpawning(LowestoftTable? table, string rate)
    {
        if (data[$"{rate}_before_spawning"] is not null) return null;
        string none = $"There is no p{rate}.dat, so no {rate.ToUpperInvariant()} acts before spawning.";
        if (table is null && !notices.Contains(none)) notices.Add(none);
        return table is not null && Table((age, year) => table.Read(CellRule.BeforeSpawning, age, year)) is var shares
            && shares.Values.Any(x => x > 0)
            ? shares
            : null;
    }

    private void Check(Stock stock)
    {
        foreach ((FleetFiles own, _) in folder.Fleets.Zip(fleets).Where(one => one.Second.Positive.Values.All(double.IsNaN)))
        {
            throw new InputException(own.Catch.YearsPlace, $"there is no catch in {years}.", "Check the file, and data.years.");
        }

        foreach (int year in years.Values().Where(year => !(stock.Ssb(year - years.First, _ => 1, _ => 0) > 0)))
        {
            throw new InputException(
                data[DataKeys.Maturity]?.Place ?? folder.Maturity.PlaceOf(ages.Last, year),
                $"no age has both maturity and weight in {year}, so there is no SSB.",
                "Give that year's maturity and weight at age.");
        }

        foreach ((LowestoftTable file, Fleet fleet) in folder.Catches.Select(own => own.Catch).Zip(fleets))
        {
            int[] open = [.. file.Years.Values().Where(years.Contains).Except(Stocks.Catches.ClosedYears)];
            (int, int)[] missing =
                [.. from age in file.Ages.Values() from year in open where !(
                    fleet.Reported[age - ages.First, year - years.First] > 0) select (age, year)];
            if (missing is []) continue;
            notices.Add(
                $"Zero, negative and NA are missing values: {(fleets.Length == 1 ? "cn.dat" : file.Name)} has {missing.Length}, at "
                    + $"{CellText.Cells(missing)}."
                + (open.All(Stocks.Catches.HasCatch) ? "" : " If the fishery was closed in a year, say so in data.closed_years."));
        }
    }

    private void CheckIndicesOfCatch(Stock stock, List<string> names)
    {
        foreach ((AbundanceIndex index, string name) in stock.Indices.Zip(names)
            .Where(one => one.First is { IsOfFishery: true, Measures: not IndexMeasure.MeanF }))
        {
            Place place = folder.Surveys.First(survey => survey.Name == name).Place;
            if (index.Measures == IndexMeasure.TotalLandings
                && !stock.Fleets[..stock.FleetCount].All(fleet => fleet.LandedShare is not null))
            {
                throw new InputException(
                    place,
                    $"survey \"{name}\" measures the landings, but the folder has no usable lf.dat and lw.dat.",
                    "Add or correct them.");
            }

            foreach (int year in index.ObservedYears().Where(year => !stock.CatchSpan()!.Value.Contains(year)))
            {
                throw new InputException(
                    place,
                    $"survey \"{name}\" needs the weights in the catch, but {years.First + year} has no catch.",
                    "End it with the catch.");
            }
        }
    }

    /// <summary>The study may leave out a survey or some of its years, by its name in survey.dat, but can say nothing else of it.</summary>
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

            foreach (
                TomlValue other in index.Table.Where(pair => pair.Key != IndexKeys.Use && pair.Key != IndexKeys.LeaveOut)
                    .Select(pair => pair.Value))
            {
                throw other.Error(
                    $"{other.Key} cannot be set for a survey of survey.dat.", "Only use and leave_out can. Set the rest in model.cfg.");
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

    private AgeYearTable Biology(string key, BiologyTable which, LowestoftTable file, CellRule ofTable, CellRule ofFile) =>
        data[key] is { } path ? Stocks.ReadBiology(path, ofTable, which) : Table(which, file, ofFile);

    /// <summary>One that is modelled may have NA.</summary>
    /// <param name="yearOf">The year of the file that serves a modelled table for one of the model's.</param>
    private AgeYearTable Table(BiologyTable which, LowestoftTable file, CellRule rule, Func<LowestoftTable, int, int>? yearOf = null)
    {
        if (!Stocks.Biology.IsModelled(which)) return Table((age, year) => file.Read(rule, age, year));
        AgeYearTable values = Table(
            (age, year) => (yearOf?.Invoke(file, year) ?? year) is var own && file.Years.Contains(own) && double.IsNaN(file.At(age, own))
            ? double.NaN
            : file.Read(rule, age, year > file.Years.Last ? own : year));
        return Stocks.Biology.Filled(which, values, ages, years, (age, year) => file.PlaceOf(ages.First + age, year));
    }

    private AgeYearTable Table(Func<int, int, double> valueAt) =>
        AgeYearTable.From(ages.Count, years.Count, (age, year) => valueAt(ages.First + age, years.First + year));
}
