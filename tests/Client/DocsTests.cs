using System.CommandLine;
using System.Text.RegularExpressions;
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

    [Fact]
    public void Every_command_on_every_page_is_one_that_chub_takes()
    {
        RootCommand root = Chub.Root(Chub.Commands());
        string[] commands =
        [
            .. from page in Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md").Append(Path.Join(Repository.Root, "README.md"))
               from block in Blocks(page)
               from line in block.Text.Replace("\\\n", "").Split('\n')
               where block.Language == "sh" && line.StartsWith("chub ", StringComparison.Ordinal)
               select line["chub ".Length..].Split(" #")[0],
        ];

        Assert.NotEmpty(commands);
        Assert.All(commands, command => Assert.Empty(root.Parse(command).Errors));
    }

    private static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        BlockPattern().Matches(File.ReadAllText(page)).Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    /// <summary>Runs a page's shell blocks in turn. A TOML block whose first line names a file is added to that file.</summary>
    private async Task<string> FollowAsync(string page)
    {
        Repository.NeedLinux();
        string output = "";
        var path = new Dictionary<string, string> { ["PATH"] = $"{AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}" };
        foreach ((string language, string text) in Blocks(Path.Join(Repository.Root, "docs", page)))
        {
            if (FilePattern().Match(text) is { Success: true } file) File.AppendAllText(sandbox[file.Groups[1].Value], text);
            if (language != "sh") continue;
            Finished run = await Child.RunAsync("sh", ["-ec", $"cd \"$0\"\n{text}", sandbox[""]], path);
            Assert.True(run.Status == 0, text + run.Error);
            output += run.Output;
        }

        return output;
    }

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex BlockPattern();

    [GeneratedRegex(@"\A# (\S+\.toml)")]
    private static partial Regex FilePattern();
}
