namespace ChubMackerel.Tests.Client;

public sealed class BadInputTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public Task A_misspelt_key() => Refuses(
        sandbox.Replace("f_correlation =", "f_corelation ="),
        $"study.toml, line {LineOf("f_corelation")}",
        "unknown key \"f_corelation\" in [model]",
        "Did you mean \"f_correlation\"?");

    [Fact]
    public Task A_missing_file() => Refuses(
        sandbox.Replace("\"weight.csv\"", "\"weights.csv\""),
        $"study.toml, line {LineOf("weights.csv")}",
        $"there is no file {sandbox["weights.csv"]}",
        "relative to the study file");

    [Fact]
    public Task A_short_row() => Refuses(
        sandbox.Edit("catch.csv", text => text[..text.LastIndexOf(',')]),
        "catch.csv, line 8",
        "52 cells after its label, but the header has 53 years",
        "Give every year a cell");

    [Fact]
    public Task A_negative_catch() => Refuses(
        sandbox.SetCell("catch.csv", 4, 12, "-5"), "catch.csv, line 4, column 12", "catch at age 2 in 1980 is -5", "leave the cell blank");

    [Fact]
    public Task Maturity_above_one() => Refuses(
        sandbox.SetCell("maturity.csv", 5, 3, "90"), "maturity.csv, line 5, column 3", "maturity at age 3 in 1971 is 90", "proportion");

    [Fact]
    public Task Years_out_of_step_within_a_table() =>
        Refuses(
            sandbox.SetCell("weight.csv", 1, 5, "1974"),
            "weight.csv, line 1, column 5",
            "out of step: 1974 follows 1972",
            "every year one column");

    [Fact]
    public Task Years_out_of_step_between_tables() => Refuses(
        sandbox.Edit("weight.csv", text => text.Replace(",1970,", ",").Replace(",2022\n", ",2022,2023\n")),
        "weight.csv, line 1",
        "out of step: the table has 1971-2023",
        "narrow data.years");

    [Fact]
    public Task Age_groups_with_a_gap() => Refuses(
        sandbox.Replace("\"2-4\", \"5-6\"", "\"2-3\", \"5-6\""),
        $"study.toml, line {LineOf("n_sd = [\"0\", \"1\",")}",
        "age 4 is in no group",
        "exactly one group");

    [Theory]
    [InlineData("run"), InlineData("rnu x"), InlineData("run x --workers 0"), InlineData("run x --workers many"),
        InlineData("check nowhere.toml"), InlineData("")]
    public async Task Wrong_usage_exits_2(string arguments)
    {
        Finished run = await Child.ChubAsync(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.StartsWith("error: ", run.Error);
    }

    private int LineOf(string text) =>
        1 + Array.FindIndex(File.ReadAllLines(sandbox.Study), line => line.Contains(text, StringComparison.Ordinal));

    /// <summary>Exit status 2, and two lines: place and cause, then cure. Nothing is written.</summary>
    private static async Task Refuses(Sandbox edited, string place, string cause, string cure)
    {
        Finished run = await edited.RunAsync("out");
        string[] lines = run.Error.TrimEnd().Split('\n');

        Assert.Equal((2, "", 2), (run.Status, run.Output, lines.Length));
        Assert.Contains($"{place}: ", lines[0]);
        Assert.Contains(cause, lines[0]);
        Assert.Contains(cure, lines[1]);
        Assert.False(Directory.Exists(edited["out"]));
    }
}
