using System.Text;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

/// <summary>A made-up stock of ages 0 to 3, whose catch starts at age 1 and ends a year before its surveys.</summary>
public sealed class IcesInputTests : IDisposable
{
    private static readonly Dictionary<string, string> Files = new()
    {
        ["cn.dat"] = "Catch\n1 2\n2000 2005\n1 3\n1\n10 20 30 #2000\n\n11 0 31\n12 22 -1\n13 NA 33\n14 24 34\n15 25 35",
        ["cw.dat"] = "Catch weight\n1 3\n2000 2005\n1 3\n2\n0.5 1 2 99\n",
        ["sw.dat"] = "Stock weight\n1 4\n2000 2006\n0 3\n2\n0 0.4 0.9 1.8\n",
        ["mo.dat"] = "Maturity\n1 6\n2000 2006\n0 3\n2\n0 0.2 0.8 1\n",
        ["nm.dat"] = "M\n1 5\n2000 2006\n0 3\n5\n0.1\n0.2\n0.3\n0.4\n0.5\n0.6\n0.7\n",
        ["pf.dat"] = "pf\n1 7\n2000 2006\n0 3\n3\n0.25\n",
        ["survey.dat"] = "Surveys\n109\nSpring trawl\n2003 2006\n1 1 0.2 0.4\n0 2\n2 8 6 4 99\n1 5 0 2 99\n1 6 4 3 99\n1 -1 -1 NA 99\n\n"
            + "#eggs\n2002 2004\n1 1 0.5 0.5\n-1 -1\n1 70\n1 80\n1 90\n",
        ["model.cfg"] = """
            # A comment
            $minAge
            0
            $maxAge
            3
            $maxAgePlusGroup
            1 1 0
            $keyLogFsta
            -1 0 1 1
            -1 -1 -1 -1
            -1 -1 -1 -1
            $corFlag
            2
            $keyLogFpar
            -1 -1 -1 -1
            0 1 0 -1
            2 -1 -1 -1
            $keyVarF
            -1 0 0 0
            -1 -1 -1 -1
            -1 -1 -1 -1
            $keyVarLogN
            0 1 1 0
            $keyVarObs
            -1 0 0 0
            1 1 0 -1
            2 -1 -1 -1
            $obsCorStruct
            "ID" "AR" "ID"
            $keyCorObs
            NA NA NA
            0 0 -1
            -1 -1 -1
            $stockRecruitmentModelCode
            0
            $fbarRange
            1 2
            $keyBiomassTreat
            -1 -1 5
            $fracMixF
            0
            $keyXtraSd

            """,
        ["study.toml"] = "data.ices = \".\"\nmodel.config = \"model.cfg\"\n",
    };

    private readonly Sandbox sandbox = new();

    public IcesInputTests() => Write(text => text);

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Every_format_code_and_kind_of_missing_value_is_read()
    {
        Scenario scenario = sandbox.Read()[0];
        Stock stock = scenario.Stock;
        const double none = double.NaN;

        Assert.Null(ScenarioCheck.Problem(scenario));
        Assert.Equal((new Interval(0, 3), new Interval(2000, 2006)), (stock.Ages, stock.Years));
        Assert.Equal([20, none, 22, none, 24, 25, none], stock.Catch.AtAge(2));
        Assert.Equal([0, 0.5, 1, 2], stock.CatchWeight.InYear(6));
        Assert.Equal([0.3, 0.3, 0.3, 0.3], stock.NaturalMortality.InYear(2));
        Assert.Equal((0.25, null), (stock.FBeforeSpawning[3, 6], stock.MBeforeSpawning));
        Assert.Equal(["Spring trawl:0", "Spring trawl:1", "Spring trawl:2", "#eggs"], scenario.IndexNames);
        Assert.Equal([none, none, none, 3, none, 4, none], stock.Indices[1].Values);
        Assert.Equal((new Interval(2, 3), 0.3), (stock.Indices[2].Ages, Math.Round(stock.Indices[2].Timing, 12)));
        Assert.Equal((IndexMeasure.Biomass, 0.5), (stock.Indices[3].Measures, stock.Indices[3].Timing));
    }

