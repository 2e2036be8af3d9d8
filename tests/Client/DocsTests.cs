using System.CommandLine;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Studies;
using Chub = ChubMackerel.Client.Program;

namespace ChubMackerel.Tests.Client;

public sealed partial class DocsTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task The_tutorial_leads_from_four_tables_to_a_risk_table()
    {
        string output = await FollowAsync("tutorial.md");

        Assert.Matches(@"% above SSB of 2022 .* 2030\ncurrent-f .*\nclosed .*\ncatch-200 ", output);
        Assert.Matches(@"base +yes.*\nconstant-m +yes", output);
        Assert.Equal(sandbox.Units("my-stock/study-results").Computed, sandbox.Units("my-stock/study-results").Reused);
    }

    [Fact]
    public async Task The_commands_of_the_growth_page_run()
    {
        sandbox.CopyFolder(Path.Join(Repository.Root, "examples"), "examples");

        Assert.Contains("FishLife", await FollowAsync("growth.md"));
        Assert.Equal(4, sandbox.Json("examples/growth/study-results/results.json")["scenarios"].AsObject().Count);
        Assert.True(ResultChecks.MeetSchema(sandbox.Json("examples/growth/study-results/results.json")));
    }

    [Fact]
    public async Task The_commands_of_the_report_page_run()
    {
        await sandbox.ResultsAsync("study-results");
        sandbox.CopyFolder(sandbox["study-results"], "last-year-results");

        Assert.Contains("last-year-results", await FollowAsync("report.md"));
        Assert.NotEqual(File.ReadAllText(sandbox["last-year-results/report.html"]), File.ReadAllText(sandbox["study-results/report.html"]));
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_examples_on_one_machine_print_what_their_page_shows()
    {
        sandbox.CopyFolder(Path.Join(Repository.Root, "examples", "growth"), "examples/growth");

        Assert.Contains("certs/silo", await FollowAsync("examples.md", until: "redis-server"));
    }

    [Fact]
    public void Every_command_has_an_example_with_its_output()
    {
        string[] shown = [.. Manual.Blocks("examples.md").Where(block => block.Output is not null).SelectMany(block => block.Commands)];

        Assert.All(Chub.Commands(), command => Assert.Contains(shown, line => line.Split(' ')[0] == command.Name));
    }

    [Fact]
    public void Every_recipe_is_accepted_at_the_end_of_the_example_study()
    {
        string[] recipes = [.. Recipes().Where(recipe => recipe.StartsWith('['))];
        string example = File.ReadAllText(Repository.ExampleStudy).Split("[scenario.S28]")[0];

        // The scenarios may all be pasted together. Each grid multiplies them, so it goes with the first alone.
        ILookup<bool, string> isGrid = recipes.ToLookup(recipe => recipe.StartsWith("[grid", StringComparison.Ordinal));
        string scenarios = string.Concat(isGrid[false]);
        Assert.Equal(scenarios.Split("[scenario.").Length - 1, Read(example + scenarios).Length);
        Assert.NotEmpty(isGrid[true]);
        Assert.All(isGrid[true], grid => Assert.True(Read(example + recipes[0] + grid).Length > 1));
    }

    [Fact]
    public void The_recipe_for_an_ICES_stock_reads_North_Sea_cod()
    {
        sandbox.CopyFolder(Repository.Shared("data/ices/nscod"), "cod");

        Assert.Equal("base", Assert.Single(Read(Assert.Single(Recipes(), recipe => !recipe.StartsWith('[')))).Name);
    }

    [Fact]
    public void Every_key_and_choice_that_an_R_call_is_mapped_to_is_declared()
    {
        Match[] settings =
        [
            .. from table in MappingPattern().Matches(Manual.Text("coming-from.md"))
               from row in table.Groups[1].Captures
               from setting in SettingPattern().Matches(row.Value.Split('|')[2])
               select setting,
        ];

        Assert.NotEmpty(settings);
        Assert.All(settings, setting =>
        {
            // A table of keys, such as data.units, counts too.
            StudyKey[] keys =
                [.. StudyKeys.All.Where(key => $"{key.Path}.".StartsWith($"{setting.Groups["key"]}.", StringComparison.Ordinal))];
            Assert.NotEmpty(keys);
            if (setting.Groups["choice"].Success) Assert.Contains(setting.Groups["choice"].Value, Assert.Single(keys).Words);
        });
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var broken =
            from page in Manual.Pages
            from link in Manual.Links(page)
            let file = link.File is "" ? page : Path.Join(Path.GetDirectoryName(page), link.File)
            where !Path.Exists(file) || (link.Anchor is not "" && !Manual.Anchors(file).Contains(link.Anchor))
            select $"{Path.GetFileName(page)}: {link.File}#{link.Anchor}";

        Assert.False(broken.Any(), string.Join('\n', broken));
    }

    [Fact]
    public void The_index_of_the_manual_lists_every_page() =>
        Assert.Equal(
            [],
            Manual.Pages.Select(Path.GetFileName).Except(["README.md", .. Manual.Links("README.md").Select(link => link.File)]));

    [Fact]
    public void Every_command_on_every_page_is_one_that_chub_takes()
    {
        RootCommand root = Chub.Root(Chub.Commands());
        string[] commands = [.. Manual.Pages.SelectMany(Manual.Blocks).SelectMany(block => block.Commands)];

        Assert.NotEmpty(commands);
        Assert.All(commands, command => Assert.Empty(root.Parse(command).Errors));
    }

    private static IEnumerable<string> Recipes() =>
        Manual.Blocks("how-to.md").Where(block => block.Language == "toml").Select(block => block.Text);

    /// <summary>Spacing, line breaks and times do not count, and three dots stand for any text.</summary>
    private static bool Agrees(string shown, string printed)
    {
        string pattern = string.Join(".*", Plain(shown).Split("...").Select(part => Regex.Escape(part.Trim())));
        return Regex.IsMatch(Plain(printed), $@"\A{pattern}\z");

        static string Plain(string text) => TimePattern().Replace(SpacePattern().Replace(text, " "), "TIME").Trim();
    }

    private Scenario[] Read(string study)
    {
        File.WriteAllText(sandbox.Study, study);
        return sandbox.Read();
    }

    /// <summary>
    /// Runs a page's shell blocks in turn, and holds each to the output that is shown under it. A TOML block whose first line names a
    /// file is added to that file.
    /// </summary>
    /// <param name="until">The first block that has this text is not run, nor any after it.</param>
    private async Task<string> FollowAsync(string page, string until = null)
    {
        Repository.NeedLinux();
        string output = "";
        var path = new Dictionary<string, string> { ["PATH"] = $"{AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}" };
        foreach ((string language, string text, string shown) in Manual.Blocks(page))
        {
            if (until is not null && text.Contains(until, StringComparison.Ordinal)) break;
            if (FilePattern().Match(text) is { Success: true } file) File.AppendAllText(sandbox[file.Groups[1].Value], text);
            if (language != "sh") continue;
            Finished run = await Child.RunAsync("sh", ["-ec", $"exec 2>&1\ncd \"$0\"\n{text}", sandbox[""]], path);
            Assert.True(run.Status == 0, text + run.Output);
            Assert.True(shown is null || Agrees(shown, run.Output), $"{page} shows other output than this:\n{text}{run.Output}");
            output += run.Output;
        }

        return output;
    }

    [GeneratedRegex(@"\A# (\S+\.toml)")]
    private static partial Regex FilePattern();

    [GeneratedRegex(@"^\|.*\| In a study \|.*\n\|-.*\n(\|.*\n)+", RegexOptions.Multiline)]
    private static partial Regex MappingPattern();

    [GeneratedRegex("""`(?<key>[^` ]+)( = "(?<choice>[^"]+)")?[^`]*`""")]
    private static partial Regex SettingPattern();

    [GeneratedRegex(@"\s+")]
    private static partial Regex SpacePattern();

    [GeneratedRegex(@"[\d.]+ \w+(?= of CPU time)")]
    private static partial Regex TimePattern();
}
