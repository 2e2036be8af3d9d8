using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Outlines;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Tests.Reporting;

/// <summary>What a study chooses for its report, and what it cannot leave out.</summary>
public sealed class ReportChoiceTests : IDisposable
{
    private const string Projected =
        "[projection]\nreplicates = 50\nuncertainty = 'stated'\npolicy = { f.f = 1, closed.catch = 0, half.f = 0.5 }\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_summary_judges_the_stock_by_what_the_study_chose_and_by_MSY_only_if_it_did()
    {
        string folder = sandbox.Small("[reference_points]\n[report]\nreference_points = ['msy', 'f_spr.40', 'recent', 'ssb0']").Write();
        JsonNode results = sandbox.Json("out/results.json"), points = results["scenarios"]["base"]["reference_points"];
        double[] ssb = [.. results["scenarios"]["base"]["series"]["ssb"]["estimate"].AsArray().Select(value => (double)value)];
        Document report = Folders.Report(folder);

        Match said = Regex.Match(
            report.Get<Prose>("summary--status").Paragraphs[0],
            @"is (\S+) times SSBmsy.* is (\S+) times Fmsy.* is (\S+) times F40%SPR"
                + @".*SSB was (\S+) times its median.* is (\S+)% of the unfished");

        int[] Years(string window) => [.. results["scenarios"]["base"]["current"][window].AsArray().Select(year => (int)year - 2000)];
        double[] recent = [.. Years("biology_years").Select(y => ssb[y]).Order()];
        double[] expected =
        [
            ssb[^1] / (double)points["ssb_msy"], 1 / (double)points["fmsy"], 1 / (double)points["f_spr"]["40"],
            Years("f_years").Average(y => ssb[y]) / ((recent[recent.Length / 2] + recent[(recent.Length - 1) / 2]) / 2),
            100 * ssb[^1] / (double)points["ssb0"],
        ];
        Expect.Close(expected, said.Groups.Values.Skip(1).Select(number => double.Parse(number.Value, null)), 0.01);
        Table table = report.Get<Table>("1-base--reference-points");
        Assert.Equal(["SSBmsy / SSB0", "MSY / Bmsy"], table.Rows.TakeLast(2).Select(row => row[0].Text));
        Expect.Close(
            [(double)points["ssb_msy"] / (double)points["ssb0"], (double)points["msy"] / (double)points["biomass_msy"]],
            table.Rows.TakeLast(2).Select(row => row[1].Number.Value),
            1e-10);

        results.AsObject().Remove("report");
        File.WriteAllText(sandbox["out/results.json"], results.ToJsonString());
        Document unchosen = Outline.ShortOf(Folders.View(folder));
        Assert.Matches(
            "^(?!.*(?i:msy)).*times its median.*of the unfished SSB per recruit", unchosen.Get<Prose>("findings--text").Paragraphs[0]);
        Assert.DoesNotContain(unchosen.Items, item => item.Name == "scenario-kobe");
    }

    [Fact]
    public void Each_form_has_the_exhibits_that_the_study_names_and_says_which_it_lacks()
    {
        StudyView study = Folders.View(sandbox.Small(
            $"{Projected}[scenario.a]\n[scenario.b]\n[report]\nexhibits = ['kobe', 'scenario/series', 'jitter']\n"
            + "short_exhibits = ['parameters', 'policy-overlay']\nleave_out = ['comparison/kobe']\npolicies = ['half', 'f']").Write());

        (Document full, Document brief) = (Outline.Of(study), Outline.ShortOf(study));

        Assert.Equal(["1-a--series", "1-a--kobe", "2-b--series", "2-b--kobe"], Numbered(full));
        Assert.Equal(
            "report.exhibits names \"jitter\", but the results of the scenarios shown have nothing for it.", Assert.Single(full.Faults));
        Assert.Equal(["projections--scenario-policy-overlay", "further--scenario-parameters"], Numbered(brief));
        Assert.Equal(["half", "f"], brief.Get<Figure>("projections--scenario-policy-overlay").Chart.Legend.Select(key => key.Text));
        Assert.All([full, brief], report => Assert.Contains(report.Items, item => item.Name == "warnings" && item.Section != "annex"));

        // A cure names study keys, and belongs to the annex.
        Warning[] warnings = study.Lead.Verdict.Warnings;
        Assert.NotEmpty(warnings);
        Assert.All(warnings, warning =>
        {
            Assert.Contains(full.Get<Bullets>("summary--warnings").Items, bullet => bullet.Text == warning.Problem);
            Assert.Contains(full.Get<Bullets>("annex--warnings").Items, bullet => bullet.Text == $"{warning.Problem} {warning.Cure}");
        });

        static IEnumerable<string> Numbered(Document report) => report.Items.Where(item => item.Label != "").Select(item => item.Id);
    }

    [Fact]
    public void Every_name_that_a_study_may_give_is_an_exhibit_and_is_in_the_docs()
    {
        string[] names = [.. Enum.GetValues<Shown>().Select(shown => ReportChoice.WordFor(shown))];
        string docs = File.ReadAllText(Path.Join(Repository.Root, "docs/report.md"));

        Assert.Equal(
            names.Order(),
            ShortForm.Sections.SelectMany(s => s.Chapter.Parts).Select(part => part.Word).OfType<string>().Distinct().Order());
        Assert.All(names, name => Assert.Contains($"`{name}`", docs));
    }

    [Theory]
    [InlineData("exhibits = ['cobe']", "Did you mean \"kobe\"")]
    [InlineData("leave_out = ['warnings']", "not a figure or a table")]
    [InlineData("short_exhibits = ['senario/kobe']", "Did you mean \"scenario\"")]
    [InlineData("leave_out = ['kobe']\nexhibits = ['scenario/kobe']", "which report.leave_out leaves out")]
    [InlineData("reference_points = ['fmsy']", "The choices are: history, recent, spr, f_spr.40")]
    [InlineData("reference_points = ['f_spr.41']", "which no scenario computes")]
    [InlineData("reference_points = []", "at least one")]
    [InlineData("policies = ['closed']", "two policies")]
    [InlineData("policies = ['closed', 'halve']", "Did you mean \"half\"")]
    public void A_wrong_choice_is_refused_at_its_line(string line, string expected)
    {
        sandbox.Small($"{Projected}[report]\n{line}");

        InputException error = Assert.Throws<InputException>(sandbox.Read);

        Assert.Contains(expected, error.Message);
        Assert.Equal(File.ReadAllLines(sandbox.Study).Length, error.Place.Line);
    }

    [Theory]
    [InlineData("reference_points = ['spr']", "has no reference points"), InlineData("policies = ['a', 'b']", "no scenario projects")]
    public void A_choice_of_what_the_study_does_not_compute_is_refused(string line, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(sandbox.Small($"[report]\n{line}").Read).Message);
}
