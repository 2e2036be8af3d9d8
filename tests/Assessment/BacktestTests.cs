using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Tests.Assessment;

public sealed class BacktestTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory, InlineData(0.0), InlineData(0.7), InlineData(-3.0)]
    public void The_CRPS_of_many_normal_quantiles_is_that_of_the_normal_distribution(double y)
    {
        IEnumerable<double> values = Enumerable.Range(0, 4000).Select(i => Normal.InvCDF(0, 1, (i + 0.5) / 4000));

        double exact = y * (2 * Normal.CDF(0, 1, y) - 1) + 2 * Normal.PDF(0, 1, y) - 1 / Math.Sqrt(Math.PI);

        Expect.Close(exact, BacktestUnit.Crps(values, y), 1e-4);
    }

    [Theory, InlineData("'sam'"), InlineData("'vpa', lambda = 0.5")]
    public void A_peel_s_forecast_is_that_of_a_study_which_lacks_the_later_data_and_is_told_the_catches(string kind)
    {
        Scenario whole = sandbox.Small($$"""
            [projection]
            uncertainty = "full"
            replicates = 40
            [scenario.a]
            model = { kind = {{kind}} }
            diagnostics.backtest = 2
            projection.shift.2023 = { weight = 0.5 }
            """).Read()[0];
        double[] caught =
            [.. Enumerable.Range(21, 2).Select(y => whole.Stock.Catch.InYear(y).Zip(whole.Stock.Weight.InYear(y), (c, w) => c * w).Sum())];
        Scenario earlier = sandbox.Replace("2000-2022", "2000-2020")
            .Replace("diagnostics.backtest = 2", $"projection.known_catch = {{ 2021 = {caught[0]:R}, 2022 = {caught[1]:R} }}")
            .Replace("weight = 0.5", "weight = 1").Read()[0];
        ScenarioResult result = Planning.Finish(whole);

        PastForecast[] forecasts = result.Backtest.Peels[1].Forecasts;

        Fan ssb = Planning.Finish(earlier).Advice.Projection.Policies[0].Fans[0];
        Expect.Close([.. ssb.P05[..2], .. ssb.P95[..2]], [.. forecasts.Select(one => one.P05), .. forecasts.Select(one => one.P95)], 1e-7);
        Expect.Close(result.Fit[SeriesKind.Ssb].Estimate[^2..], forecasts.Select(one => one.Later), 1e-10);
    }

    [Fact]
    public void Each_part_of_a_miss_answers_to_its_own_cause()
    {
        BacktestUnit unit = null;
        Scenario scenario = sandbox.Small("[diagnostics]\nbacktest = 1\n[projection]\nuncertainty = 'stated'\nreplicates = 0").Read()[0];
        Planning.Finish(scenario, asked =>
        {
            unit ??= asked as BacktestUnit;
            return null;
        });
        Miss usual = MissOf(unit);

        Miss lighter = MissOf(unit with { Whole = unit.Whole with { Weight = Times(unit.Whole.Weight, 0.8, from: 22) } });
        Miss fewer = MissOf(unit with { Later = unit.Later with { Numbers = Times(unit.Later.Numbers, 0.7, from: 0) } });

        Expect.Close(Parts(usual with { Biology = usual.Biology + Math.Log(0.8) }), Parts(lighter), 0, absolute: 1e-9);
        Expect.Close(Parts(usual with { StartingNumbers = usual.StartingNumbers + Math.Log(0.7) }), Parts(fewer), 0, absolute: 1e-9);

        static Miss MissOf(BacktestUnit unit) => ((BacktestOutcome)unit.Run(CancellationToken.None)).Forecasts[0].Miss;

        static double[] Parts(Miss miss) => [miss.StartingNumbers, miss.Recruitment, miss.Biology, miss.Rest];

        static AgeYearTable Times(AgeYearTable table, double factor, int from) =>
            AgeYearTable.From(table.Ages, table.Years, (age, year) => table[age, year] * (year >= from ? factor : 1));
    }

    [Fact]
    public void A_backtest_brings_a_projection_and_poor_coverage_is_a_warning_beside_the_risk_table()
    {
        Assert.NotNull(sandbox.Small("[diagnostics]\nbacktest = 3\n").Read()[0].Advice.Projection);
        Document report =
            Folders.Report(sandbox.Edit("study.toml", text => $"{text}\n[projection]\nlast_year = 2024\nreplicates = 1").Write());
        var results = sandbox.Json("out/results.json")["scenarios"]["base"];

        Assert.Equal([3, 2], results["backtest"]["by_years_ahead"].AsArray().Select(row => (int)row["forecasts"]));
        Assert.Equal(0, results["backtest"]["coverage"].Number());
        Bullet note = report.Get<Bullets>("summary--risk-notes").Items[^1];
        Assert.Equal(Entry.Warn, note.Tone);
        Assert.Matches("0 of 5 past forecasts; with full uncertainty.*not the truth.*overlap", note.Text);
        Assert.Equal(2, report.Get<Figure>("1-base--backtest-fans").Chart.Panels.Count);
        Assert.Equal(1 + 2 * 5, File.ReadAllLines(sandbox["out/tables/backtest_forecasts.csv"]).Length);
        Assert.Empty(report.Faults);
    }

    /// <summary>
    /// docs/validation.md gives the figures, and those of chub mackerel with three years of current biology, where it does not.
    /// </summary>
    [Theory, Trait(Speed.Name, Speed.Slow)]
    [InlineData("sam-2024", 7), InlineData("ices-nscod", 3), InlineData("ices-nsher", 3), InlineData("ices-neamack", 3)]
    public void On_real_stocks_full_uncertainty_covers_more_than_joint_draws_and_scores_better(string name, int biologyYears)
    {
        Scenario read = StudyFile.Read(Repository.Shared($"cases/{name}.toml")).Scenarios().First();
        Stock stock = read.Stock;
        var recent = new Interval(stock.LastCatchYear - 2, stock.LastCatchYear);
        var reference = new ReferenceSettings(
            new(recent, recent with { First = recent.Last - biologyYears + 1 }),
            BiasCorrected: false,
            CatchEquation.Baranov,
            SprTargets: [],
            read.Model.HasCurve ? new("model") : new("hockey-stick"),
            CurveAutocorrelation: false,
            RecruitmentHistory.YearsOf(stock),
            Windows: []);
        var joint = new ProjectionSettings(
            recent.Last + 1, recent.Last + 3, Replicates: 1000, new() { Start = ProjectionStart.JointDraws }, [], [], [], [], null);

        ScenarioResult result = Planning.Finish(read with
        {
            Diagnostics = read.Diagnostics with { Retrospective = 0, Backtest = 11 },
            Advice = new(reference, []) { Projection = joint with { ShowsFull = true } },
        });

        (ForecastSkill narrow, ForecastSkill full) = (result.Backtest.Overall(), result.FullBacktest.Overall());
        TestContext.Current.TestOutputHelper.WriteLine($"{narrow}\n{full}");
        Assert.Equal(30, full.Forecasts);
        Assert.True(full.Coverage > narrow.Coverage && full.Crps < narrow.Crps);
    }
}
