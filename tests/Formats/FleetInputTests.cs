using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

/// <summary>The tables of fleets, known errors and tags, for a made-up stock of ages 1 to 3 in 2001-2006.</summary>
public sealed class FleetInputTests : IDisposable
{
    private const string Years = "x,2001,2002,2003,2004,2005,2006\n";

    private static readonly Dictionary<string, string> Files = new()
    {
        ["all.csv"] = $"{Years}1,30,31,32,9,9,9\n2,20,21,22,9,9,9\n3,10,11,12,9,9,9\n",
        ["a.csv"] = $"{Years}1,,,0,4,4,4\n2,,,0,5,5,5\n3,,,0,6,6,6\n",
        ["b.csv"] = $"{Years}1,,,32,5,5,0\n2,,,22,4,4,4\n3,,,12,3,3,3\n",
        ["one.csv"] = $"{Years}1,1,1,1,1,1,1\n2,1,1,1,1,1,1\n3,1,1,1,1,1,1\n",
        ["index.csv"] = $"{Years}egg,5,6,7,6,5,4\n",
        ["variance.csv"] = $"{Years}egg,0.04,,,,,0.09\n",
        ["covariance.csv"] = $"{Years}1:1,,,,4,,\n2:2,,,,9,,\n3:3,,,,1,,\n2:1,,,,3,,\n1:3,,,,0,,\n3:2,,,,-0.6,,\n",
        ["tags.csv"] = "ReleaseY RecaptureY Yearclass Nscan R r Type\n2002 2003 2000 900.7 100 2 1\n2003 2005 1990 800 50 0 2\n",
        ["study.toml"] = """
            [data]
            catch = "all.csv"
            weight = "one.csv"
            maturity = "one.csv"
            natural_mortality = 0.2
            indices = "index.csv"
            tags = "tags.csv"
            units = { numbers = "million", weight = "g" }
            [fleet]
            a = { catch = "a.csv" }
            b = { catch = "b.csv", catch_errors.covariances = "covariance.csv" }
            [index]
            egg = { measures = "ssb", errors.variances = "variance.csv" }
            [projection.policy]
            p = { catch = 10, shares = { a = 0.25, b = 0.75 } }

            """,
    };

    private readonly Sandbox sandbox = new();

    public FleetInputTests()
    {
        foreach ((string name, string text) in Files) File.WriteAllText(sandbox[name], text);
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Each_table_lands_where_it_belongs_and_every_reading_of_a_gap_is_named()
    {
        Scenario scenario = sandbox.Read()[0];

        Stock stock = scenario.Stock;
        KnownErrors[] known = stock.Fleets[1].Known;
        Assert.Equal(["a", "b", "total"], scenario.FleetNames);
        Assert.Equal([30, 31, 32, 9, 9, 4], stock.Catch.AtAge(0));
        Assert.Equal([false, false, true, false, false, false], stock.IdleYears(0));
        Assert.Equal([4, 9, 1], known.Select(age => age.Weights[3]));
        Expect.Close([0.5, 0, -0.2], [known[1].Correlations[0][3], known[2].Correlations[0][3], known[2].Correlations[1][3]], 1e-12);
        Assert.Equal(
            [true, false, true], [stock.Indices[0].Known.FixesVariance(0), stock.Indices[0].Known.FixesVariance(1), known[0].AreVariances]);
        Assert.Equal(
            (new Recapture(2002, 2003, 2000, 900, 100, 2, 0), 2, 1e6), (stock.Tags.Rows[0], stock.Tags.Kinds, stock.Tags.FishInUnit));
        scenario.HasNotice("data.catch is the fleets' sum in 2001-2002. In 2006 it differs by over 1%");
        scenario.HasNotice("Fleet a did not fish in 2003");
        scenario.HasNotice("Fleet b has a blank or 0, which is treated as not observed, at age 1 in 2006");
    }

    [Theory]
    [InlineData("a.csv", "\n3,,,0,6,6,6", "", "the ages differ")]
    [InlineData("a.csv", "0,5,5,5", "0,-5,5,5", "-5")]
    [InlineData("covariance.csv", "2:1,,,,3", "2:1,,,,7", "2004")]
    [InlineData("covariance.csv", "2:1,,,,3", "2:1,,,,", "the matrix of 2004 is incomplete")]
    [InlineData("variance.csv", "0.04", "0", "2001")]
    [InlineData("tags.csv", "100 2 1", "100 200 1", "more than were released")]
    [InlineData("tags.csv", "2002 2003 2000", "2002 2003 2002", "below the stock's first")]
    [InlineData("tags.csv", "50 0 2", "50 0 3", "no row has Type 2")]
    [InlineData("tags.csv", " R r ", " R found ", "must name the column r")]
    [InlineData("study.toml", "units = ", "# ", "need the unit of the catch")]
    [InlineData("study.toml", "b = 0.75", "b = 0.5", "sum to 0.75")]
    [InlineData("study.toml", "b = 0.75", "c = 0.75", "there is no fleet \"c\"")]
    [InlineData("study.toml", "\"ssb\"", "\"vulnerable\"", "there are several fleets")]
    [InlineData("study.toml", "[index]", "c = { catch = \"all.csv\", sum_of = [\"a\", \"b\"] }\n[index]", "would count twice")]
    [InlineData("study.toml", "[index]", "[model]\nf_correlation = \"separable\"\n[index]", "one fleet only")]
    [InlineData("study.toml", "[index]", "[model]\nkind = \"vpa\"\n[index]", "VPA")]
    [InlineData("study.toml", "[index]", "[model]\nf_heavy_tails = 0.1\n[diagnostics]\none_step_ahead = true\n[index]", "heavy tails")]
    [InlineData("study.toml", "shares = { a = 0.25, b = 0.75 }", "catch_share = 0.5", "each fleet's own")]
    public void A_mistake_is_refused_in_its_file(string file, string old, string wrong, string problem)
    {
        InputException error = Assert.Throws<InputException>(sandbox.Edit(file, text => text.Replace(old, wrong)).Read);

        Assert.Contains(problem, error.Problem);
        Assert.Equal(problem == "the ages differ" ? "b.csv" : file, Path.GetFileName(error.Place.File));
    }

    [Fact]
    public void Any_changed_value_gives_a_valid_scenario_or_an_input_error() => Expect.ForAll(Gen.Int, 400, seed =>
    {
        var random = new Random(seed);
        string name = Files.Keys.ElementAt(random.Next(Files.Count - 1));
        string[] parts = Regex.Split(Files[name], "([, \n])");
        parts[2 * random.Next(parts.Length / 2)] = random.GetItems(["", "-1", "0", "0.5", "NA", "1e300", "x", "2004", "1,1", "\n"], 1)[0];
        File.WriteAllText(sandbox[name], string.Concat(parts));

        Exception failure = Record.Exception(() => Assert.Null(ScenarioCheck.Problem(sandbox.Read()[0])));

        Assert.True(failure is null or InputException, $"{name}: {string.Concat(parts)}: {failure}");
        File.WriteAllText(sandbox[name], Files[name]);
    });
}
