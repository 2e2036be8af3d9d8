using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[data]</c>: catch and biology by age and year. The catch table sets the ages.</summary>
internal sealed class StockReader
{
    private readonly TomlValue data;
    private readonly InputFiles files;
    private readonly List<string> notices;
    private readonly YearTable catchTable;
    private readonly Interval ages, years;
    private readonly int lastCatchYear;
    private readonly int? yearsToAverage;

    public StockReader(TomlValue data, CatchTable catches, BiologyTable[] modelled, InputFiles files, List<string> notices)
    {
        this.data = data;
        Biology = new(modelled, notices);
        Catches = catches;
        this.files = files;
        this.notices = notices;
        catchTable = catches.Table;
        ages = catches.Ages;
        years = catches.Years;
        CheckSize(ages, years, catchTable.Header, data[DataKeys.Years]?.Place ?? catchTable.Header);
        CheckYears(data[DataKeys.Years]?.Place ?? catchTable.Header);
        lastCatchYear = years.Values().LastOrDefault(catches.HasCatch, years.First);

        TomlValue? rule = data["fill_biology"]?.Required(DataKeys.MeanOfLast, "3");
        if (rule is not null && (rule.WholeNumber < 1 || rule.WholeNumber > lastCatchYear - years.First + 1))
        {
            throw rule.MustBe(
                $"from 1 to {lastCatchYear - years.First + 1}", "Give the number of years to average; 1 repeats the year before.");
        }

        yearsToAverage = (int?)rule?.WholeNumber;
    }

    public CatchTable Catches { get; }

    public BiologyReader Biology { get; }

    /// <summary>Once a value has been filled, the number of years whose mean it is.</summary>
    public int? FilledFrom { get; private set; }

    /// <summary>The stock, as yet without indices.</summary>
    /// <param name="zeroIsMissing">Whether the model takes a catch of 0 as unobserved.</param>
    /// <param name="needsEveryAge">Whether the model needs a catch at each age.</param>
    public Stock Read(bool zeroIsMissing, bool needsEveryAge) =>
        Read([WithErrorsAndLandings(new Fleet(ReadCatch(zeroIsMissing, needsEveryAge)), data)]);

    /// <summary>The same with the catches of several fleets.</summary>
    public Stock Read(Fleet[] fleets)
    {
        if (fleets.Length > 1 && Catches.IsFolded) notices.Add(Catches.Folding());
        TomlValue maturityPath = data.Required(DataKeys.Maturity, "\"maturity.csv\"");
        AgeYearTable weight = ReadBiology(data.Required(DataKeys.Weight, "\"weight.csv\""), CellRule.Weight, BiologyTable.Weight);
        AgeYearTable maturity = ReadBiology(maturityPath, CellRule.Maturity, BiologyTable.Maturity);
        foreach (int year in years.Values().Where(year => !maturity.InYear(year - years.First).Any(share => share > 0)))
        {
            throw new InputException(
                files.Table(maturityPath).PlaceOf(ages.Count - 1, year),
                $"no age is mature in {year}, so there is no SSB.",
                "Give that year's maturity at age.");
        }

        return WithOptions(new Stock(ages, years, fleets, weight, maturity, ReadNaturalMortality(), [])
        {
            YoungerPlusGroups = Catches.YoungerPlusGroups,
        });
    }

    public AgeYearTable ReadNaturalMortality() => new NaturalMortalityReader(this, files, notices).Read(data);

    /// <summary>The stock with whichever of the optional keys are given.</summary>
    public Stock WithOptions(Stock stock) => stock with
    {
        CatchWeight =
            data[DataKeys.CatchWeight] is { } weight ? ReadBiology(weight, CellRule.Weight, BiologyTable.CatchWeight) : stock.CatchWeight,
        FBeforeSpawning = data[DataKeys.FBeforeSpawning] is { } pf ? ReadShares(pf, CellRule.BeforeSpawning) : stock.FBeforeSpawning,
        MBeforeSpawning = data[DataKeys.MBeforeSpawning] is { } pm ? ReadShares(pm, CellRule.BeforeSpawning) : stock.MBeforeSpawning,
        HasPlusGroup = data[DataKeys.PlusGroup]?.Flag ?? stock.HasPlusGroup,
        MeanFAges = data[DataKeys.MeanFAges] is { } range ? AgeRanges.Read(range, ages) : stock.MeanFAges,
        Tags = data[DataKeys.Tags] is not { } tags ? stock.Tags : tags.Content is false ? null : ReadTags(tags),
        BiologyGaps = Biology.Gaps,
    };

    /// <summary>How many fish the unit of numbers is, if the study says.</summary>
    public double? FishInUnit() =>
        data["units"]?[DataKeys.NumbersUnit] is { } unit ? Math.Pow(10, Units.OfNumbers[unit.OneOf(DataKeys.NumbersUnit.Words)]) : null;

