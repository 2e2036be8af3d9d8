using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Tests.Reporting;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

public sealed class SynthesisTests : IDisposable
{
    private const string Replay = "[projection]\nreplicates = 0\npolicy.p = { replay = true }";

    private readonly Sandbox sandbox = new();

    private static string Simple => File.ReadAllText(Repository.Shared("data/ss3/simple-small/Report.sso"));

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Numbers_at_age_solved_F_and_reference_points_match_Stock_Synthesis() => ReferenceFiles.Each("ss3", 3, file =>
    {
        JsonNode tolerance = file["tolerance"]["suggestedRelative"], points = file["referencePoints"];
        double percent = 100 * points["sprTarget"]["spr"].Number();
        Scenario scenario = Read(Repository.Shared((string)file["file"]), $"reference_points.spr_targets = [{percent}]\n{Replay}");
        SynthesisRun run = ((SynthesisSettings)scenario.Model).Run;

        CheckForecast(run, file["forecast"].AsArray(), byCatch: false, tolerance["givenF"].Number());
        CheckForecast(run, file["forecast"].AsArray(), byCatch: true, tolerance["solveCatch"].Number());
        ReferenceSet p = Planning.Finish(scenario).Advice.Reference.Points;

        var equilibria = new Equilibria(run.ScaledBenchmark(), run.Curve);
        (string, double)[] found =
            [
                ("msy", p.Msy.F), ("sprTarget", p.FSpr[0]),
                ("biomassTarget", equilibria.FAtSpr(points["biomassTarget"]["spr"].Number() * p.Spr0)),
            ];
        foreach ((string name, double f) in found)
        {
            Equilibrium at = equilibria.At(f);
            Expect.Close(
                [
                    points[name]["spawningBiomass"].Number(), points[name]["deadCatch"].Number(), points[name]["spr"].Number(),
                    points[name]["fMultiplier"].Number() / points["msy"]["fMultiplier"].Number(),
                ],
                [at.Ssb, at.Yield, at.PerRecruit.Spr / p.Spr0, f / p.Msy.F],
                tolerance["referencePoints"].Number());
        }

        Assert.Empty(scenario.Notices);
        Assert.Null(ScenarioCheck.Problem(scenario));
    });

    [Fact]
    public void Hakes_forecast_is_a_multiple_of_recent_F_and_Fmsy_settles_at_MSY()
    {
        JsonNode file = JsonNode.Parse(File.ReadAllText(Repository.Shared("reference/ss3/hake-iberian.json")));
        const string study = """
            current.f_years = "2018-2020"
            [projection]
            replicates = 0
            last_year = 2220
            level = { above = "1.001 * dynamic_ssb0", below = "0.999 * dynamic_ssb0" }
            policy = { recent = { f = 1.981194 }, msy = { f = "fmsy" }, none = { f = 0 } }
            """;

        var advice = Planning.Finish(Read(Repository.Shared((string)file["file"]), study)).Advice;

        (PolicyResult[] policies, JsonArray forecast) = (advice.Projection.Policies, file["forecast"].AsArray());
        Expect.Close(forecast.Select(year => year["deadCatch"].Number()), policies[0].Fans[(int)Projected.Catch].Mean[..3], 2e-5);
        Expect.Close(
            forecast[0]["seasons"][0]["numbersAtAge"].Matrix().Chunk(2).Select(sex => sex.Sum(morph => morph.Sum())),
            policies[0].Fans[^2..].Select(fan => fan.Mean[0]),
            2e-5);
        Equilibrium msy = advice.Reference.Points.Msy;
        Expect.Close([msy.Ssb, msy.Yield], [policies[1].Fans[0].Mean[^1], policies[1].Fans[(int)Projected.Catch].Mean[^1]], 1e-5);

        // The report's Dynamic_Bzero section gives 228752 for 2021. A closed fishery rises to that stock's path.
        Expect.Close(228752, advice.Projection.Levels[2] / 1.001, 2e-5);
        Assert.Equal((0, 0, 1), (policies[2].Above[3][0], policies[2].Above[2][^1], policies[2].Above[3][^1]));
    }

    [Fact]
    public void The_mean_of_corrected_errors_meets_the_deterministic_path_as_the_SD_vanishes_and_is_the_curves_in_the_first_year()
    {
        string path = Write(Simple);
        Fan[] steady = Fans(0, 0), faint = Fans(500, 1e-6), full = Fans(10_000, 0.6);

        Assert.All([0, 2, 3], q => Expect.Close(steady[q].Mean, faint[q].Mean, 1e-6));
        Expect.Close(steady[2].Mean[0], full[2].Mean[0], 4 * Math.Sqrt(Math.Exp(0.36) - 1) / 100);

        Fan[] Fans(int replicates, double sd) =>
            Planning.Finish(Read(path, $"[projection]\nreplicates = {replicates}\nrecruitment = {{ sd = {sd}, autocorrelation = 0.7 }}"))
            .Advice.Projection.Policies[0].Fans;
    }

