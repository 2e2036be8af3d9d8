using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.TestSilo;
using Microsoft.Playwright;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed partial class BrowserTests
{
    /// <summary>It leaves screenshots in artifacts/screenshots.</summary>
    [Fact]
    public async Task A_browser_sees_progress_move_and_the_dashboard_shows_our_grains()
    {
        string chromium = Repository.Program("chromium", "chromium-browser", "google-chrome");
        await using var cluster = new Cluster();
        cluster.Variables["CHUB_DASHBOARD_PASSWORD"] = "secret";
        await cluster.StartSilosAsync(2);
        using Sandbox sandbox = new Sandbox().WithGrid(8000).Replace("Chub mackerel (simulated data)", "<img src=x> マサバ")
            .Replace("[grid.m.m0]", $"[grid.m.\"<i>broken</i>\"]\ndata.natural_mortality = {Faults.Throws}\n[grid.m.m0]");
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        IPage page = await browser.NewPageAsync(new() { HttpCredentials = new() { Username = "anyone", Password = "secret" } });
        page.SetDefaultTimeout(120_000);
        var requests = new List<string>();
        page.Request += (_, request) => requests.Add(request.Url);

        await page.GotoAsync(cluster.Silos[0].Page);
        await page.GetByText("There are no studies").WaitForAsync();
        await cluster.SubmitAsync("watched", sandbox);
        await page.Locator(".failures").WaitForAsync();
        await page.Locator(".throughput polyline").WaitForAsync(new() { State = WaitForSelectorState.Attached });
        await page.Locator(".finished li").First.WaitForAsync();
        int first = await DoneAsync(page);
        await Child.UntilAsync(async () => await DoneAsync(page) > first + 100, "the page shows more progress");

        string text = await page.Locator("main").InnerTextAsync();
        Assert.All(
            ["<img src=x> マサバ", "grid+<i>broken</i>", "<b>a planted fault</b>", " left", "Scenarios under way", "Fits per second", "busy"],
            expected => Assert.Contains(expected, text));
        Assert.All(cluster.Silos, silo => Assert.Contains($"127.0.0.1:{silo.Port}", text));
        Assert.Equal(0, await page.Locator("main img, main i, main b").CountAsync());
        await page.ScreenshotAsync(new() { Path = Path.Join(Repository.Root, "artifacts/screenshots/studies.png"), FullPage = true });

        // A small study finishes meanwhile. Its report is the one that a run writes.
        using Sandbox small = new Sandbox().WithGrid(2);
        await small.ResultsAsync("out", "--redis", cluster.Address, "--id", "small");
        IResponse report = await page.RunAndWaitForResponseAsync(() => page.GetByText("Open the report").ClickAsync(), "**/report.html");
        Assert.Equal(File.ReadAllBytes(small["out/report.html"]), await report.BodyAsync());
        IResponse figure = await page.RunAndWaitForResponseAsync(
            () => page.GetByRole(AriaRole.Link, new() { Name = "SVG" }).First.ClickAsync(), "**/*.svg");
        Assert.Equal((200, "image/svg+xml"), (figure.Status, figure.Headers["content-type"]));
        Assert.Equal(404, (await page.GotoAsync($"{cluster.Silos[0].Page}studies/watched/report.html")).Status);
        await page.GotoAsync(cluster.Silos[0].Page);

        await page.GetByRole(AriaRole.Link, new() { Name = "Orleans dashboard" }).ClickAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Grains" }).First.ClickAsync();
        foreach (string grain in new[] { "StudyGrain", "PartGrain", "ScenarioGrain" }) await page.GetByText(grain).First.WaitForAsync();
        await page.ScreenshotAsync(new() { Path = Path.Join(Repository.Root, "artifacts/screenshots/dashboard.png") });
        Assert.All(requests.ToArray(), url => Assert.StartsWith(cluster.Silos[0].Page, url));

        // The silo that is lost is the coordinator's own.
        SiloProcess coordinator = await cluster.CoordinatorAsync("watched");
        await page.GotoAsync(cluster.Silos.Single(silo => silo != coordinator).Page);
        await coordinator.Process.SignalAsync("TERM");
        await page.Locator(".state.lost").WaitForAsync();
        await using var redis = await cluster.ConnectAsync();
        await redis.GetDatabase().ExecuteAsync("CONFIG", "SET", "maxmemory", "1");
        await page.Locator(".waiting", new() { HasText = "Redis is full" }).WaitForAsync();
        await page.ScreenshotAsync(new() { Path = Path.Join(Repository.Root, "artifacts/screenshots/stopped.png"), FullPage = true });
    }

    private static async Task<int> DoneAsync(IPage page) =>
        int.Parse(DoneCount().Match(await page.Locator(".headline").InnerTextAsync()).Groups[1].Value.Replace(",", ""), provider: null);

    [GeneratedRegex("([0-9,]+) of")]
    private static partial Regex DoneCount();
}
