using System.Text.Json.Nodes;
using System.Xml.Linq;
using Microsoft.Playwright;

namespace ChubMackerel.Tests.Reporting;

/// <summary>Reports in a real browser. The example's first screen is left in artifacts/screenshots.</summary>
public sealed class ReportPageTests(ReportBrowser browser) : IClassFixture<ReportBrowser>, IDisposable
{
    private static readonly string[] OfAnyFit =
        ["data", "indices", "series", "f-at-age", "selectivity", "correlations", "index-fit", "index-residuals", "index-abundance"];

    private static readonly string[] OfSam = ["catch-fit", "catch-residuals", "process-errors"];
    private static readonly string[] OfPeels = ["retrospective", "retrospective-forecast", "hindcast"];
    private static readonly string[] OfOtherDiagnostics = ["osa-catch", "osa-indices", "osa-qq", "leave-one-out", "jitter", "profiles"];

    private static readonly string[] OfAdvice =
    [
        "kobe", "stock-recruit", "yield-curve", "spr0", "by-year", "policy-comparison", "projection-ssb", "projection-catch",
        "projection-recruitment", "projection-f", "policy-overlay",
    ];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task The_examples_report_is_whole_and_chub_report_gives_the_same_bytes_from_the_folder_alone()
    {
        Finished run = await Child.ChubAsync("run", Repository.ExampleStudy, "--out", sandbox["out"]);
        Assert.True(run.Status == 0, run.Error);
        ResultChecks.AreWhole(File.ReadAllText(sandbox["out/results.json"]));
        Directory.Delete(sandbox["out/inputs"], recursive: true);

        IPage page = await browser.OpenAsync(sandbox["out"]);

        await ExpectFiguresAsync(page, "summary", ["ssb-and-f"]);
        await ExpectFiguresAsync(page, "comparison", ["series", "series-log", "at-age", "index-fit", "kobe", "stock-recruit", "by-year"]);
        await ExpectFiguresAsync(page, "1-S28", [.. OfAnyFit, .. OfSam, .. OfPeels, .. OfOtherDiagnostics, .. OfAdvice]);
        await ExpectFiguresAsync(page, "4-S34", [.. OfAnyFit, .. OfSam, .. OfPeels, .. OfAdvice]);
        await ExpectTablesAsync(page);
        foreach (string id in new[] { "status", "ssb-and-f", "risk", "warnings" })
        {
            await Assertions.Expect(page.Locator($"#summary--{id}")).ToBeInViewportAsync(new() { Ratio = id == "warnings" ? 0.5f : 1 });
        }

        await page.ScreenshotAsync(new() { Path = Path.Join(Repository.Root, "artifacts/screenshots/report.png") });
        await page.Locator("[id='1-S28--kobe']").GetByRole(AriaRole.Link, new() { Name = "S34" }).ClickAsync();
        await Assertions.Expect(page.Locator("[id='4-S34--kobe']")).ToBeInViewportAsync();

        // An A4 page is 688 pixels wide between its margins.
        await page.SetViewportSizeAsync(688, 1000);
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        Assert.Equal(688, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        SortedDictionary<string, byte[]> first = Folders.ReportFiles(sandbox["out"]);
        foreach (string folder in new[] { ".chub", "report", "tables" }) Directory.Delete(sandbox[$"out/{folder}"], recursive: true);
        foreach (string file in new[] { "report.html", "run.json" }) File.Delete(sandbox[$"out/{file}"]);
        Assert.Equal(0, (await Child.ChubAsync("report", sandbox["out"])).Status);
        Assert.Equal(first, Folders.ReportFiles(sandbox["out"]));
        Assert.InRange(first["report.html"].Length, 0, 5_000_000);
    }

    [Fact]
    public async Task The_real_base_case_and_its_VPA_have_every_figure_and_the_values_of_their_results()
    {
        string study = File.ReadAllText(Repository.Shared("cases/sam-advice.toml")).Split("[scenario.")[0]
            .Replace("\"../data", $"\"{Repository.Shared("data").Replace('\\', '/')}").Replace("replicates = 100000", "replicates = 1000");
        File.WriteAllText(
            sandbox.Study,
            $"{study}[scenario.S28.diagnostics]\nretrospective = 2\njitter = 2\nleave_one_out = true\none_step_ahead = true\n"
            + "profile.alpha = 3\n[scenario.vpa]\nmodel.kind = \"vpa\"\n"
            + "diagnostics = { retrospective = 2, bootstrap = 20, jitter = 2, profile.m_multiplier = 3 }");

        IPage page = await OpenAsync(sandbox.Write());

        await ExpectFiguresAsync(page, "1-S28", [.. OfAnyFit, .. OfSam, .. OfPeels, .. OfOtherDiagnostics, .. OfAdvice]);
        await ExpectFiguresAsync(page, "2-vpa", [.. OfAnyFit, .. OfPeels, "jitter", "profiles", "lambda-search", .. OfAdvice]);
        await ExpectTablesAsync(page);
    }

    [Fact]
    public async Task Names_stay_text_in_the_page_the_figures_the_tables_and_the_files_names()
    {
        string[] names = ["<script>alert(1)</script>", "=1+1", "../x", "マサバ太平洋系群", "日本鲭", "Японская скумбрия"];
        sandbox.Small(
                "[projection]\nreplicates = 100\npolicy = { \"=2+2\" = { f = 1 }, \"</svg><b>,\\\"x\" = { catch = 0 } }\n"
                + string.Concat(names.Select(name => $"[scenario.\"{name}\"]\n")))
            .Replace("[index.egg]", "[index.\"<script>_{x}\"]\nrow = \"egg\"")
            .Replace("[index.dip-net]", "[index.\"=1+1\"]\nrow = \"dip-net\"")
            .Replace("Chub mackerel (simulated data)", "</title><img src=x>");

        IPage page = await OpenAsync(sandbox.Write());

        Assert.Equal(("</title><img src=x>", 0), (await page.TitleAsync(), await page.Locator("img, svg b").CountAsync()));
        Assert.Equal(names, (await page.Locator("nav .part").AllTextContentsAsync()).Skip(2).SkipLast(1));
        Assert.Equal(
            ["1-script-alert-1-script", "2-1-1", "3-x", "4-マサバ太平洋系群", "5-日本鲭", "6-Японская-скумбрия", "comparison", "summary"],
            Directory.GetFileSystemEntries(sandbox["out/report"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Superset(new HashSet<string>([.. names, "<script>_{x}"]), Texts("comparison/index-fit.svg"));
        Assert.Contains("<script>_{x}", Texts("3-x/index-fit.svg"));
        Assert.Contains("q[<script>_{x}]", Texts("3-x/correlations.svg"));
        Assert.StartsWith("'=1+1,SAM,", File.ReadAllLines(sandbox["out/report/comparison/scenarios.csv"])[2]);
        Assert.Contains(",'=1+1,../x,マサバ太平洋系群,", File.ReadAllLines(sandbox["out/report/comparison/reference-points.csv"])[0]);
        Assert.Matches("\n'=2\\+2,.*\n\"</svg><b>,\"\"x\",", File.ReadAllText(sandbox["out/report/summary/risk.csv"]));

        HashSet<string> Texts(string file) =>
            [.. XElement.Load(sandbox[$"out/report/{file}"]).Descendants().Select(element => element.Value)];
    }

    private static async Task ExpectFiguresAsync(IPage page, string section, string[] expected) =>
        Assert.Equal(expected.Order(), (await ReportBrowser.FiguresAsync(page, section)).Order());

    private async Task<IPage> OpenAsync(string folder)
    {
        Finished report = await Child.ChubAsync("report", folder);
        Assert.True(report.Status == 0, report.Error);
        return await browser.OpenAsync(folder);
    }

    /// <summary>
    /// The data are in millions and grams, so biomass is shown in thousands of their tonnes, and fish in thousands of millions.
    /// </summary>
    private async Task ExpectTablesAsync(IPage page)
    {
        var tables = new PrintedTables(await ReportBrowser.TablesAsync(page), sandbox["out"]);
        JsonNode results = sandbox.Json("out/results.json");
        (string Key, string Heading, double Factor)[] quantities =
        [
            ("biomass", "Total biomass (thousand t)", 1e-3),
            ("ssb", "SSB (thousand t)", 1e-3),
            ("recruitment", "Recruitment (billion fish)", 1e-3),
            ("mean_f", "Mean F (per year)", 1), ("exploitation", "Exploitation rate", 1), ("catch", "Catch (thousand t)", 1e-3),
        ];
        foreach ((int i, (string name, JsonNode scenario)) in results["scenarios"].AsObject().Index())
        {
            (string id, JsonNode points) = ($"{i + 1}-{name}", scenario["reference_points"]);
            foreach ((string key, string heading, double factor) in quantities)
            {
                foreach ((int y, JsonNode year) in scenario["years"].AsArray().Index())
                {
                    tables.Expect($"{id}--series-table", [$"{year}"], heading, scenario["series"][key]["estimate"][y], factor);
                    tables.Expect(
                        $"{id}--series-table", [$"{year}"], $"{heading.Split(" (")[0]} SE", scenario["series"][key]["se"][y], factor);
                }

                if (scenario["status"][key] is not { } status) continue;
                tables.Expect($"{id}--status", ["Latest, 2022"], heading, status["latest"], factor);
                tables.Expect($"{id}--status", ["Historical median"], heading, status["historical"]["median"], factor);
                tables.Expect($"{id}--status", ["Current / recent maximum"], heading, status["current_over_recent"]["max"]);
            }

            foreach ((string parameter, JsonNode estimate) in scenario["parameters"].AsObject())
            {
                foreach (string heading in "Estimate SE Lower Upper Gradient".Split(' '))
                {
                    tables.Expect($"{id}--parameters", [parameter], heading, estimate[heading.ToLowerInvariant()]);
                }
            }

            tables.Expect($"{id}--reference-points", ["SPR0 (g)"], "Current", points["spr0"]);
            tables.Expect($"{id}--reference-points", ["F40%SPR / current F"], "Current", points["f_spr"]["40"]);
            tables.Expect($"{id}--reference-points", ["Fmsy / current F"], "Current", points["fmsy"]);
            tables.Expect($"{id}--reference-points", ["SSBmsy (thousand t)"], "Current", points["ssb_msy"], 1e-3);
            tables.Expect($"{id}--by-decade", ["R0 (billion fish)"], "1980-1989", points["by_decade"]["1980-1989"]["r0"], 1e-3);
            tables.Expect("comparison--scenarios", [name], "AIC", scenario["aic"]);
            tables.Expect("comparison--scenarios", [name], "Upper", scenario["series"]["ssb"]["upper"][52], 1e-3);
            tables.Expect("comparison--scenarios", [name], "SSB / SSBmsy", scenario["status"]["kobe"]["ssb_over_ssb_msy"][52]);
            tables.Expect("comparison--convergence", [name], "nll", scenario["nll"]);
            if (scenario["lambda"] is { } lambda) tables.Expect("comparison--convergence", [name], "λ", lambda);
            tables.Expect("comparison--rho", [name], "Mean F, forecast", scenario["retrospective"]["forecast_rho"]["mean_f"]);
            ExpectProbabilities($"{id}--probabilities", scenario["projection"], isLead: i == 0);
        }

        if (results["pooled"] is { } pooled) ExpectProbabilities("comparison--pooled", pooled, isLead: false);

        void ExpectProbabilities(string table, JsonNode projection, bool isLead)
        {
            foreach ((string policy, JsonNode of) in projection["policies"].AsObject())
            {
                foreach ((int y, JsonNode year) in projection["years"].AsArray().Index())
                {
                    if (isLead) tables.Expect("summary--risk", [policy], $"{year}", of["probability_above_latest_ssb"][y], 100);
                    tables.Expect(table, [policy, "latest SSB"], $"{year}", of["probability_above_latest_ssb"][y], 100);
                    tables.Expect(table, [policy, "SSBmsy"], $"{year}", of["probability_above"]["ssb_msy"]["probability"][y], 100);
                }
            }
        }
    }
}
