using System.Runtime.Intrinsics;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Numerics.Randomness;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public sealed class FullUncertaintyTests : IDisposable
{
    private const string Projection = "[projection]\nlast_year = 2027\nreplicates = 64\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void On_1000_stocks_with_drifting_biology_the_90_percent_bands_hold_the_true_SSB_85_to_95_percent_of_the_time()
    {
        bool[][] held =
            [.. Enumerable.Range(1, 1100).Select(seed => Held(new DriftingStock(seed))).Where(years => years is not null).Take(1000)];

        double[] coverage = [.. Enumerable.Range(0, DriftingStock.YearsAhead).Select(y => held.Average(years => years[y] ? 1.0 : 0))];

        TestContext.Current.TestOutputHelper.WriteLine($"Coverage by years ahead: {string.Join(", ", coverage)}");
        Assert.Equal(1000, held.Length);
        Assert.All(coverage, share => Assert.InRange(share, 0.85, 0.95));

        static bool[] Held(DriftingStock stock) =>
            Planning.Finish(stock.Scenario, unit => unit is IntervalsUnit ? new IntervalsOutcome([]) : null)
                .Advice?.Projection.Policies[0].Fans[0] is { } ssb
                ? [.. ssb.P05.Select((lowest, y) => stock.TrueSsb(y + 1) >= lowest && stock.TrueSsb(y + 1) <= ssb.P95[y])]
                : null;
    }

    [Fact]
    public void A_series_that_stepped_down_once_while_the_stock_was_large_does_not_go_on_stepping_down()
    {
        double[] series = [.. Enumerable.Range(0, 14).Select(y => -0.05 * Math.Clamp(y - 3, 0, 6))];
        double[] density = [.. Enumerable.Range(0, 14).Select(y => y is > 3 and < 10 ? 1.0 : -0.75)];
        AgeProcess process = AgeProcess.Of([series], [series[^1]], hasCohorts: true, density);
        var path = new AgeProcessPath(process, years: 30);
        path.Load(0, process, pastYears: null);
        for (int year = 0; year < 30; year++) path.Step(year, Vector512.Create(1.0));

        Assert.True(process.Carries.OfDensity < -0.1);
        Expect.Close([0, 0], [path.Change(0)[0], process.ChangeInTheLongRun(0, 1)], 0, absolute: 1e-12);
    }

    [Fact]
    public void A_process_recovers_its_slopes_and_its_draws_are_as_spread_as_its_estimates_are()
    {
        var random = new Random(1);
        AgeProcess[] fits = [.. Enumerable.Range(0, 100).Select(_ => Simulated(random, years: 150))];
        Func<AgeProcess, double>[] slopes = [of => of.Carries.OfAge, of => of.Carries.OfCohort, of => of.Carries.OfDensity * of.Sd[2]];
        AgeProcess[] drawn = [.. fits.Select((fit, i) => fit.Drawn(new RandomStream(1, "test", i)))];

        Expect.Close([0.4, 0.3, -0.1], slopes.Select(slope => fits.Average(slope)), 0, absolute: 0.025);
        Expect.Close(
            slopes.Select(slope => fits.Select(slope).StandardDeviation()),
            slopes.Select(slope => drawn.Zip(fits, (draw, fit) => slope(draw) - slope(fit)).RootMeanSquare()),
            0.35);

        static AgeProcess Simulated(Random random, int years)
        {
            double[] density = [.. Enumerable.Range(0, years).Select(_ => Normal.Sample(random, 0, 1))];
            double[][] x = [.. Enumerable.Range(0, 5).Select(_ => new double[years])];
            for (int y = 1; y < years; y++)
            {
                double ofYear = Normal.Sample(random, 0, 0.1);
                for (int a = 0; a < x.Length; a++)
                {
                    x[a][y] =
                        0.4 * x[a][y - 1] + 0.3 * x[Math.Max(0, a - 1)][y - 1] - 0.1 * density[y] + ofYear + Normal.Sample(random, 0, 0.05);
                }
            }

            return AgeProcess.Of(x, [.. x.Select(row => row[^1])], hasCohorts: true, density);
        }
    }

    [Fact]
    public void Biology_that_never_varied_gives_the_projection_of_its_mean()
    {
        Scenario[] scenarios =
            sandbox.Small($"{Projection}uncertainty = 'stated'\n[scenario.a]\n[scenario.b]\nprojection.biology = 'density-process'").Read();

        double[][] ssb =
        [
            .. from scenario in scenarios
               let stock = scenario.Stock with { Weight = Steady(scenario.Stock.Weight), Maturity = Steady(scenario.Stock.Maturity) }
               select Planning.Finish(scenario with { Stock = stock }).Advice.Projection.Policies[0].Fans[0].P05,
        ];

        Expect.Close(ssb[0], ssb[1], 1e-10);

        static AgeYearTable Steady(AgeYearTable table) =>
            AgeYearTable.From(table.Ages, table.Years, (age, _) => age == 0 ? 0 : table[age, 0]);
    }

    [Theory, InlineData("hockey-stick"), InlineData("beverton-holt"), InlineData("ricker")]
    public void Drawn_curves_hold_the_true_recruits_SD_and_autocorrelation_about_nine_times_in_ten(string shape)
    {
        const int sets = 120;
        var truth = new RecruitmentCurve(CurveShape.Named(shape), Alpha: 5, Beta: shape == "hockey-stick" ? 80 : 0.01);
        Func<CurveFit, double>[] parts = [fit => fit.Curve.Recruits(60), fit => fit.Sd, fit => fit.Autocorrelation];
        var random = new Random(2);

        bool[][] held = [.. Enumerable.Range(0, sets).Select(Held)];

        Assert.All([0, 1, 2], part => Assert.InRange(held.Average(set => set[part] ? 1.0 : 0), 0.82, 0.98));

        bool[] Held(int set)
        {
            double deviation = Normal.Sample(random, 0, 0.4 / Math.Sqrt(0.75));
            double[] ssb = [.. Enumerable.Range(0, 35).Select(_ => 20 + 180 * random.NextDouble())];
            double[] recruits =
                [.. ssb.Select(s => truth.Recruits(s) * Math.Exp(deviation = 0.5 * deviation + Normal.Sample(random, 0, 0.4)))];
            var draws = new CurveDraws(truth.Shape, ssb, recruits, hiddenVariance: 0);
            var stream = new RandomStream(1, "test", set);
            CurveFit[] curves = [.. Enumerable.Range(0, 200).Select(_ => draws.Next(stream))];
            return
            [
                .. parts.Select(part => curves.Average(c => part(c) < part(new(truth, 0.4, 0.5, 0, 0, 0)) ? 1.0 : 0) is > 0.05 and < 0.95),
            ];
        }
    }

    [Fact]
    public void A_study_that_has_not_chosen_keeps_its_table_and_shows_the_full_one_beside_it()
    {
        string folder = sandbox.Small($$"""
            {{Projection}}largest_catch = { risk = 0.3, level = "0.5 * latest_ssb" }
            [scenario.unchosen]
            weight = 1
            [scenario.stated]
            weight = 0
            projection.uncertainty = "stated"
            [scenario.full]
            weight = 0
            projection.uncertainty = "full"
            """).Write();
        JsonNode results = sandbox.Json("out/results.json"), all = results["scenarios"];
        Document report = Folders.Report(folder);

        Assert.Equal(Table(all["stated"]["projection"]), Table(all["unchosen"]["projection"]));
        Assert.Equal(Table(all["full"]["projection"]), Table(all["unchosen"]["full_projection"]));
        Assert.All(["stated", "full"], name => Assert.Null(all[name]["full_projection"]));
        Assert.Equal(Above(all["full"]["projection"]), Above(results["full_pooled"]));
        Assert.Equal(
            Above(all["full"]["projection"]).Select(p => 100 * p), Row("summary--risk-full")[1..].Select(cell => cell.Number.Value));
        Assert.Contains("starting numbers", report.Get<Bullets>("summary--risk-notes").Items[0].Text);
        Assert.Equal(
            [.. "unchosen stated full".Split(' ').Select(name => 100 * Above(all[name]["projection"])[^1])],
            Row("comparison--risk")[2..^1].Select(cell => cell.Number.Value));
        JsonNode interval = all["full"]["reference_points"]["intervals"]["f_spr.40"];
        Assert.InRange(all["full"]["reference_points"]["f_spr"]["40"].Number(), interval["p05"].Number(), interval["p95"].Number());
        Assert.Empty(report.Faults);

        Entry[] Row(string table) => report.Get<Table>(table).Rows[0];

        static string Table(JsonNode projection) => $"{projection["policies"]}{projection["largest_catch"]}";

        static double[] Above(JsonNode table) => table["policies"]["current-f"]["probability_above_latest_ssb"].Numbers();
    }

    [Fact]
    public void One_path_without_error_is_shown_beside_1000_full_replicates_and_a_VPA_s_band_has_a_width_from_its_first_year()
    {
        Scenario scenario =
            sandbox.Small("[projection]\nlast_year = 2024\nreplicates = 0\n[scenario.a]\nmodel = { kind = 'vpa', lambda = 0.5 }").Read()[0];

        AdviceResult advice = Planning.Finish(scenario).Advice;

        Assert.Equal((0, 1000), (advice.Projection.Replicates, advice.Full.Projection.Replicates));
        Fan ssb = advice.Full.Projection.Policies[0].Fans[0];
        Assert.True(ssb.P95[0] > 1.2 * ssb.P05[0]);
    }

    [Fact]
    public void A_known_catch_is_taken_by_every_policy_and_procedure_and_the_catch_options_follow_it()
    {
        sandbox.Small($$"""
            {{Projection}}uncertainty = "full"
            known_catch = { 2023 = 51000 }
            policy.fleet = { catch = 20000, catch_share = 0.5 }
            policy.rule = { f = 1, limit = 0, target = "ssb_percentile.25", max_change = 0.1 }
            [closed_loop]
            replicates = 1
            procedure.real = { f = 2, limit = 0, target = "ssb_percentile.12.5", max_change = 0.1, interval = 9 }
            """).Write();
        JsonNode results = sandbox.Json("out/results.json")["scenarios"]["base"], policies = results["projection"]["policies"];
        JsonNode looped = results["closed_loop"]["procedures"]["real"];
        string[] option = File.ReadAllLines(sandbox["out/tables/catch_options.csv"])[2].Split(',');

        Assert.Equal(2024, (int)results["projection"]["first_policy_year"]);
        Assert.All([policies["fleet"], policies["rule"], looped], run => Expect.Close(51000, run["catch"]["p05"][0].Number(), 1e-9));
        Assert.All([policies["rule"], looped], run => Expect.Close(1.1 * 51000, run["catch"]["p95"][1].Number(), 1e-9));
        Assert.Equal(["base", "rule", "2024"], option[..3]);
        Assert.Equal(
            [Median("catch", 1), Median("mean_f", 1), Median("ssb", 1), Median("ssb", 2)], option[3..7].Select(x => double.Parse(x, null)));

        double Median(string quantity, int y) => policies["rule"][quantity]["median"][y].Number();
    }

    [Theory]
    [InlineData("uncertainty = 'full'\nbiology = 'mean'", "projection.biology leaves out an error")]
    [InlineData("uncertainty = 'full'\nstarting_states = 'estimates'", "projection.starting_states leaves out")]
    [InlineData("uncertainty = 'full'\nsurvival_error = false", "projection.survival_error leaves out")]
    [InlineData("uncertainty = 'full'\nreplicates = 0", "projection.replicates leaves out")]
    [InlineData("uncertainty = 'ful'", "full")]
    [InlineData("biology = 'process'\nbiology_years = '2020-2022'", "needs 5 years")]
    [InlineData("known_catch.2022 = 5", "not one of the years between the data and the policies")]
    [InlineData("first_policy_year = 2024\nknown_catch.2024 = 5", "policies, 2023")]
    [InlineData("known_catch.2023 = -5", "catch in weight")]
    [InlineData("known_catch.2023 = 'latest_catch'", "number")]
    [InlineData("shift.2020 = { weight = 0.9 }", "not one of the projected years")]
    [InlineData("shift.2025 = {}", "shifts nothing")]
    [InlineData("shift.2025 = { weight = 0 }", "0.9 is a fall of 10%")]
    [InlineData("level.x = 'ssb_percentile.101'", "followed by a percentage")]
    public void A_wrong_setting_is_refused_at_its_line(string lines, string expected)
    {
        InputException error = Assert.Throws<InputException>(sandbox.Small($"[projection]\n{lines}").Read);

        Assert.Contains(expected, error.Message);
        Assert.Equal(File.ReadAllText(sandbox.Study).TrimEnd().Split('\n').Length, error.Place.Line);
    }
}
