using System.Text;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

/// <summary>A made-up stock of ages 1 to 3, whose survey runs a year past its catch.</summary>
public sealed class LowestoftAccountTests : IDisposable
{
    private static readonly Dictionary<string, string> Files = new()
    {
        ["cn.dat"] = Table(2005, "10 20 30"),
        ["cw.dat"] = Table(2005, "0.5 1 2"),
        ["sw.dat"] = Table(2006, "0.4 0.9 1.8"),
        ["mo.dat"] = Table(2006, "0.2 1 1"),
        ["nm.dat"] = Table(2006, "0.2 0.2 0.2"),
        ["survey.dat"] = "Surveys\n101\ntrawl\n2003 2006\n1 1 0 0\n1 2\n1 8 6\n1 5 3\n1 6 4\n1 7 2\n",
    };

    private readonly Sandbox sandbox = new();

    public LowestoftAccountTests()
    {
        Directory.CreateDirectory(sandbox["stock"]);
        foreach ((string name, string text) in Files) File.WriteAllText(sandbox[$"stock/{name}"], text);
        File.WriteAllText(sandbox.Study, "[data]\nices = \"stock\"\n");
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_column_too_many_changes_no_result_and_draws_a_notice_or_an_error()
    {
        Scenario clean = sandbox.Read()[0];
        int noticed = 0;
        Expect.ForAll(Gen.Int, 200, seed =>
        {
            var random = new Random(seed);
            string name = Files.Keys.ElementAt(random.Next(Files.Count));
            string filler = random.GetItems(["year", "NA", "0", "-1", "1", "0.7"], 1)[0];
            (int headers, int firstYear) = name == "survey.dat" ? (6, 2003) : (5, 2000);
            int at = random.Next(2) == 0 ? 3 : random.Next(3);
            File.WriteAllLines(sandbox[$"stock/{name}"], Files[name].TrimEnd().Split('\n').Select((line, i) =>
            {
                List<string> cells = [.. line.Split(' ')];
                if (i >= headers) cells.Insert(at, filler == "year" ? $"{firstYear + i - headers}" : filler);
                return string.Join(' ', cells);
            }));
            try
            {
                Scenario scenario = sandbox.Read()[0];
                Assert.Equal(clean.Work(), scenario.Work());
                scenario.HasNotice("1 surplus column");
                noticed++;
            }
            catch (InputException error)
            {
                Assert.EndsWith(name, error.Place.File);
            }

            File.WriteAllText(sandbox[$"stock/{name}"], Files[name]);
        });

        Assert.InRange(noticed, 40, 160);
    }

    [Theory]
    [InlineData("1 8 6\n1 5 3\n1 6 4\n1 7 2", "1 8 6 000\n1 5 3 000\n1 6 4 000\n1 7 2 000", "is not padding")]
    [InlineData("1 8 6\n1 5 3\n1 6 4\n1 7 2", "2003 8 6\n2004 5 3\n2005 6 4\n2006 7 2", "holds the years 2003-2006")]
    public void Spaces_between_thousands_and_years_in_place_of_effort_are_refused(string old, string wrong, string problem) =>
        Assert.Contains(
            problem, Assert.Throws<InputException>(sandbox.Edit("stock/survey.dat", text => text.Replace(old, wrong)).Read).Problem);

    [Fact]
    public void Other_files_are_named_but_those_of_file_managers_are_not()
    {
        Scenario clean = sandbox.Read()[0];
        string[] clutter = [".DS_Store", "._cn.dat", "Thumbs.db", "desktop.ini", "~$cn.xlsx", "cn.dat~"];
        foreach (string name in clutter) File.WriteAllText(sandbox[$"stock/{name}"], "x");
        Assert.Equal(clean.Notices, sandbox.Read()[0].Notices);

        foreach (string name in new[] { "cn_00002.dat", "lw.dat" }) File.WriteAllText(sandbox[$"stock/{name}"], Files["cn.dat"]);
        sandbox.Read()[0].HasNotice("The fit is made without cn_00002.dat, so it differs");
        sandbox.Read()[0].HasNotice("Not used in the folder of cn.dat: lw.dat.");
    }

    [Theory, InlineData(false), InlineData(true)]
    public void The_VPA_suites_names_and_its_index_file_give_the_same_stock(bool byIndex)
    {
        byte[] expected = sandbox.Read()[0].Work();
        string[] suite = byIndex ? ["2.txt", "3.txt", "4.txt", "5.txt", "6.txt", "7.txt"]
            : ["CANUM.DAT", "codweca.txt", "west", "matprop.dat", "natmor.dat", "fleet.dat"];
        foreach ((string old, string name) in Files.Keys.Zip(suite)) File.Move(sandbox[$"stock/{old}"], sandbox[$"stock/{name}"]);
        if (byIndex)
        {
            File.WriteAllText(sandbox["stock/zero.txt"], Table(2006, "0 0 0"));
            File.WriteAllText(
                sandbox["stock/cod.idx"], "Cod\n1\nlandings.txt\nC:\\vpa\\2.TXT\n3.txt\n4.txt\n6.txt\n5.txt\nzero.txt\nzero.txt\n7.txt\n");
            sandbox.Replace("\"stock\"", "\"stock/cod.idx\"");
        }

        Scenario scenario = sandbox.Read()[0];

        Assert.Equal(expected, (scenario with { Stock = scenario.Stock with { FBeforeSpawning = null, MBeforeSpawning = null } }).Work());
        scenario.HasNotice($"{suite[0]} as cn.dat");
    }

    [Fact]
    public void Years_ages_and_files_that_the_model_does_not_reach_are_named()
    {
        File.WriteAllText(sandbox["stock/sw.dat"], Table(2007, "0.4 0.9 1.8 2.5").Replace("\n1 3\n", "\n1 4\n"));
        Scenario scenario = sandbox.Replace("[data]", "[data]\nnatural_mortality = 0.3\nyears = \"2000+\"").Read()[0];

        Assert.Equal(new(2000, 2005), scenario.Stock.Years);
        scenario.HasNotice("Not used in sw.dat: age 4; the values of 2006-2007.");
        scenario.HasNotice("Not used in mo.dat and survey trawl: the values of 2006.");
        scenario.HasNotice("Not used in nm.dat: all the values.");
    }

    [Fact]
    public void A_survey_may_have_a_Russian_name()
    {
        Encoding russian = CodePagesEncodingProvider.Instance.GetEncoding(1251);
        File.WriteAllBytes(sandbox["stock/survey.dat"], russian.GetBytes(Files["survey.dat"].Replace("trawl", "Трал")));

        Assert.Equal(["Трал"], sandbox.Replace("[data]", "[data]\nencoding = \"windows-1251\"").Read()[0].Fitted.SurveyNames());
    }

    private static string Table(int lastYear, string row) =>
        $"Title\n1 2\n2000 {lastYear}\n1 3\n1\n{string.Concat(Enumerable.Repeat($"{row}\n", lastYear - 1999))}";
}