    /// <param name="keys">Those of the data, with any of the fleet's own laid over them.</param>
    public Fleet WithErrorsAndLandings(Fleet fleet, TomlValue keys)
    {
        if (keys[DataKeys.LandedWeight] is { } stray && keys[DataKeys.LandedShare] is null && fleet.LandedShare is null)
        {
            throw stray.Error($"{stray.Key} needs a landed_share beside it.", "Add landed_share = 1 if nothing is discarded.");
        }

        return keys[DataKeys.CatchErrors] is null && keys[DataKeys.LandedShare] is null && keys[DataKeys.LandedWeight] is null
            ? fleet : fleet with
            {
                Known = keys[DataKeys.CatchErrors] is null ? fleet.Known
                : new KnownErrorsReader(
                    files, years, [.. ages.Values().Select(age => $"{age}")], ages, (age, year) => fleet.Reported[age, year] > 0)
                    .Read(keys.IfEnabled(DataKeys.CatchErrors), data),
                LandedShare = keys[DataKeys.LandedShare] is { } share ? ReadShares(share, CellRule.LandedShare) : fleet.LandedShare,
                LandedWeight = keys[DataKeys.LandedWeight] is { } weight ? ReadBiology(weight, CellRule.WeightOrZero) : fleet.LandedWeight,
            };
    }

    /// <summary>
    /// A fleet's weights, which it needs only where it has a catch. Elsewhere it has those of the nearest year, or else others.
    /// </summary>
    public AgeYearTable ReadWhereCaught(TomlValue path, Fleet fleet, AgeYearTable otherwise)
    {
        AgeYearTable own =
            ReadByAge(path, CellRule.Weight, isNeeded: (_, _) => true, mayLack: (age, year) => !(fleet.Reported[age, year] > 0));
        return AgeYearTable.From(ages.Count, years.Count, (age, year) => !double.IsNaN(own[age, year]) ? own[age, year]
            : own.AtAge(age).Index().Where(cell => !double.IsNaN(cell.Item)).OrderBy(cell => Math.Abs(cell.Index - year))
                .Select(cell => cell.Item).FirstOrDefault(otherwise[age, year]));
    }

    /// <summary>A number, a list by age, or a table.</summary>
    public AgeYearTable ReadShares(TomlValue given, CellRule rule) =>
        given.IsText ? ReadBiology(given, rule) : ReadList(given, share => share.NumberIn(0, 1, rule.Cure));

    /// <summary>
    /// A table by age and year, which must have a value wherever one is needed; elsewhere the result is NaN. After the last year with
    /// catch, a missing value is filled by the study's rule.
    /// </summary>
    public AgeYearTable ReadByAge(TomlValue path, CellRule rule, Func<int, int, bool> isNeeded) =>
        ReadByAge(path, rule, isNeeded, mayLack: (_, _) => false);

    /// <param name="mayLack">Where a missing value stays NaN.</param>
    private AgeYearTable ReadByAge(TomlValue path, CellRule rule, Func<int, int, bool> isNeeded, Func<int, int, bool> mayLack)
    {
        YearTable table = files.Table(path);
        var rows = new AgeRows(table, Catches.MaxAge);
        if (rows.Ages != ages || rows.OldestAge > Catches.OwnAges.Last)
        {
            throw new InputException(
                new Place(table.Path, table.Rows[0].Line),
                $"the ages are {rows.Ages with { Last = rows.OldestAge }}, but those of the {Catches.Subject} in {catchTable.Path} "
                + $"are {Catches.OwnAges}.",
                "Give every table the same ages."
                + (rows.Ages.First == ages.First && rows.OldestAge < ages.Last && Catches.Rule == CellRule.Catch
                    ? $" Or fold the catch to match, with data.max_age = {rows.OldestAge}."
                    : ""));
        }

        var filled = new SortedSet<int>();
        AgeYearTable values =
            AgeYearTable.From(ages.Count, years.Count, (age, y) => isNeeded(age, y) ? Cell(age, years.First + y) : double.NaN);
        if (filled.Count > 0)
        {
            FilledFrom = yearsToAverage;
            var source = new Interval(lastCatchYear - yearsToAverage!.Value + 1, lastCatchYear);
            notices.Add(
                $"The missing {rule.Quantity} of {Words.List(filled)} in {Path.GetFileName(table.Path)} is "
                + $"{(source.Count > 1 ? "the mean" : "that")} of {source}.");
        }

        return values;

        double Cell(int age, int year)
        {
            age = Math.Min(age, Catches.PlusGroupRow(year));
            double value = rows.IsFolded(age) ? Catches.PlusGroupMean(rows.OldCells(rule, year), year) : rule.Read(table, age, year);
            if (!double.IsNaN(value) || mayLack(age, year - years.First)) return value;
            if (year <= lastCatchYear || yearsToAverage is not { } count) throw Missing(rows, rule, age, year);
            filled.Add(year);
            return Enumerable.Range(lastCatchYear - count + 1, count).Average(earlier => Cell(age, earlier));
        }
    }

