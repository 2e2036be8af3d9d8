using System.Text;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

public sealed class StudyFileTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Scenarios_cross_with_grid_axes_in_file_order_and_tables_merge()
    {
        Scenario[] scenarios = sandbox.WithScenarios("""
            [grid.m.low]
            data.natural_mortality = 0.2
            [grid.m.high]
            data.natural_mortality = 0.6
            model.fixed = { alpha = 0.01 }
            [scenario.z]
            model.fixed = { beta = 0 }
            [scenario.a]
            seed = 7
            [grid.eggs.with]
            [grid.eggs.without]
            index.egg.use = false
            """).Read();

        Assert.Equal(
            "z+low+with z+low+without z+high+with z+high+without a+low+with a+low+without a+high+with a+high+without".Split(' '),
            scenarios.Select(s => s.Name));
        Assert.Equal([new(new(ParameterKind.Alpha), 0.01), new(new(ParameterKind.Beta), 0)], ((SamSettings)scenarios[3].Model).Fixed);
        Assert.Equal((0.6, 5, 1L), (scenarios[3].Stock.NaturalMortality[6, 9], scenarios[3].Stock.Indices.Length, scenarios[3].Seed));
        Assert.Equal((0.2, 6, 7L), (scenarios[4].Stock.NaturalMortality[0, 0], scenarios[4].Stock.Indices.Length, scenarios[4].Seed));
    }

    [Fact]
    public void A_study_without_scenarios_has_one_named_base() =>
        Assert.Equal("base", Assert.Single(sandbox.WithScenarios("").Read()).Name);

    [Fact]
    public void A_scenario_can_free_a_parameter_that_the_study_fixes()
    {
        Scenario[] scenarios = sandbox.Replace("kind = \"sam\"", "fixed = { \"n_sd[1]\" = 0.1, \"power[egg]\" = 0.8 }").WithScenarios("""
            [scenario.held]
            [scenario.regrouped]
            model.n_sd = ["0", "1-6"]
            model.fixed = { "n_sd[1]" = "estimate", "power[egg]" = "estimate" }
            """).Read();

        Assert.Equal((1, 0.8), (((SamSettings)scenarios[0].Model).Fixed.Length, scenarios[0].Stock.Indices[3].Power));
        Assert.Equal((0, null), (((SamSettings)scenarios[1].Model).Fixed.Length, scenarios[1].Stock.Indices[3].Power));
    }

    [Fact]
    public void Missing_biology_of_a_year_with_indices_only_is_filled_by_the_stated_rule()
    {
        Scenario scenario =
            sandbox.SetCell("weight.csv", 3, 52, "100").SetCell("weight.csv", 3, 53, "200").SetCell("weight.csv", 3, 54, "600").Read()[3];

        Assert.Equal((2022, 2023, 300), (scenario.Stock.LastCatchYear, scenario.Stock.Years.Last, scenario.Stock.Weight[1, 53]));
        Assert.Contains("The missing weight of 2023 in weight.csv is the mean of 2020-2022.", scenario.Notices);
    }

    [Fact]
    public void Blank_and_zero_cells_are_unobserved_and_are_reported()
    {
        Scenario scenario =
            sandbox.SetCell("catch.csv", 2, 2, "").SetCell("catch.csv", 3, 3, "0").SetCell("catch.csv", 4, 4, "NA").Read()[0];

        Assert.All([0, 1, 2], i => Assert.Equal(double.NaN, scenario.Stock.Catch[i, i]));
        Assert.Equal(
            [
                "A blank catch is treated as not observed, and not as 0: age 0 in 1970; age 2 in 1972.",
                "A catch of 0 has no logarithm, and is treated as missing: age 1 in 1971.",
            ],
            scenario.Notices);
    }

    [Fact]
    public void An_index_takes_yearly_CVs_and_its_fleets_weights_and_M_can_be_a_table()
    {
        File.WriteAllText(
            sandbox["cv.csv"],
            $"index,{string.Join(',', Enumerable.Range(2014, 9))}\npurse-seine,{string.Join(',', Enumerable.Range(1, 9).Select(i => i / 10.0))}");
        Stock stock = sandbox.Replace("[model]", "cv = \"cv.csv\"\nweight = \"purse-seine-share.csv\"\n[model]")
            .Replace("natural_mortality = [", "natural_mortality = \"maturity.csv\" # [").Read()[0].Stock;

        Assert.Equal((0.1, 0.9, 0.35), (stock.Indices[5].Cv[44], stock.Indices[5].Cv[52], stock.Indices[5].Weight[1, 50]));
        Assert.Equal(stock.Maturity.Values, stock.NaturalMortality.Values);
    }

    [Theory]
    [InlineData("ages = 1", "agse = 1", "agse = 1", "Did you mean \"ages\"?")]
    [InlineData("\"beverton-holt\" ", "\"beverton holt\" ", "beverton holt", "Did you mean \"beverton-holt\"?")]
    [InlineData("kind = \"sam\"", "kind = sam", "kind = sam", "not valid TOML")]
    [InlineData("kind = \"sam\"", "f_break_years = [1970]", "f_break_years", "from 1971 to 2022")]
    [InlineData("kind = \"sam\"", "fixed = { \"n_sd[1-3]\" = 0.1 }", "n_sd[1-3]", "no parameter \"n_sd[1-3]\"")]
    [InlineData("kind = \"sam\"", "fixed = { alpah = \"estimate\" }", "alpah", "Did you mean \"alpha\"?")]
    [InlineData("kind = \"sam\"", "fixed = { \"n_sd[0]\" = 0 }", "n_sd[0]", "from 0.0001 to 100")]
    [InlineData("kind = \"sam\"", "fixed = { f_correlation = nan }", "= nan", "a finite number")]
    [InlineData("[\"0-1\", \"2-6\"]", "[\"0-2\", \"2-6\"]", "f_sd =", "age 2 is in 2 groups")]
    [InlineData("[\"0-1\", \"2-6\"]", "[\"0-5\", \"6\"]", "f_sd =", "the plus group has the F of age 5")]
    [InlineData("[\"0-1\", \"2-6\"]", "[\"0-1\", \"2-7\"]", "f_sd =", "within the stock's ages, 0-6")]
    [InlineData("0.41, 0.40]", "0.41]", "natural_mortality = [", "6 values, but there are 7 ages")]
    [InlineData("\"1970-2022\"", "\"1960-2022\"", "1960-2022", "out of step")]
    [InlineData("\"1970-2022\"", "\"2022-1970\"", "2022-1970", "rising order")]
    [InlineData("[index.egg]", "[index.eggs]", "[index.eggs]", "no row labelled \"eggs\"")]
    [InlineData("ages = 1\n", "", "[index.autumn-age1]", "has no ages")]
    [InlineData("\"vulnerable\"", "\"biomass\"", "catch_share =", "measures biomass")]
    [InlineData("weight = \"g\"", "weight = \"lb\"", "units =", "The choices are: g, kg, t")]
    [InlineData("format = 1", "format = 2", "format = 2", "newer chub")]
    [InlineData("[scenario.S28]", "[diagnostics]\nretrospective = 49", "= 49", "from 0 to 48")]
    [InlineData("[scenario.S28]", "[diagnostics]\njitter = true", "jitter = true", "number of scattered starts")]
    [InlineData("[scenario.S28]", "[diagnostics]\nprofile = { \"power[egg]\" = 5 }", "power[egg]", "estimates no parameter")]
    [InlineData("[scenario.S28]", "[diagnostics]\nprofile.f_correlation = [0.5, 1]", "[0.5, 1]", "at most 0.9999999")]
    [InlineData("[scenario.S28]", "[diagnostics]\nstepwise = [\"powers\"]", "\"powers", "Did you mean \"power\"?")]
    [InlineData("[scenario.S28]", "[grid.m]\nseed = 2", "seed = 2", "Write [grid.m.NAME]")]
    public void A_wrong_setting_is_refused_at_its_line(string old, string replacement, string onLine, string message)
    {
        sandbox.Replace(old, replacement);
        int line = 1 + Array.FindIndex(File.ReadAllLines(sandbox.Study), text => text.Contains(onLine, StringComparison.Ordinal));

        InputException error = Assert.Throws<InputException>(sandbox.Read);

        Assert.Equal((sandbox.Study, line), (error.Place.File, error.Place.Line));
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("catch.csv", 4, 7, "12;5", "not a number")]
    [InlineData("catch.csv", 4, 7, "Infinity", "not a number")]
    [InlineData("catch.csv", 4, 7, "1e200", "too extreme")]
    [InlineData("catch.csv", 4, 1, "3", "age 3 follows age 1")]
    [InlineData("catch.csv", 1, 1, "1969", "starts with a year")]
    [InlineData("weight.csv", 2, 9, "0", "must be above 0")]
    [InlineData("weight.csv", 2, 9, "", "weight at age 0 in 1977 is missing")]
    [InlineData("indices.csv", 2, 5, "-0.3", "not its logarithm")]
    [InlineData("indices.csv", 6, 1, "egg", "also on line 5")]
    [InlineData("purse-seine-share.csv", 3, 4, "", "catch share at age 1 in 2016 is missing")]
    public void A_wrong_cell_is_refused_at_its_line_and_column(string file, int line, int column, string cell, string message)
    {
        InputException error = Assert.Throws<InputException>(sandbox.SetCell(file, line, column, cell).Read);

        Assert.Equal(new Place(sandbox[file], line, column), error.Place);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Leaving_out_the_only_index_is_refused_with_the_reason()
    {
        sandbox.WithScenarios("[scenario.one]\ndiagnostics.leave_one_out = true\n"
            + string.Concat("summer-age0 autumn-age0 autumn-age1 egg dip-net".Split(' ').Select(index => $"index.{index}.use = false\n")));

        Assert.Contains("without its only one, the model has nothing but the catch", Assert.Throws<InputException>(sandbox.Read).Problem);
    }

    [Fact]
    public void Biology_is_never_filled_unless_the_study_states_a_rule() =>
        Assert.Contains("fill_biology", Assert.Throws<InputException>(sandbox.Replace("fill_biology =", "# ").Read).Cure);

    [Theory]
    [InlineData("semicolons"), InlineData("tabs"), InlineData("crlf"), InlineData("bom"), InlineData("utf-16"), InlineData("quoted"),
        InlineData("title")]
    [InlineData("blank rows"), InlineData("empty columns"), InlineData("spaces"), InlineData("plus group"), InlineData("R header")]
    public void Ordinary_variants_of_a_table_read_like_the_clean_one(string variant)
    {
        byte[] clean = Codec.Encode(sandbox.Read());
        string text = File.ReadAllText(sandbox["catch.csv"]);
        File.WriteAllText(
            sandbox["catch.csv"],
            variant switch
            {
                "semicolons" => text.Replace(',', ';'),
                "tabs" => text.Replace(',', '\t'),
                "crlf" => text.Replace("\n", "\r\n"),
                "quoted" => string.Join('\n', text.TrimEnd().Split('\n').Select(line => $"\"{line.Replace(",", "\",\"")}\"")),
                "title" => $"Catch at age (millions),,\n\n{text}",
                "blank rows" => text.Replace("\n", "\n\n,,\n"),
                "empty columns" => text.Replace("\n", ",,\n"),
                "spaces" => text.Replace(",", " , "),
                "plus group" => text.Replace("\n6,", "\n6+,"),
                "R header" => text[..text.IndexOf('\n')].Replace(",", ",X") + text[text.IndexOf('\n')..],
                _ => text,
            },
            variant == "utf-16" ? Encoding.Unicode : new UTF8Encoding(variant == "bom"));

        Assert.Equal(clean, Codec.Encode(sandbox.Read()));
    }

    [Theory, InlineData("study.toml"), InlineData("catch.csv"), InlineData("indices.csv")]
    public void A_damaged_file_gives_a_valid_study_or_an_input_error(string file)
    {
        string text = File.ReadAllText(sandbox[file]);
        Expect.ForAll(
            Gen.Select(Gen.Int[0, text.Length - 12], Gen.Int[0, 11], Gen.String[Gen.Char["\"'[]{}=,.\n\r\t -+#\\0159e;xé"], 0, 3]),
            400,
            damage =>
        {
            File.WriteAllText(sandbox[file], text.Remove(damage.Item1, damage.Item2).Insert(damage.Item1, damage.Item3));

            Exception error = Record.Exception(() => Assert.All(sandbox.Read(), scenario => Assert.Null(ScenarioCheck.Problem(scenario))));

            Assert.True(error is null or InputException, error?.ToString());
        });
    }
}