    [Fact]
    public void The_papers_rule_changes_F_only_every_third_year_and_closes_below_a_share_of_dynamic_B0()
    {
        const string study = """
            [projection]
            replicates = 1
            last_year = 2052
            policy.rule = { f = 1, limit = "0.2 * dynamic_ssb0", target = "ssb_spr.40", interval = 3 }
            """;

        double[] f = Planning.Finish(Read(Write(Simple), study)).Advice.Projection.Policies[0].Fans[(int)Projected.MeanF].Mean;

        // SSB starts at 18% of the unfished stock's.
        Assert.Equal(0, f[0]);
        Assert.All(f.Chunk(3), years => Assert.Single(years.Distinct()));
        Assert.InRange(f.Distinct().Count(), 5, 10);
    }

    [Fact]
    public void One_sex_in_one_season_is_the_annual_projection()
    {
        string females = Regex.Replace(Simple, @"(?m)^1 1 2 1 1 1 2 .*\n", "");
        Scenario scenario = Read(Write(females), "[projection]\nreplicates = 40\npolicy.p = { catch = 1500 }");
        SynthesisRun run = ((SynthesisSettings)scenario.Model).Run;
        (Season year, LifeTable life) = (run.Life.Seasons.Single(), run.Life);
        LifeTable annual = LifeTable.Annual(
            year.M, year.F, year.CatchWeight, [.. life.Fecundity.Zip(year.CatchWeight, (f, w) => f / w)], CatchEquation.Baranov);
        var outlook = new Outlook(
            annual, run.Curve with { Alpha = run.Curve.Alpha / 2 }, run.Numbers, new(
                0.6, 0, 0, new double[21])
            { MeanCorrected = true }, new Dictionary<string, double> { [Amount.LatestSsb] = 1e4 });

        Fan[] fans = Planning.Finish(scenario).Advice.Projection.Policies[0].Fans;

        // They differ by the 0.1 that Stock Synthesis adds to an SSB of 10,000.
        PolicyTally expected = outlook.Project(Policy.ConstantCatch(1, 1500), years: 10, replicates: 40);
        Assert.All([Projected.Ssb, Projected.MeanF], q => Expect.Close(expected.Mean(q), fans[(int)q].Mean, 1e-5));
        Assert.Empty(fans[(int)Projected.FemaleNumbers].Mean);
    }

    [Fact]
    public void Each_bootstrap_report_has_its_own_parameters_and_reference_points_and_the_copies_read_the_same()
    {
        const string policy = "\nlast_year = 2222\nrecruitment.sd = 0\npolicy.p = { f = \"fmsy\" }\nlevel.near = \"0.999 * ssb_msy\"";
        Directory.CreateDirectory(sandbox["boot/run 2"]);
        string other = Write(Simple.Replace("SR_BH_steep 0.8", "SR_BH_steep 0.5"), "boot/run 2/Report.sso");
        string main = Write(Simple, "boot/Report_1.sso");
        Write("not a report", "boot/Forecast-report.sso");
        double[] own = [.. new[] { main, other }.Select(path => Planning.Finish(Read(path, "")).Advice.Reference.Points.Msy.Ssb)];

        Scenario scenario = Read(main, $"[projection]\nreplicates = 10\nbootstrap_reports = \"boot\"{policy}");
        PolicyResult result = Planning.Finish(scenario).Advice.Projection.Policies[0];

        Expect.Close(own, [result.Fans[0].P05[^1], result.Fans[0].P95[^1]], 1e-3);
        Assert.Equal(1, result.Above[2][^1]);
        foreach (InputCopy copy in StudyFile.Read(sandbox.Study).Files.Copies())
        {
            Directory.CreateDirectory(Path.GetDirectoryName(sandbox[$"copy/{copy.Name}"]));
            File.WriteAllBytes(sandbox[$"copy/{copy.Name}"], copy.Bytes);
        }

        Assert.Equal(Codec.Encode(scenario), Codec.Encode(StudyFile.Read(sandbox["copy/study.toml"]).Scenarios().Single()));
    }

