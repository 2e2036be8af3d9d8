using ChubMackerel.Formats.Studies;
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
    Survey[] Surveys)
{
    public static IcesFolder Read(TomlValue path, InputFiles files) => files.Once(path, (folder, keep) =>
    {
        if (!Directory.Exists(folder))
        {
            throw path.Error($"there is no folder {folder}.", "Give the folder that holds cn.dat, relative to the study file.");
        }

        return new IcesFolder(
            Table("cn.dat"),
            Table("cw.dat"),
            Table("sw.dat"),
            Table("mo.dat"),
            Table("nm.dat"),
            Find("pf.dat") is null ? null : Table("pf.dat"),
            Find("pm.dat") is null ? null : Table("pm.dat"),
            Survey.In(Open("survey.dat")));

        LowestoftTable Table(string name) => new(Open(name));

        // Folders that were made on Windows may have the names in capitals.
        string? Find(string name) => new[] { name, name.ToUpperInvariant(), $"{name[..^4].ToUpperInvariant()}.dat" }
            .Select(spelling => Path.Join(folder, spelling)).FirstOrDefault(File.Exists);

        TextFile Open(string name)
        {
            TextFile file = TextFile.Read(
                Find(name) ?? throw path.Error(
                    $"{folder} has no {name}.", "It needs cn.dat, cw.dat, sw.dat, mo.dat, nm.dat and survey.dat, with one catch fleet."),
                path.Place);
            keep(InputCopy.Of(file, name, file.Bytes));
            return file;
        }
    });
}