    [Fact]
    public void A_surplus_column_and_the_sign_of_missing_variances_are_named()
    {
        sandbox.Edit("model.cfg", text => text.Replace("0 1 0 -1", "0 1 0 -1 0").Replace("$keyXtraSd", "$fixVarToWeight\n1"));

        sandbox.Read()[0].HasNotice("Not used in model.cfg: the surplus column of keyLogFpar");
        sandbox.Read()[0].HasNotice("fixVarToWeight is 1 for fleet 1, 2 and 3, but the folder has no variances");
        sandbox.Read()[0].HasNotice("cannot show what an R script adds");
    }

    [Fact]
    public void Equal_keys_tie_parameters_across_ages_and_fleets() => Assert.Contains(
        "tied: q[Spring trawl:2] = q[Spring trawl:0], n_sd[3] = n_sd[0], index_sd[Spring trawl:2] = catch_sd[0-3], "
        + "index_gap[Spring trawl:2] = index_gap[Spring trawl:1]",
        ScenarioText.Describe(sandbox.Read()[0]));

    [Fact]
    public void An_ICES_peel_counts_from_the_last_row_of_each_fleet()
    {
        Stock peel = Retrospective.IcesPeelOf(sandbox.Read()[0].Stock, 1);

        Assert.Equal((2004, 2005), (peel.LastCatchYear, peel.Years.Last));
        Assert.Equal([3, 4, 5], peel.Indices[0].ObservedYears());
        Assert.Equal([2, 3], peel.Indices[3].ObservedYears());
    }

    [Fact]
    public void Without_a_model_cfg_the_defaults_apply_and_are_printed()
    {
        Scenario scenario = sandbox.Replace("model.config = \"model.cfg\"", "index.\"#eggs\".use = false").Read()[0];
        var sam = (SamSettings)scenario.Model;

        Assert.Equal([-1, 0, 1, 1], sam.FStates);
        Assert.Equal([new Tie(new(ParameterKind.Q, 2), new(ParameterKind.Q, 1))], sam.Ties);
        Assert.Equal(["Spring trawl"], scenario.Fitted.SurveyNames());
        Assert.Contains(scenario.Notices, notice => notice.Contains("these defaults apply") && notice.Contains("mean F is of ages 2-3"));
    }

    [Theory, InlineData("\n", "\r\n"), InlineData("\n", "\r"), InlineData("\n", " \t\n"), InlineData(" ", "\t  ")]
    public void Line_ends_blanks_and_Latin_1_titles_change_nothing(string old, string replacement)
    {
        byte[] expected = Codec.Encode(sandbox.Read()[0]);

        Write(text => text.Replace("Catch", "Fångst").Replace(old, replacement));

        Assert.Equal(expected, Codec.Encode(sandbox.Read()[0]));
    }