    /// <summary>One number for all ages, or a list with one for each age of the model or of the catch table.</summary>
    public AgeYearTable ReadList(TomlValue given, Func<TomlValue, double> read)
    {
        bool isFolded = given.IsList && Catches.OwnAges != ages && given.List.Length == Catches.OwnAges.Count;
        double[] values = [.. AgeRanges.ReadEach(given, isFolded ? Catches.OwnAges : ages).Select(read)];
        OldCell[] old = [.. values[(ages.Count - 1)..].Select((value, i) => new OldCell(ages.Last + i, IsPlus: true, value, given.Place))];
        return AgeYearTable.From(ages.Count, years.Count, (age, y) =>
            isFolded && age == ages.Count - 1 ? Catches.PlusGroupMean(old, years.First + y)
            : values[Math.Min(age, Catches.PlusGroupRow(years.First + y))]);
    }

    private InputException Missing(AgeRows rows, CellRule rule, int age, int year) => new(
        rows.Table.PlaceOf(age, year),
        rows.Table.Years.Contains(year)
            ? $"the {rule.Quantity} at age {ages.First + age}{(rows.IsFolded(age) ? " or older" : "")} in {year} is missing."
            : $"the years are out of step: the table has {rows.Table.Years}, but the {rule.Quantity} of {year} is needed.",
        year > lastCatchYear
            ? $"{year} has no catch, so either give its values or state a rule under [data], such as fill_biology = {{ mean_of_last = 3 }}."
            : "Give the value, or narrow data.years."
                + (age == ages.Count - 1 && Catches.MaxAge is null && Catches.Rule == CellRule.Catch
                    ? " If the plus group was younger then, set data.max_age to it."
                    : ""));

    public static void CheckSize(Interval ages, Interval years, Place agesPlace, Place yearsPlace)
    {
        if (ages.Count is < Limits.FewestAges or > Limits.Ages)
        {
            throw new InputException(
                agesPlace,
                $"the catch has {Words.Count(ages.Count, "age")}, but a model takes {Limits.FewestAges} to {Limits.Ages}.",
                "Give a row for each age, with the years across the columns.");
        }

        if (years.Count is < Limits.FewestYears or > Limits.Years)
        {
            throw new InputException(
                yearsPlace,
                $"there are {Words.Count(years.Count, "year")}, but a model takes {Limits.FewestYears} to {Limits.Years}.",
                "Change the range of years.");
        }

        if (Limits.BandEntriesOf(ages.Count, years.Count, ages.First) > Limits.BandEntries)
        {
            throw new InputException(
                yearsPlace,
                $"ages {ages} over {years.Count} years make a model too large for memory.",
                "Use fewer years, or a younger plus group.");
        }
    }

    private Tagging ReadTags(TomlValue path)
    {
        TagTable table = files.Once(path, (joined, keep) =>
        {
            TextFile file = TextFile.Read(joined, path.Place);
            keep(InputCopy.Of(file, "", file.Bytes));
            return new TagTable(files.InStudy(file));
        });
        double fish = FishInUnit() ?? (data[DataKeys.Ices] is not null ? IcesReader.FishInUnit : throw path.Error(
            "tags count single fish, so they need the unit of the catch in numbers.",
            "Add units = { numbers = \"million\", weight = \"g\" } under [data]."));
        return table.In(ages, years, fish, notices);
    }

    private void CheckYears(Place yearsPlace)
    {
        // Only the last year may go without a column: it then has indices only.
        if (years.First < catchTable.Years.First || years.Last > catchTable.Years.Last + 1)
        {
            throw new InputException(
                yearsPlace,
                $"the years are out of step: the study asks for {years}, but the {Catches.Subject} in {catchTable.Path} has "
                    + $"{catchTable.Years}.",
                "Narrow data.years, or add the missing columns to the table.");
        }
    }

    private AgeYearTable ReadCatch(bool zeroIsMissing, bool needsEveryAge)
    {
        AgeYearTable catches = AgeYearTable.From(ages.Count, years.Count, (age, y) => Catches.At(age, years.First + y));
        foreach (int age in Enumerable.Range(0, ages.Count).Where(age => needsEveryAge && !catches.AtAge(age).Any(value => value > 0)))
        {
            throw new InputException(
                new Place(catchTable.Path, catchTable.Rows[age].Line),
                $"age {ages.First + age} has no catch in {years}, so its F cannot be estimated.",
                "Start the tables at the youngest age that is caught, and end them at a plus group that is caught "
                + "(data.max_age folds older ages into one), or set the SAM's model.f_states.");
        }

        notices.AddRange(Catches.Notices(lastCatchYear, zeroIsMissing));
        return catches;
    }

    /// <param name="table">Which it is, if it is one that can be modelled.</param>
    public AgeYearTable ReadBiology(TomlValue path, CellRule rule, BiologyTable? table = null)
    {
        bool isModelled = table is { } which && Biology.IsModelled(which);
        AgeYearTable values = ReadByAge(path, rule, isNeeded: (_, _) => true, mayLack: (_, _) => isModelled);
        if (isModelled) values = Biology.Filled(table!.Value, values, ages, years, files.Table(path).PlaceOf);
        int first = files.Table(path).Years.First;
        if (first != catchTable.Years.First)
        {
            notices.Add(
                $"The {rule.Quantity} table starts in {first} and the {Catches.Subject} table in {catchTable.Years.First}. They are "
                + "matched by year.");
        }

        return values;
    }
}