    [Theory]
    [InlineData(@"\A#V3.30.25.00", "#V3.24z", "from Stock Synthesis 3.24")]
    [InlineData(@"\A#V3.30.25.00", "#V3.30.01.15", "only 3.30.12 and later")]
    [InlineData(@"\A.*", "age,2001", "not a Stock Synthesis report")]
    [InlineData("^AGE_SELEX", "OTHER", "no AGE_SELEX section")]
    [InlineData(" FORE ", " TIME ", "no FORE rows")]
    [InlineData("N_areas: 1", "N_areas: 2", "more than one area")]
    [InlineData("N_bio_patterns: 1", "N_bio_patterns: 2", "more than one growth pattern")]
    [InlineData("N_platoons: 1", "N_platoons: 3", "more than one platoon")]
    [InlineData("CohortGrowDev", "Herm_Infl_age", "hermaphroditism")]
    [InlineData("^3  3 1 1 2", "3  4 1 1 2", "a predator fleet")]
    [InlineData(" F:_1", " Hrate:_1", "Pope's method")]
    [InlineData("^3 # SR_Function", "2 # SR_Function", "recruitment function 2")]
    [InlineData(@"(?<=2023_Fecund( \S+)*) \S+", " 0", "is all zeros")]
    [InlineData("2023 FORE 1 (\\S+ \\S+) 9827.27", "2023 FORE 1 $1 9830", "SpawnBio of 2023 is 9830")]
    [InlineData("2023 FORE 1 (\\S+ \\S+) 9827.27", "2023 FORE 1 $1 4913.63", "counts only the females")]
    [InlineData("^24 SR_BH_steep 0.8(.*\n)", "24 SR_BH_steep 0.7${1}24 SR_BH_steep_BLK1repl_2020 0.8$1", "by SR_BH_steep_BLK1repl_2020")]
    [InlineData("^Spawn_seas: 1", "Spawn_seas: 2", "Spawn_seas is 2, of 1")]
    [InlineData("^24 SR_BH_steep 0.8", "24 SR_BH_steep 0.1", "steepness is 0.1")]
    [InlineData(@"(2023_1_dead_nums) \S+", "$1 nan", "\"nan\", not a number")]
    public void What_cannot_be_projected_is_refused_with_the_reason(string pattern, string replacement, string reason)
    {
        string path = Write(Regex.Replace(Simple, pattern, replacement, RegexOptions.Multiline));

        InputException error = Assert.Throws<InputException>(() => Read(path, Replay));

        Assert.Equal(path, error.Place.File);
        Assert.Contains(reason, error.Problem);
    }

    [Theory]
    [InlineData("\n", "\r\n", null)]
    [InlineData(@" report:\d+", "", null)]
    [InlineData("^(?=.)", "  ", null)]
    [InlineData("spawntiming as frac. of year:", "Spawn_timing_in_season:", null)]
    [InlineData("^(BIOMASS_AT_AGE|NUMBERS_AT_AGE_Annual_1)", "OTHER", null)]
    [InlineData("^F 1 .*\n", "", "no benchmark F")]
    [InlineData("^(2027 15135.7) +6475.7", "$1 6000", "expects 6000 recruits in 2027")]
    [InlineData("^SSB_unfished 54773.8", "SSB_unfished 60000", "benchmark biology")]
    [InlineData("^(2025 .*) 6223.21 -1", "$1 7000 -1", "recruits depart from its curve")]
    [InlineData(@"(2030_1_Asel2) \S+", "$1 0.5", "Selectivity or biology changes")]
    public void Other_layouts_give_the_same_forecast_and_a_notice_where_one_is_due(string pattern, string replacement, string notice)
    {
        string changed = Regex.Replace(Simple, pattern, replacement, RegexOptions.Multiline);

        ScenarioResult result = Planning.Finish(Read(Write(changed), Replay));

        Assert.NotEqual(Simple, changed);
        Expect.Close(
            [20529.6, 4962.01], [result.Advice.Projection.Policies[0].Fans[0].Mean[^1], result.Advice.Reference.Points.Msy.Yield], 2e-5);
        Assert.Equal(notice is null ? 0 : 1, result.Scenario.Notices.Count(text => text.Contains(notice ?? "")));
    }

    [Fact]
    public void A_bootstrap_report_under_another_name_is_named_and_one_of_another_shape_is_refused_with_the_cause()
    {
        const string settings = "[projection]\nreplicates = 10\nbootstrap_reports = \"boot\"";
        Directory.CreateDirectory(sandbox["boot"]);
        foreach (string name in new[] { "2-Report.sso", "CompReport.sso", ".DS_Store", "._Report.sso" }) Write("", $"boot/{name}");
        string main = Write(Simple, "boot/Report.sso");

        Assert.EndsWith("Report*.sso.gz: 2-Report.sso.", Assert.Single(Read(main, settings).Notices));
        File.Copy(Repository.Shared("faults/inputs/ss3-late-settlement/Report.sso.gz"), sandbox["boot/Report2.sso.gz"]);
        Assert.Contains("this report's times of spawning are not", Assert.Throws<InputException>(() => Read(main, settings)).Problem);
    }

