using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>
/// Reads a scenario's <c>[fleet.NAME]</c> tables. Any <c>data.catch</c> is their sum, in the years when none of them has a catch.
/// </summary>
internal sealed class FleetReader
{
    private const string NameOfTotal = "total";

    private readonly TomlValue data;
    private readonly List<string> notices;
    private readonly (string Name, TomlValue Keys, YearTable Table)[] entries;
    private readonly YearTable? total;

    public FleetReader(TomlValue section, TomlValue data, InputFiles files, List<string> notices)
    {
        (this.data, this.notices) = (data, notices);
        entries =
        [
            .. section.Entries(Limits.Fleets, "fleets").OrderBy(entry => entry.Value[FleetKeys.SumOf] is not null)
                .Select(entry => (entry.Key, entry.Value, files.Table(entry.Value.Required(FleetKeys.Catch, "\"catch.csv\"")))),
        ];
        if (entries.Count(entry => entry.Keys[FleetKeys.SumOf] is null) < 2)
        {
            throw section.Error(
                "[fleet] needs two fleets or more, besides any sums.", "For one fleet, give data.catch and set fleet = false.");
        }

        if (data.IfEnabled(DataKeys.CatchErrors) is { } errors)
        {
            throw errors.Error($"{errors.Key} cannot serve several fleets.", "Give each fleet its own catch_errors.");
        }

        total = data.IfEnabled(DataKeys.Catch) is { } path ? files.Table(path) : null;
        Together = new CatchTable(Sum(), data);
    }

    /// <summary>The catch of all the fleets, which sets the ages and years.</summary>
    public CatchTable Together { get; }

    public List<string> Names { get; } = [];

    /// <summary>The tables of those that have an F.</summary>
    public TomlValue[] Keys => [.. entries.Select(entry => entry.Keys).Where(keys => keys[FleetKeys.SumOf] is null)];

    /// <summary>Each fleet's catch, before its weights are read.</summary>
    public Fleet[] Catches()
    {
        Names.AddRange(entries.Select(entry => entry.Name));
        List<Fleet> fleets = [.. entries.Select(
            entry => new Fleet(Read(entry.Table)) { SumOf = MembersOf(entry.Keys), ZerosAreIdle = entry.Keys[FleetKeys.SumOf] is null })];
        foreach ((int f, Fleet fleet) in fleets.Index())
        {
            if (fleet.Positive.Values.All(double.IsNaN))
            {
                throw new InputException(
                    entries[f].Table.Header, $"fleet {Names[f]} has no catch in {Together.Years}.", $"Set {entries[f].Keys.Key} = false.");
            }

            int[] twice = YearsWhere(year => HasAny(fleet, year) && fleets.Where((other, o) => o != f && Overlap(fleet, other, o))
                .Any(other => other.Positive.InYear(year).Any(double.IsFinite)));
            if (twice is [_, ..])
            {
                throw entries[f].Keys.Error(
                    $"the sum {Names[f]} and a fleet in it both have a catch in {CellText.Years(twice)}, which would count twice.",
                    "Leave one of them blank.");
            }
        }

        if (total is not null) AddTotal(fleets);
        return [.. fleets];

        static bool Overlap(Fleet sum, Fleet other, int position) => sum.SumOf.Intersect([position, .. other.SumOf]).Any();
    }

    /// <summary>The stock with each fleet's own tables. If any fleet has weights of its own, all are given some.</summary>
    public Stock WithOwnTables(Stock stock, StockReader stocks)
    {
        bool hasWeights = Keys.Any(keys => keys[DataKeys.CatchWeight] is not null);
        foreach ((int f, TomlValue keys) in Keys.Index())
        {
            Fleet fleet = stock.Fleets[f];
            stock = stock.WithFleet(f, stocks.WithErrorsAndLandings(fleet, data.MergedWith(keys)) with
            {
                Weight = keys[DataKeys.CatchWeight] is { } path ? stocks.ReadWhereCaught(path, fleet, stock.WeightInCatch) : hasWeights
                    ? stock.WeightInCatch : null,
                FBeforeSpawning = keys[DataKeys.FBeforeSpawning] is { } share ? stocks.ReadShares(share, CellRule.BeforeSpawning) : null,
            });
        }

        notices.AddRange(stock.Fleets.SelectMany((_, f) => NoticesOf(stock, f)));
        return stock;
    }

    private static bool HasAny(Fleet fleet, int year) => fleet.Reported.InYear(year).Any(double.IsFinite);

