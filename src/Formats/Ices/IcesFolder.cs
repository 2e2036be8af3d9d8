using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Ices;

/// <summary>The Lowestoft files of a stock. Those of landings and discards do not enter the model, and are not read.</summary>
/// <param name="FBeforeSpawning">Null if there is no such file; likewise the next.</param>
internal sealed record IcesFolder(
    LowestoftTable Catch,
    LowestoftTable CatchWeight,
    LowestoftTable StockWeight,
    LowestoftTable Maturity,
    LowestoftTable NaturalMortality,
    LowestoftTable? FBeforeSpawning,
    LowestoftTable? MBeforeSpawning,
    Survey[] Surveys) : IAccountable
{
    /// <summary>How the files begin that hold further catch fleets, tags, or weights and covariances of the observations.</summary>
    private static readonly string[] Unsupported = ["cn_", "tag", "weight_", "cov", "cor_"];

    /// <summary>The folder's other files, but for those that the study names. It is lazy, as any scenario may yet name one.</summary>
    private IEnumerable<string> Unread { get; init; } = [];

    /// <param name="adopt">Gives the study each file under its usual name, and returns it with what the study knows of its
    /// encoding.</param>
    /// <param name="isNamed">Whether the study names a file by itself.</param>
    public static IcesFolder Read(string folder, TomlValue path, Func<TextFile, string, TextFile> adopt, Func<string, bool> isNamed)
    {
        if (!Directory.Exists(folder))
        {
            throw path.Error($"there is no folder {folder}.", "Give the folder that holds cn.dat, relative to the study file.");
        }

        string[] present = UserFiles.In(folder, path.Place);
        var opened = new List<string>();
        return new IcesFolder(
            Table("cn.dat"),
            Table("cw.dat"),
            Table("sw.dat"),
            Table("mo.dat"),
            Table("nm.dat"),
            Find("pf.dat") is null ? null : Table("pf.dat"),
            Find("pm.dat") is null ? null : Table("pm.dat"),
            Survey.In(Open("survey.dat")))
        {
            Unread = present.Except(opened).Where(other => !isNamed(other)).Select(other => Words.Shorten(Path.GetFileName(other))),
        };

        LowestoftTable Table(string name) => new(Open(name));

        // Folders that were made on Windows may have the names in capitals.
        string? Find(string name) => present.Where(other => Path.GetFileName(other).Equals(name, StringComparison.OrdinalIgnoreCase))
            .MaxBy(other => Path.GetFileName(other) == name);

        TextFile Open(string name)
        {
            TextFile file = TextFile.Read(
                Find(name) ?? throw path.Error(
                    $"{folder} has no {name}.", "It needs cn.dat, cw.dat, sw.dat, mo.dat, nm.dat and survey.dat, with one catch fleet."),
                path.Place);
            opened.Add(file.Path);
            return adopt(file, name);
        }
    }

    public IEnumerable<AccountEntry> Account()
    {
        IAccountable?[] parts = [Catch, CatchWeight, StockWeight, Maturity, NaturalMortality, FBeforeSpawning, MBeforeSpawning, .. Surveys];
        string[] unsupported = [.. Unread.Where(IsUnsupported)];
        string? warning = unsupported.Length == 0 ? null
            : $"The fit is made without {Words.List(unsupported, most: 20)}. Further catch fleets, tags, and weights or covariances of "
                + "observations are not supported, so it differs from a fit that has them. Sum all catches into cn.dat.";
        return
        [
            .. AccountEntry.Of(warning),
            .. AccountEntry.Unused("the folder of cn.dat", [.. Unread.Except(unsupported)]),
            .. parts.SelectMany(part => part?.Account() ?? []),
        ];
    }

    private static bool IsUnsupported(string name) => name.EndsWith(".dat", StringComparison.OrdinalIgnoreCase)
        && Unsupported.Any(start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));
}