    [Fact]
    public void A_report_that_is_cut_short_is_refused_plain_or_packed()
    {
        byte[] plain = File.ReadAllBytes(Write(Simple));
        using var stream = new MemoryStream();
        using (var gzip = new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true)) gzip.Write(plain);
        Expect.ForAll(Gen.Select(Gen.Double[0, 0.9999], Gen.Bool), 60, cut =>
        {
            byte[] bytes = cut.Item2 ? stream.ToArray() : plain;
            File.WriteAllBytes(sandbox["cut"], bytes[..(int)(cut.Item1 * bytes.Length)]);
            Assert.Matches("cut short|damaged|not a Stock", Assert.Throws<InputException>(() => Read(sandbox["cut"], Replay)).Message);
        });
    }

    [Fact]
    public void A_damaged_report_gives_a_result_or_an_input_error()
    {
        string[] lines = Simple.Split('\n');
        int[] used =
            [.. Enumerable.Range(0, lines.Length).Where(i => Regex.IsMatch(lines[i], "2008|2023|_year|eas|SR_|Virgin|^1 1 1 1 1 1 0"))];
        Expect.ForAll(
            Gen.Select(
                Gen.Int[0, used.Length - 1].Select(i => used[i]),
                Gen.Int[0, 14],
                Gen.Int[0, 6].Select(i => ",_,0,-1,1e300,7,x y".Split(',')[i])), 150, damage =>
        {
            string[] words = lines[damage.Item1].Split(' ');
            words[damage.Item2 % words.Length] = damage.Item3;
            string path = Write(string.Join('\n', lines.Select((line, i) => i == damage.Item1 ? string.Join(' ', words) : line)));
            Assert.True(Record.Exception(() => Planning.Finish(Read(path, Replay))) is null or InputException);
        });
    }

    /// <summary>Numbers are checked as each season begins, through the numbers that its fishing meets.</summary>
    private static void CheckForecast(SynthesisRun run, JsonArray forecast, bool byCatch, double tolerance)
    {
        // The solver starts from the forecast's F, so that is spoilt first.
        ForecastYear[] years =
        [
            .. run.Forecast.Years.Select(
                year => year with { F = [.. year.F.Select(fleets => fleets.Select(f => byCatch ? 0.01 : f).ToArray())] }),
        ];
        Outlook outlook = run.Outlook(
            new Dictionary<string, double> { [Amount.LatestSsb] = 1e4 }) with
        { Forecast = run.Forecast with { Years = years } };
        Outlook[] lanes = [.. Enumerable.Repeat(outlook, 8)];
        var futures = new Futures(forecast.Count, run.Life.Cells, seed: null);
        var population = new Population(outlook, futures);
        futures.Draw(0, lanes);
        population.Load(lanes);
        population.Restart(share: null);
        var replay = new Replay(population);
        foreach ((int y, JsonNode year) in forecast.Index())
        {
            population.BeginYear();
            double notTaken = replay.Fish(y, byCatch)[0];
            Expect.Close(
                [year["spawningBiomass"].Number(), year["recruits"].Number(), year["deadCatch"].Number(), 0],
                [population.Ssb[0], population.Recruits[0], population.Catch[0], notTaken],
                tolerance);
            foreach ((int s, JsonNode season) in year["seasons"].AsArray().Index())
            {
                (Season life, double[] f) = (run.Life.Seasons[s], [.. replay.F[s].Select(lanesOfF => lanesOfF[0])]);
                double[] z =
                    [.. Gear.Together(life.Duration, life.M, f.Zip(run.Forecast.Gears[s])).F.Zip(life.M, (fishing, m) => fishing + m)];
                Expect.Close(season["f"].Numbers(), f, tolerance);
                if (season["numbersAtAge"] is not { } numbers) continue;
                Expect.Close(
                    numbers.Matrix().SelectMany(morph => morph),
                    z.Select((rate, cell) => population.Exposure[s][cell][0] * rate / (1 - Math.Exp(-rate * life.Duration))),
                    tolerance);
            }

            population.EndYear();
        }
    }

    private string Write(string text, string name = "Report.sso")
    {
        File.WriteAllText(sandbox[name], text);
        return sandbox[name];
    }

    [Fact]
    public void The_report_has_the_usual_tables_and_numbers_by_sex()
    {
        Read(Repository.Shared("data/ss3/simple-small/Report.sso"), "[projection]\nreplicates = 100\npolicy.p = { f = 'fmsy' }");

        var report = Folders.Report(sandbox.Write());

        Assert.Empty(report.Faults);
        Assert.All(
            "probabilities projection-ssb projection-sexes kobe".Split(' '),
            part => Assert.Contains(report.Items, item => item.Id == $"1-base--{part}"));
    }

    private Scenario Read(string report, string settings)
    {
        Write($"data.stock_synthesis = '{report}'\n{settings}", "study.toml");
        return sandbox.Read().Single();
    }
}
