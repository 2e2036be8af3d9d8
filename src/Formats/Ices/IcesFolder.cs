using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>The files of one catch fleet, or of a sum of some. Each but the first may serve all the fleets.</summary>
/// <param name="Weight">Null for a sum that has none; the rest are null where there is no such file.</param>
internal sealed record FleetFiles(
    LowestoftTable Catch, LowestoftTable? Weight, LowestoftTable? FBeforeSpawning, LowestoftTable? LandedShare,
    LowestoftTable? LandedWeight)
{
    public int[] SumOf { get; init; } = [];
}

/// <summary>The Lowestoft files of a stock. The weights of discards enter nothing, and are not read.</summary>
/// <param name="Errors">For each catch fleet and then each survey, as model.cfg numbers them.</param>
internal sealed partial record IcesFolder(
    FleetFiles[] Fleets,
    FleetFiles[] Sums,
    LowestoftTable StockWeight,
    LowestoftTable Maturity,
    LowestoftTable NaturalMortality,
    LowestoftTable? MBeforeSpawning,
    Survey[] Surveys,
    ErrorFiles?[] Errors,
    TagTable? Tags) : IAccountable
{
    /// <summary>Those of the fleets and then of the sums, as the stock has them.</summary>
    public FleetFiles[] Catches => [.. Fleets, .. Sums];

    /// <summary>From the youngest of any catch to the oldest.</summary>
    public Interval CatchAges => new(Catches.Min(fleet => fleet.Catch.Ages.First), Catches.Max(fleet => fleet.Catch.Ages.Last));

    /// <summary>The folder's other files, but for those that the study names. It is lazy, as any scenario may yet name one.</summary>
    private IEnumerable<string> Unread { get; init; } = [];

    private string[] Remarks { get; init; } = [];

    /// <param name="isNamed">Whether the study names a file by itself.</param>
    public static IcesFolder Read(IcesFiles files, Func<string, bool> isNamed)
    {
        var (tables, remarks) = (new Dictionary<string, LowestoftTable>(), new List<string>());
        bool isNumbered = !files.Has("cn.dat") && files.Has(IcesFiles.Numbered("cn", 0));
        int count = isNumbered ? Enumerable.Range(0, Limits.Fleets).TakeWhile(f => files.Has(IcesFiles.Numbered("cn", f))).Count() : 1;
        FleetFiles[] fleets = [.. Enumerable.Range(0, count).Select(FleetOf)];
        IEnumerable<string> sums =
            Enumerable.Range(0, Limits.Fleets - 1).Select(k => IcesFiles.Numbered("cn_sum", k)).Prepend("cn_sum.dat");
        (LowestoftTable sw, LowestoftTable mo, LowestoftTable nm) = (Table("sw.dat"), Table("mo.dat"), Table("nm.dat"));
        Survey[] surveys = Survey.In(files.Open("survey.dat"));
        return new IcesFolder(
            fleets,
            [.. sums.Where(name => count > 1 && files.Has(name)).Select(files.Open).Select(SumOf)],
            sw,
            mo,
            nm,
            files.Has("pm.dat") ? Table("pm.dat") : null,
            surveys,
            [
                .. fleets.Select((fleet, f) => ErrorFiles.Of(files, f, fleet.Catch.Years, fleet.Catch.Ages)),
                .. surveys.Select((survey, s) => ErrorFiles.Of(files, count + s, survey.Years, survey.Ages ?? new(-1, -1))),
            ],
            files.Has("tag.dat") ? new TagTable(files.Open("tag.dat")) : null)
        {
            Unread = files.Unread.Where(other => !isNamed(other)).Select(other => Words.Shorten(Path.GetFileName(other))),
            Remarks = files.Renamed is [] ? [.. remarks] : [$"Read {Words.List(files.Renamed, most: 20)}.", .. remarks],
        };

        LowestoftTable Table(string name) =>
            tables.TryGetValue(name, out LowestoftTable? known) ? known : tables[name] = new(files.Open(name));

        string NameFor(string stem, int f) =>
            isNumbered && files.Has(IcesFiles.Numbered(stem, f)) ? IcesFiles.Numbered(stem, f) : $"{stem}.dat";

        FleetFiles FleetOf(int f)
        {
            var fleet =
                new FleetFiles(Table(NameFor("cn", f)), Table(NameFor("cw", f)), IfAny("pf"), LandedShare: null, LandedWeight: null);
            try
            {
                return IfAny("lf") is { } share ? fleet with { LandedShare = share, LandedWeight = IfAny("lw") } : fleet;
            }
            catch (InputException error)
            {
                // Most fits need no landings, so a fault there does not stop them.
                remarks.Add($"There are no landings, because of {error.Place}: {error.Problem}");
                return fleet;
            }

            LowestoftTable? IfAny(string stem) => files.Has(NameFor(stem, f)) ? Table(NameFor(stem, f)) : null;
        }

        FleetFiles SumOf(TextFile file) => new(new(file, isSum: true), null, null, null, null) { SumOf = IcesLine.SumOf(file, count) };
    }

    public IEnumerable<AccountEntry> Account()
    {
        IAccountable?[] parts =
        [
            .. Catches.SelectMany(fleet => new[] { fleet.Catch, fleet.Weight }), StockWeight, Maturity, NaturalMortality,
            .. Fleets.Select(fleet => fleet.FBeforeSpawning), MBeforeSpawning, .. Surveys, .. Errors,
        ];
        string[] astray = [.. Unread.Where(name => OfSomeFleet().IsMatch(name))];
        string? warning = astray.Length == 0 ? null
            : $"The fit is made without {Words.List(astray, most: 20)}, so it differs from a fit that has them. Number the catch fleets "
                + "from "
            + "cn_00001.dat with none left out and no cn.dat beside them, give any other file its fleet's five digits, and call the tags "
            + "tag.dat.";
        return
        [
            .. AccountEntry.Of([warning, .. Remarks]),
            .. AccountEntry.Unused("the folder of cn.dat", [.. Unread.Except(astray)]),
            .. parts.Distinct().SelectMany(part => part?.Account() ?? []),
        ];
    }

    /// <summary>Further catch fleets, tags, or weights and covariances of the observations.</summary>
    [GeneratedRegex(@"\A(cn_|tag|weight_|cov|cor_).*\.dat\z", RegexOptions.IgnoreCase)]
    private static partial Regex OfSomeFleet();
}
