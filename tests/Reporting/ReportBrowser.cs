using System.Text.Json;
using Microsoft.Playwright;

namespace ChubMackerel.Tests.Reporting;

/// <summary>One Chromium for all the tests of a class, started when the first needs it.</summary>
public sealed class ReportBrowser : IAsyncDisposable
{
    /// <summary>Pairs of texts that overlap, and texts that leave their figure, as the browser sets them in its own fonts.</summary>
    private const string Collisions = """
        () => [...document.querySelectorAll('.chart > div > svg')].flatMap(svg => {
            const frame = svg.getBoundingClientRect(), id = svg.closest('figure').id, slack = 2.5;
            const texts = [...svg.querySelectorAll('text')].map(text => ({ text: text.textContent, box: text.getBoundingClientRect() }));
            const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack
                && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
            const leaves = a => Math.max(frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom) > 1;
            return texts.flatMap((a, i) => [
                ...leaves(a.box) ? [`${id}: ${a.text} is cut off`] : [],
                ...texts.slice(i + 1).filter(b => overlap(a.box, b.box)).map(b => `${id}: ${a.text} covers ${b.text}`)]);
        })
        """;

    private IPlaywright playwright;
    private IBrowser browser;

    /// <summary>Opens a copy of a folder's report.html that has nothing beside it, and checks all that any report must be.</summary>
    public async Task<IPage> OpenAsync(string folder)
    {
        string chromium = Repository.Program("chromium", "chromium-browser", "google-chrome"), alone = $"{folder}.html";
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        IPage page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1366, Height = 860 } });
        (List<string> requests, List<string> errors) = ([], []);
        page.Request += (_, request) => requests.Add(request.Url);
        page.Console += (_, message) => errors.Add(message.Text);
        page.PageError += (_, error) => errors.Add(error);
        File.Copy(Path.Join(folder, "report.html"), alone);

        await page.GotoAsync(new Uri(alone).AbsoluteUri);

        Assert.Empty(await page.EvaluateAsync<string[]>(Collisions));
        Assert.Subset(
            (await page.Locator("[id]").EvaluateAllAsync<string[]>("all => all.map(element => '#' + element.id)")).ToHashSet(),
            (await LinksAsync("a[href^='#']")).ToHashSet());
        Assert.Equal(0, await page.Locator("script, .fault").CountAsync());
        Assert.Equal(
            Folders.ReportFiles(folder).Keys.Except(["report.html"]),
            (await LinksAsync(".links a:first-child")).Order(StringComparer.Ordinal));
        Assert.Empty(errors);
        Assert.StartsWith("file:", Assert.Single(requests));
        return page;

        Task<string[]> LinksAsync(string which) =>
            page.Locator(which).EvaluateAllAsync<string[]>("all => all.map(a => a.getAttribute('href'))");
    }

    /// <summary>The text of every table by its id: the header, and then the rows.</summary>
    public static async Task<Dictionary<string, string[][]>> TablesAsync(IPage page) =>
        JsonSerializer.Deserialize<Dictionary<string, string[][]>>(await page.EvaluateAsync<string>("""
            JSON.stringify(Object.fromEntries([...document.querySelectorAll('figure.table')]
                .map(table => [table.id, [...table.querySelectorAll('tr')].map(row => [...row.cells].map(cell => cell.textContent))])))
            """));

    /// <summary>The names of a section's figures that have something drawn inside their frames.</summary>
    public static Task<string[]> FiguresAsync(IPage page, string section) => page.EvaluateAsync<string[]>(
        "id => [...document.getElementById(id).querySelectorAll('.chart:has(svg svg path)')].map(figure => figure.id.split('--')[1])",
        section);

    public async ValueTask DisposeAsync()
    {
        if (browser is not null) await browser.DisposeAsync();
        playwright?.Dispose();
    }
}
