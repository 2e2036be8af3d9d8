using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Benchmarks;

/// <summary>Settings that a working group might try on the real stocks, drawn at random, but the same in every run.</summary>
internal sealed class VariedSettings(int number)
{
    private static readonly (string Folder, int FirstYear, int LastYear)[] IcesStocks =
        [("nscod", 1963, 2015), ("nsher", 1947, 2015), ("neamack", 1980, 2016), ("wbss", 1991, 2016)];

    private readonly RandomStream random = new(seed: 23, "settings", number);

    /// <summary>The study, in which a quarter have a vulnerable index and a third are of ICES stocks.</summary>
    public string Text => field ??= (number % 12) switch
    {
        < 3 => Chub2023() + VulnerableIndex(),
        < 7 => Chub2023(),
        < 8 => Chub2019(),
        var rest => Ices(IcesStocks[rest - 8]),
    };

    public Scenario Read(DirectoryInfo folder)
    {
        string path = Path.Join(folder.FullName, $"{number}.toml");
        File.WriteAllText(path, Text);
        return StudyFile.Read(path).Scenarios().Single();
    }

    private static string Data(string name) => Places.Shared($"data/{name}").Replace('\\', '/');

    private static string Tables(string folder) =>
        string.Concat("catch weight maturity indices".Split(' ').Select(table => $"data.{table} = '{Data($"{folder}/{table}.csv")}'\n"));

    /// <summary>Without its fleet's share of the catch, the older ages' F nearly tie for the peak.</summary>
    private string VulnerableIndex() =>
        $"index.fleet.file = '{Data("chub-2023/simulated-fleet-cpue.csv")}'\nindex.fleet.row = '1'\nindex.fleet.measures = 'vulnerable'\n"
        + OneOf($"index.fleet.catch_share = '{Data("chub-2023/simulated-fleet-share.csv")}'\n", "");

    private string Chub2023() =>
        Tables("chub-2023")
        + $"data.years = '{OneOf(1970, 1970, 1980, 1990)}-{OneOf(2018, 2020, 2021, 2022, 2023)}'\n"
        + $"data.natural_mortality = {OneOf("[0.80, 0.60, 0.51, 0.46, 0.43, 0.41, 0.40]", "0.5", "0.4")}\n"
        + Recruits("summer", row: 1, age: 0) + Recruits("autumn", row: 2, age: 0) + OneOf(Recruits("older", row: 5, age: 1), "")
        + Spawners("egg", row: 4) + OneOf(Spawners("dip-net", row: 3), "")
        + ChubModel();

    private string Chub2019() =>
        Tables("chub-2019")
        + $"data.years = '{OneOf(1970, 1985)}-{OneOf(2016, 2018, 2019)}'\ndata.natural_mortality = {OneOf("0.41", "0.3")}\n"
        + Recruits("summer", row: 1, age: 0) + Recruits("autumn", row: 2, age: 0) + Spawners("dip-net", row: 3) + Spawners("egg", row: 4)
        + OneOf("model.f_break_years = [2011]\n", "")
        + ChubModel();

    private string Recruits(string name, int row, int age) =>
        $"index.{name} = {{ row = '{row}', measures = 'numbers', ages = {age}, power = {OneOf("'estimate'", "'estimate'", "1")} }}\n";

    private string Spawners(string name, int row) =>
        $"index.{name} = {{ row = '{row}', measures = 'ssb', power = {OneOf("1", "1", "'estimate'")} }}\n";

    private string ChubModel() =>
        "data.units = { numbers = 'million', weight = 'g' }\n"
        + Recruitment()
        + $"model.f_correlation = '{OneOf("ar1", "ar1", "compound", "none")}'\n"
        + $"model.f_sd = {OneOf("['0-1', '2-6']", "['0-6']", "['0', '1', '2-6']")}\n"
        + $"model.catch_sd = {OneOf("['0-1', '2-3', '4-5', '6']", "['0-6']", "['0', '1', '2-3', '4', '5-6']")}\n"
        + OneOf(
            "model.n_sd = ['0', '1', '2-4', '5-6']\n",
            "model.n_sd = ['0', '1-6']\n",
            "model.n_sd = ['0', '1-6']\nmodel.fixed = { 'n_sd[1-6]' = 0.01 }\n");

    private string Ices((string Folder, int FirstYear, int LastYear) stock) =>
        $"data.ices = '{Path.GetDirectoryName(Data($"ices/{stock.Folder}/model.cfg"))}'\n"
        + $"data.years = '{stock.FirstYear}-{stock.LastYear - OneOf(1, 2, 3, 5)}'\n"
        + $"model.config = '{Data($"ices/{stock.Folder}/model.cfg")}'\n"
        + Recruitment()
        + (stock.Folder == "wbss" ? "" : $"model.f_correlation = '{OneOf("ar1", "compound", "none")}'\n");

    private string Recruitment() =>
        OneOf("beverton-holt", "beverton-holt", "beverton-holt", "ricker", "ricker", "random-walk", "random-walk", "hockey-stick") switch
        {
            "random-walk" => "model.recruitment = 'random-walk'\n",
            var curve => $"model.recruitment = '{curve}'\nmodel.recruitment_autocorrelation = {OneOf("false", "false", "true")}\n",
        };

    private T OneOf<T>(params T[] choices) => choices[random.NextIndex(choices.Length)];
}