    [Theory]
    [InlineData("cn.dat", "14 24 34", "14 24", 11, "has 2 values, but needs 3")]
    [InlineData("cn.dat", "14 24 34", "14 24 34 44", 11, "other rows have 3")]
    [InlineData("cn.dat", "14 24 34\n", "", 11, "have 5 rows")]
    [InlineData("cn.dat", "14 24 34", "14 2*12 34", 11, "\"2*12\" is not a number")]
    [InlineData("cn.dat", "\n\n", "\n#' @weight <- 2\n", 7, "R code")]
    [InlineData("cw.dat", "\n2\n", "\n4\n", 5, "not a format code")]
    [InlineData("mo.dat", "0.8", "80", 6, "maturity at age 2 in 2000 is 80")]
    [InlineData("sw.dat", "2006", "2005", 3, "in 2006 is needed")]
    [InlineData("survey.dat", "1 6 4 3 99", "1 6 4 3", 9, "other rows have 5")]
    [InlineData("survey.dat", "1 6 4 3 99\n", "", 9, "has 3 rows")]
    [InlineData("survey.dat", "0.2 0.4", "2 4", 5, "season")]
    [InlineData("model.cfg", "$corFlag\n2", "$corFlag\n5", 12, "corFlag 5 is not supported")]
    [InlineData("model.cfg", "Code\n0", "Code\n90", 34, "stockRecruitmentModelCode 90 is not supported")]
    [InlineData("model.cfg", "\"AR\"", "\"UN\"", 28, "obsCorStruct UN is not supported")]
    [InlineData("model.cfg", "-1 -1 5", "-1 -1 7", 38, "keyBiomassTreat 7")]
    [InlineData("model.cfg", "$fracMixF\n0", "$fracMixF\n1.1", 40, "fracMixF")]
    [InlineData("model.cfg", "$keyXtraSd", "$keyXtraSd\n3 2001 1 0", 42, "names age 1 of fleet 3 in 2001")]
    [InlineData("model.cfg", "$keyXtraSd", "$obsLikelihoodFlag\n\"ALN\"", 42, "has 1 value, but needs 3")]
    [InlineData("model.cfg", "$keyXtraSd", "$keyVarLogP\n0", 42, "keyVarLogP 0 is not supported")]
    [InlineData("model.cfg", "$keyXtraSd", "$newOption\n0", 42, "newOption 0 is not supported")]
    [InlineData("model.cfg", "-1 0 1 1\n-1", "-1 0 1 1\n2", 8, "more catch fleets than the folder's 1")]
    [InlineData("model.cfg", "0 1 0 -1", "0 1 0", 16, "has 3 values, but needs 4")]
    [InlineData("model.cfg", "$maxAge\n3", "$maxAge\n4", 4, "oldest age of any fleet is 3")]
    [InlineData("study.toml", "config = \"model.cfg\"", "kind = \"vpa\"", 1, "a VPA does not support data.ices")]
    [InlineData("study.toml", "cfg\"", "cfg\"\nmodel.n_sd = [\"0-3\"]", 3, "together with model.config")]
    [InlineData("study.toml", "cfg\"", "cfg\"\nmodel.fixed.\"n_sd[3]\" = 0.1", 3, "is tied to n_sd[0]")]
    [InlineData("study.toml", "cfg\"", "cfg\"\nmodel.tied.\"n_sd[0]\" = \"n_sd[3]\"", 3, "cannot be tied")]
    public void A_mistake_or_an_unsupported_option_is_refused_at_its_line(string file, string old, string wrong, int line, string problem)
    {
        InputException error = Assert.Throws<InputException>(sandbox.Edit(file, text => text.Replace(old, wrong)).Read);

        Assert.Equal((file, line), (Path.GetFileName(error.Place.File), error.Place.Line));
        Assert.Contains(problem, error.Problem);
    }

    [Fact]
    public void Any_changed_value_gives_a_valid_scenario_or_an_input_error() => Expect.ForAll(Gen.Int, 500, seed =>
    {
        var random = new Random(seed);
        string name = Files.Keys.ElementAt(random.Next(Files.Count - 1));
        string[][] lines = [.. Files[name].Split('\n').Select(line => line.Split(' '))];
        string[] changed = lines[random.Next(lines.Length)];
        changed[random.Next(changed.Length)] =
            random.GetItems(["", "-1", "0", "1", "2", "3", "NA", "1e300", "x", "9999", "1 1", "\n"], 1)[0];
        File.WriteAllLines(sandbox[name], lines.Select(line => string.Join(' ', line)));

        Exception failure = Record.Exception(() => Assert.Null(ScenarioCheck.Problem(sandbox.Read()[0])));

        Assert.True(failure is null or InputException, $"{name}: {string.Join(' ', changed)}: {failure}");
        File.WriteAllText(sandbox[name], Files[name]);
    });

    private void Write(Func<string, string> change)
    {
        foreach ((string name, string text) in Files)
        {
            File.WriteAllText(sandbox[name], name == "study.toml" ? text : change(text), Encoding.Latin1);
        }
    }
}
