using System.Text.Json.Nodes;
using System.Xml.Linq;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.ExampleStock;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Client;

public sealed class BiologyCommandTests : IDisposable
{
    private static readonly string Stored = Path.Join(Repository.Root, "tests", "Stored", "growth-1", GrowthJson.FileName);

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task Mortality_prints_the_papers_values()
    {
        Finished run = await MortalityAsync(
            "--linf 37.1 --k 0.39 --t0 -1.96 --temperature 17 --max-age 11 --length 31.1 --other FishLife=0.48 --ages 0-6 --json");
        JsonNode json = JsonNode.Parse(run.Output);

        Assert.Equal((0, ""), (run.Status, run.Error));
        Expect.Close(
            [0.72, 0.63, 0.59, 0.39, 0.54, 0.48, 0.51],
            json["estimators"].AsObject().Select(each => (double)each.Value),
            relative: 0,
            absolute: 0.01);
        Assert.Equal(0.53, (double)json["median"], 0.01);
        Expect.Close([0.80, 0.60, 0.51, 0.46, 0.43, 0.41, 0.40], json["by_age"]["mean"].AsArray().GetValues<double>(), 0, absolute: 0.01);
    }

    [Fact]
    public async Task Mortality_warns_of_millimetres_and_names_what_it_leaves_out()
    {
        Finished wrong = await MortalityAsync("--linf 371 --k 0.39"), right = await MortalityAsync("--linf 371 --k 0.39 --unit mm");

        Assert.StartsWith("warning: L∞ is 371 cm", wrong.Error);
        Assert.Equal("", right.Error);
        Assert.Matches(@"pauly-update +0\.628", right.Output);
        Assert.Contains("Left out: hoenig, which needs --max-age.", right.Output);
        Assert.Contains("Left out: by-age, which needs --t0 and --ages.", right.Output);
    }

    [Theory]
    [InlineData("--linf 37", "no estimator has its inputs"), InlineData("--k 0,39", "--k is \"0,39\", but must be a number")]
    [InlineData("--k 0.4 --other 0.48", "a name and a value"), InlineData("growth.json --k 0.4", "both --k and growth.json")]
    [InlineData("--k 0.4 --lnf 37", "There is no option --lnf")]
    public async Task Bad_options_of_mortality_are_refused(string options, string problem)
    {
        Finished run = await MortalityAsync(options);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(problem, run.Error);
    }

    [Fact]
    public async Task Growth_writes_its_fits_and_figure_and_mortality_takes_them_up()
    {
        (string sample, string folder) = (sandbox["a&b.csv"], sandbox["a&b-growth"]);
        File.WriteAllText(sample, ExampleSample.Text() + "2016,1,250\n");

        Finished table = await Child.ChubAsync("growth", sample), again = await Child.ChubAsync("growth", sample, "--json");
        Finished mortality = await Child.ChubAsync("mortality", folder, "--growth", "random-effects", "--ages", "0-6", "--json");

        Assert.Equal((0, 0, 0), (table.Status, again.Status, mortality.Status));
        Assert.Contains("year class 2016: there are too few fish", table.Error);
        Assert.Equal(File.ReadAllText(Path.Join(folder, GrowthJson.FileName)), again.Output);
        JsonNode fit = JsonNode.Parse(again.Output)["random_effects"], k = fit["parameters"]["k"], m = JsonNode.Parse(mortality.Output);
        Assert.Matches($@"random effects .* {(double)k["estimate"]:F3} .* {(double)fit["aic"]:F1}", table.Output);
        Assert.Contains(
            $"random_effects,,k,{k["estimate"]},{k["se"]},{k["lower"]},{k["upper"]},mm",
            File.ReadLines(Path.Join(folder, GrowthFolder.TableName)));
        Expect.Close((double)fit["parameters"]["linf"]["estimate"] / 10, (double)m["inputs"]["linf"], relative: 1e-10);
        Expect.Close(1.5 * (double)k["upper"], (double)m["upper"]["estimators"]["jensen"], relative: 0.005);
        Assert.InRange((double)m["by_age"]["mean"][0], (double)m["lower"]["by_age"]["mean"][0], (double)m["upper"]["by_age"]["mean"][0]);

        string[] texts = [.. XDocument.Load(Path.Join(folder, GrowthFolder.FigureName)).Descendants().Select(element => element.Value)];
        Assert.All(["641 fish", "Year class 2008", "Year class 2016", "Length (mm)", "Pooled"], text => Assert.Contains(text, texts));
    }

    [Fact]
    public async Task Growth_overwrites_nothing_of_the_users_and_a_failed_fit_gives_status_3_and_no_mortality()
    {
        File.WriteAllLines(sandbox["line.csv"], ["age,length_cm", .. Enumerable.Range(0, 20).Select(i => $"{i / 2},{10 + i}")]);
        File.WriteAllText(sandbox[GrowthFolder.FigureName], "mine");

        Assert.Equal(2, (await Child.ChubAsync("growth", sandbox["line.csv"], "--out", sandbox[""])).Status);
        Assert.Equal("mine", File.ReadAllText(sandbox[GrowthFolder.FigureName]));
        Assert.Equal(3, (await Child.ChubAsync("growth", sandbox["line.csv"])).Status);
        Assert.Contains(
            "does not level off",
            Assert.Throws<InputException>(() => GrowthJson.Read(sandbox["line-growth"], GrowthKind.Pooled, default)).Problem);
    }

    [Fact]
    public void A_growth_file_of_format_1_opens()
    {
        JsonNode fit = JsonNode.Parse(File.ReadAllText(Stored))["pooled"];

        StoredCurve stored = GrowthJson.Read(Stored, GrowthKind.Pooled, default);

        Assert.Equal((double)fit["parameters"]["linf"]["estimate"] / 10, stored.Curve.Linf);
        Expect.Close((double)fit["parameters"]["t0"]["se"], Math.Sqrt(stored.Covariance[2][2]), relative: 1e-10);
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 2", "a newer chub"), InlineData("\"mm\"", "\"in\"", "damaged")]
    [InlineData("[0.000", "[-0.000", "damaged"), InlineData("{", "", "damaged")]
    public void A_newer_or_damaged_growth_file_is_refused(string old, string replacement, string problem)
    {
        File.Copy(Stored, sandbox["growth.json"]);
        sandbox.Edit("growth.json", text => text.Replace(old, replacement, StringComparison.Ordinal));

        Assert.Contains(problem, Assert.Throws<InputException>(() => GrowthJson.Read(sandbox["growth.json"], default, default)).Problem);
    }

    private static Task<Finished> MortalityAsync(string options) => Child.ChubAsync(["mortality", .. options.Split(' ')]);
}