    private IEnumerable<string> NoticesOf(Stock stock, int f)
    {
        (Fleet fleet, bool[] idle) = (stock.Fleets[f], stock.IdleYears(f));
        int[] fishing = YearsWhere(year => fleet.Positive.InYear(year).Any(double.IsFinite));
        int[] unknown = YearsWhere(year => stock.Years.First + year <= stock.LastCatchYear && !fleet.IsSum && !HasAny(fleet, year)
            && !stock.Fleets.Any(sum => sum.SumOf.Contains(f) && HasAny(sum, year)));
        (int, int)[] missing =
        [
            .. from row in fleet.Positive.Rows().Index()
               where row.Item.Any(double.IsFinite)
               from year in fishing
               where double.IsNaN(row.Item[year - stock.Years.First])
               select (stock.Ages.First + row.Index, year),
        ];
        if (idle.Contains(true))
        {
            yield return $"Fleet {Names[f]} did not fish in {CellText.Years(YearsWhere(year => idle[year]))}, as its zeros say.";
        }
        if (missing is not [])
        {
            yield return $"Fleet {Names[f]} has a blank or 0, which is treated as not observed, at {CellText.Cells(missing)}.";
        }
        if (unknown is not [])
        {
            yield return $"Fleet {Names[f]} has no catch in {CellText.Years(unknown)}. It is treated as not observed, so the fleet fishes "
                + "as in the years "
                + "around. If it did not fish, write 0.";
        }
    }

    private void AddTotal(List<Fleet> fleets)
    {
        AgeYearTable all = Read(total!), byFleets = Stock.TotalOf([.. fleets]).Reported;
        int[] alone = YearsWhere(year => !fleets.Any(fleet => HasAny(fleet, year)) && all.InYear(year).Any(caught => caught > 0));
        int[] unlike = YearsWhere(
            year => Math.Abs(byFleets.InYear(year).Where(double.IsFinite).Sum() / all.InYear(year).Where(double.IsFinite).Sum() - 1) > 0.01
            && byFleets.InYear(year).Any(double.IsFinite) && all.InYear(year).Any(double.IsFinite));
        notices.Add(
            (alone is [] ? "data.catch is not fitted, since the fleets have a catch in all its years."
                : $"data.catch is the fleets' sum in {CellText.Years(alone)}.")
            + (unlike is []
                ? "" : $" In {CellText.Years(unlike)} it differs by over 1% from what the fleets report, and theirs is fitted."));
        if (alone is []) return;
        if (Names.Contains(NameOfTotal))
        {
            throw entries[Names.IndexOf(NameOfTotal)].Keys.Error($"\"{NameOfTotal}\" is the name of data.catch.", "Rename the fleet.");
        }
        Names.Add(NameOfTotal);
        fleets.Add(new Fleet(
            AgeYearTable.From(all.Ages, all.Years, (age, y) => alone.Contains(Together.Years.First + y) ? all[age, y] : double.NaN))
        {
            SumOf = [.. Enumerable.Range(0, Keys.Length)],
        });
    }

    /// <param name="holds">Takes a year counted from 0.</param>
    private int[] YearsWhere(Func<int, bool> holds) => [.. Together.Years.Values().Where((_, year) => holds(year))];

    private AgeYearTable Read(YearTable table)
    {
        var own = new CatchTable(table, data, Together.Years);
        return AgeYearTable.From(own.Ages.Count, own.Years.Count, (age, year) => own.At(age, own.Years.First + year));
    }

    private int[] MembersOf(TomlValue keys)
    {
        if (keys[FleetKeys.SumOf] is not { } list) return [];
        foreach (TomlValue other in keys.Table.Where(pair => pair.Key != FleetKeys.SumOf && pair.Key != FleetKeys.Catch)
            .Select(pair => pair.Value))
        {
            throw other.Error($"{other.Key} is set, but a sum takes all but its catch from its members.", "Remove it.");
        }

        string[] names = [.. Names.Take(Keys.Length)];
        int[] members = [.. list.List.Select(name => names.IndexOf(name.OneOf(names))).Distinct().Order()];
        return members.Length > 1 ? members : throw list.Error($"{list.Key} must name two fleets or more.", "Correct the list.");
    }

    /// <summary>Cell by cell, of what is given. It serves for the years, and for the weighting of ages that are folded.</summary>
    private YearTable Sum()
    {
        YearTable[] tables = [.. entries.Select(entry => entry.Table)], all = total is null ? tables : [.. tables, total];
        int? maxAge = data.IfEnabled(DataKeys.MaxAge) is { } given ? (int)Math.Clamp(given.WholeNumber, -1, 9999) : null;
        foreach (YearTable table in all.Where(
            table => !table.AgeLabels(maxAge).Select(one => one.Age).SequenceEqual(all[0].AgeLabels(maxAge).Select(one => one.Age))))
        {
            throw new InputException(
                table.Header, $"the ages differ from those of {all[0].Path}.",
                "Give every fleet's table the same ages, with 0 at any that it does not catch.");
        }

        var years = new Interval(all.Min(table => table.Years.First), all.Max(table => table.Years.Last));
        return new YearTable(
            all[0].Path,
            all[0].HeaderLine,
            years,
            [.. all[0].Rows.Select((row, r) => new TableRow(
                row.Label, row.Line, [.. years.Values().Select(year => Of(tables, r, year) ?? Of(all, r, year) ?? double.NaN)]))]);

        static double? Of(YearTable[] some, int row, int year) =>
            some.Where(table => table.Years.Contains(year)).Select(table => table.Rows[row].Values[year - table.Years.First])
                .Where(value => value >= 0).ToArray() is [_, ..] values ? values.Sum() : null;
    }
}
