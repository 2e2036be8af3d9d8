using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;
using ChubMackerel.Numerics.Randomness;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public class DiagnosticsTests
{
    private static readonly ParameterKind[] AllKinds =
        [ParameterKind.FSd, ParameterKind.NSd, ParameterKind.CatchSd, ParameterKind.IndexSd, ParameterKind.Power];

    [Fact]
    public void At_least_95_of_100_jitter_starts_reach_the_base_cases_optimum()
    {
        Scenario scenario = StudyFile.Read(Repository.Shared("cases/sam-2024.toml")).Scenarios().First();

        JitterResult jitter = Planning.Finish(scenario with { Diagnostics = new() { Jitter = 100 } }).Jitter;

        Assert.InRange(jitter.Nll.Count(nll => Math.Abs(nll - 540.9192) < 1e-4), 95, 100);
        Assert.False(jitter.ReplacesFit);
    }

    [Fact]
    public void Jitter_starts_have_the_stated_spread_depend_on_the_seed_and_leave_fixed_parameters()
    {
        Scenario scenario = SimpleStock.Simulate(1);
        var start = new SamStart(scenario.Stock, SimpleStock.Model, SamStructure.Of(scenario.Stock, SimpleStock.Model));
        double[][] points = [.. Enumerable.Range(0, 2000).Select(number => start.Scattered(new Scatter(1, number, 0.25)))];

        Assert.All(
            start.Axes.Index(),
            axis => Expect.Close(axis.Item.IsHeld ? 0 : 0.25, points.Select(x => x[axis.Index] - axis.Item.Start).RootMeanSquare(), 0.07));
        Assert.NotEqual(points[0], start.Scattered(new Scatter(2, 0, 0.25)));
    }

    [Fact]
    public void A_start_that_arrives_at_the_known_optimum_gives_what_a_whole_fit_would_and_no_other_start_does()
    {
        Scenario scenario = StudyFile.Read(Repository.Shared("cases/sam-2024.toml")).Scenarios().First();
        Fit fit = Planning.Finish(scenario).Fit;
        var known = new KnownOptimum(fit.Estimates().Parameters, fit.Nll, fit.Aic, fit.TerminalSsb(scenario.Stock));
        ParameterValue[] elsewhere = [.. known.Parameters.Select((p, i) => i == 0 ? p with { Value = 1.01 * p.Value } : p)];
        var start = new Scatter(1, 0, 0.25);

        Expect.Close(
            scenario.Fitted.Model.FitTo(scenario.Stock, new FitStart(start), CancellationToken.None).Nll, Arrival(known).Value, 0, 1e-7);
        Assert.Null(Arrival(known with { Nll = fit.Nll + 1e-4 }));
        Assert.Null(Arrival(known with { Parameters = elsewhere }));

        double? Arrival(KnownOptimum at) => scenario.Fitted.Model.DescendTo(scenario.Stock, start, at, CancellationToken.None);
    }

    [Fact]
    public void Jitter_tells_optima_apart_and_a_tie_goes_to_the_lowest_start()
    {
        static FitSummary At(double nll, double ssb) => new(nll, 0, ssb, null);
        FitSummary[] starts = [At(10, 50), null, At(9.0004, 100), At(9, 100.2), At(10, 70), At(10.0002, 50)];

        JitterResult jitter = Jitter.Summarise(starts, ownNll: 10, ownConverged: true);

        Assert.Equal([(2, 2), (0, 2), (4, 1)], jitter.Optima.Select(optimum => (optimum.FirstStart, optimum.Starts)));
        Assert.Equal((true, 2, double.NaN), (jitter.ReplacesFit, jitter.BestStart, jitter.Nll[1]));
        Assert.False(Jitter.Summarise(starts, 9.001, ownConverged: true).ReplacesFit);
        Assert.True(Jitter.Summarise(starts, 9.001, ownConverged: false).ReplacesFit);
        Assert.False(Jitter.Summarise(starts, 8, ownConverged: false).ReplacesFit);
        Assert.False(Jitter.Summarise([null], double.NaN, ownConverged: false).ReplacesFit);
    }

    [Fact]
    public void A_better_jittered_optimum_becomes_the_fit_for_everything_downstream()
    {
        Scenario scenario = SimpleStock.Simulate(1) with { Diagnostics = new() { Jitter = 3, Retrospective = 1, OneStepAhead = true } };
        ScenarioResult honest = Planning.Finish(scenario);

        // The default start is made to end somewhere worse.
        Fit worse = scenario.Fitted.Model.Fixing(new(new(ParameterKind.CatchSd), 0.6)).FitTo(scenario.Stock, CancellationToken.None);
        ScenarioResult result =
            Planning.Finish(scenario, unit => unit is FitUnit { Kind: WorkKind.Fit, Start.Scatter: null } ? new FitOutcome(worse) : null);

        Assert.Equal((true, worse.Nll, result.Jitter.Nll[0]), (result.Jitter.ReplacesFit, result.Jitter.DefaultNll, result.Fit.Nll));
        Expect.Close(honest.Retrospective.MohnRho, result.Retrospective.MohnRho, 0, absolute: 1e-6);
        Expect.Close(honest.OneStepAhead.Indices[0], result.OneStepAhead.Indices[0], 0, absolute: 1e-5);
        Assert.Contains(result.Warnings(), warning => warning.Kind == "jitter" && warning.Problem.Contains("Jitter start 1 "));
    }

    [Fact]
    public void Fixed_parameters_stay_fixed_in_every_refit()
    {
        Scenario simple = SimpleStock.Simulate(3, years: 20);
        Scenario scenario = simple with
        {
            Model = SimpleStock.Model with
            {
                NSd = [new(0, 1), new(2, 4)],
                Fixed = [new(new(ParameterKind.NSd, 1), 0.15), new(new(ParameterKind.IndexSd, 1), 0.25)],
            },
            Diagnostics = new()
            {
                Jitter = 2,
                Retrospective = 2,
                LeaveOneOut = true,
                Profiles = [new(new(ParameterKind.Alpha), [], 3)],
                Stepwise = new(AllKinds, [0]),
            },
        };
        var kinds = new HashSet<WorkKind>();

        Planning.Finish(scenario, unit =>
        {
            (Stock stock, FittableModel model, FitStart start) = unit is FitUnit f
                ? (f.Stock, f.Model, f.Start)
                : (((SummaryUnit)unit).Stock, ((SummaryUnit)unit).Model, ((SummaryUnit)unit).Starts[0]);
            Fit fit = model.FitTo(stock, start, CancellationToken.None);
            Assert.Equal(0.15, fit[new Parameter(ParameterKind.NSd, Array.IndexOf(((SamSettings)model).NSd, new Interval(2, 4)))].Estimate);
            Assert.Equal(1, fit[new Parameter(ParameterKind.Power, 0)].Estimate);
            if (stock.Indices[1].ObservedYears().Length > 0)
            {
                Assert.Equal(0.25, fit[new Parameter(ParameterKind.IndexSd, stock.Indices[1].SdGroup)].Estimate);
            }

            kinds.Add(unit.Kind);
            return null;
        });

        Assert.Equal(6, kinds.Count);
    }

    [Fact]
    public void On_data_from_the_model_one_step_ahead_residuals_are_standard_normal()
    {
        OneStepResult[] results =
        [
            .. Enumerable.Range(0, 12)
                .Select(i => Planning.Finish(SimpleStock.Simulate(i) with { Diagnostics = new() { OneStepAhead = true } }).OneStepAhead),
        ];

        Assert.All(
            [
                (Series: results.SelectMany(r => r.Catch.Rows()), Count: 12 * 5 * 35),
                (Series: results.SelectMany(r => r.Indices), Count: 12 * 2 * 40),
            ],
            source =>
        {
            ResidualTests tests = ResidualTests.Of([.. source.Series]);
            Assert.Equal(source.Count, tests.Count);
            Expect.Close(1, tests.Sd, 3 / Math.Sqrt(2 * tests.Count));
            Assert.All([tests.BiasP, tests.AutocorrelationP, tests.NormalityP], p => Assert.InRange(p, 0.01, 1));
        });
    }

    [Fact]
    public void The_one_step_formula_gives_z_for_a_normal_prediction() =>
        Expect.ForAll(Gen.Select(Gen.Double[-30, 30], Gen.Double[0.001, 20]), 500, pair =>
        Expect.Close(
            pair.Item1,
            OneStepAhead.Residual(pair.Item1 * pair.Item1 / 2 + Math.Log(pair.Item2 * Math.Sqrt(2 * Math.PI)), pair.Item1 / pair.Item2),
            1e-10));

    [Fact]
    public void Each_test_of_residuals_rejects_5_percent_of_good_series_and_most_bad_ones()
    {
        var random = new RandomStream(1, "tests", 0);
        double Rejected(Func<ResidualTests, double> p, Func<double[], IEnumerable<double>> spoil) => Enumerable.Range(0, 3000)
            .Average(_ => p(ResidualTests.Of([[.. spoil([.. Enumerable.Range(0, 50).Select(_ => random.NextNormal())])]])) < 0.05 ? 1 : 0);

        Assert.All(
            [Rejected(t => t.BiasP, z => z), Rejected(t => t.AutocorrelationP, z => z), Rejected(t => t.NormalityP, z => z)],
            rate => Assert.InRange(rate, 0.03, 0.065));
        Assert.InRange(Rejected(t => t.BiasP, z => z.Select(x => x + 0.6)), 0.9, 1);
        Assert.InRange(Rejected(t => t.AutocorrelationP, z => z.Zip(z.Skip(1), (a, b) => a + b)), 0.9, 1);
        Assert.InRange(Rejected(t => t.NormalityP, z => z.Select(Math.Exp)), 0.9, 1);
    }

    [Fact]
    public void Residuals_and_the_parts_of_the_density_agree_with_each_other_and_with_the_plain_model() =>
        Expect.ForAll(Gen.Int, 15, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 25, mostAges: 6, vulnerable: false);
        (Stock stock, SamSettings sam) = (
            model.Stock with { Indices = [.. model.Stock.Indices.Select(index => index with { Cv = null })] },
            model.Settings with { FCorrelation = FCorrelation.None });
        var truth = new Estimates(
            [.. model.Truth.Select(pair => new ParameterValue(pair.Key, pair.Value))], model.Simulated.Numbers, model.Simulated.F);
        SamStructure structure = SamStructure.Of(stock, sam);
        using IHeldLikelihood held = sam.HoldAt(stock, truth, CancellationToken.None);

        (DensityParts parts, Residuals residuals) = (held.Parts(), sam.ResidualsOf(stock, truth));

        int[] catchGroups = [.. structure.Catches[0].Series.Select(errors => errors.Group)];
        Expect.Close(Sum(residuals.Catch.Rows(), ParameterKind.CatchSd, catchGroups), parts.Catch, 0, absolute: 1e-7);
        Expect.Close(Sum(residuals.ProcessN.Rows(), ParameterKind.NSd, structure.NSdOfAge), parts.ProcessN, 0, absolute: 1e-7);
        Expect.Close(Sum(residuals.ProcessF.Rows(), ParameterKind.FSd, structure.Fleets[0].SdOfState), parts.ProcessF, 0, absolute: 1e-7);
        Expect.Close(
            stock.Indices.Select((index, k) => Sum([residuals.Indices[k]], ParameterKind.IndexSd, [index.SdGroup])),
            parts.Indices,
            0,
            absolute: 1e-7);
        Expect.Close(
            PlainSam.JointDensity(stock, sam, truth.ValueOf, structure.StatesOf(truth.Numbers, truth.F)),
            parts.Catch + parts.ProcessN + parts.ProcessF + parts.Indices.Sum(),
            0,
            absolute: 1e-7);

        double Sum(IEnumerable<double[]> rows, ParameterKind sd, int[] groups) =>
            rows.Zip(
                groups,
                (row, group) => row.Where(double.IsFinite).Sum(
                    r => -MathNet.Numerics.Distributions.Normal.PDFLn(0, truth.ValueOf(new(sd, group)), r))).Sum();
    });

    [Fact]
    public void Every_profile_has_its_lowest_point_at_the_estimate_and_the_curvature_of_its_standard_error()
    {
        Scenario simple = SimpleStock.Simulate(4, years: 60);
        Scenario scenario = simple with { Stock = simple.Stock.WithIndex(1, simple.Stock.Indices[1] with { Power = null }) };
        Fit fit = scenario.Fitted.Model.FitTo(scenario.Stock, CancellationToken.None);
        ProfileSettings[] profiles =
        [
            .. fit.Parameters.Where(p => p.Se > 0)
                .Select(p => new ProfileSettings(p.Parameter, [p.Estimate - 0.05 * p.Se, p.Estimate, p.Estimate + 0.05 * p.Se], 3)),
        ];

        ProfileResult[] results =
            Planning.Finish(scenario with { Diagnostics = new() { Profiles = [.. profiles, new(null, [], 3)] } }).Profiles;

        // A move of 0.05 standard errors raises the nll by 0.05²/2.
        Assert.True(profiles.Length >= 11);
        Assert.All(
            results[..^1],
            profile => Expect.Close(
                0.05 * 0.05, profile.Points[0].Nll + profile.Points[2].Nll - 2 * fit.Nll, 0.02, what: $"{profile.Parameter}"));
        Assert.All(results, profile => Expect.Close(fit.Nll, profile.Points[1].Nll, 0, absolute: 1e-7));
        Fit higherM = scenario.Fitted.Model.FitTo(
            scenario.Stock with { NaturalMortality = AgeYearTable.From(5, 60, (_, _) => 0.45) }, CancellationToken.None);
        Assert.Equal([0.5, 1, 1.5], results[^1].Values);
        Expect.Close(higherM.Nll, results[^1].Points[2].Nll, 0, absolute: 1e-6);
    }

    [Fact]
    public void Stepwise_selection_finds_a_clear_true_grouping_and_power()
    {
        SamSettings truth =
            SimpleStock.Model with { CatchSd = [new(0, 1), new(2, 4)] }, wrong = truth with { CatchSd = [new(0, 3), new(4, 4)] };
        ParameterValue[] values =
            [new(new(ParameterKind.CatchSd, 0), 0.7), new(new(ParameterKind.CatchSd, 1), 0.2), new(new(ParameterKind.Power, 1), 2)];
        StockModel[] chosen = [.. Enumerable.Range(0, 8).Select(i => SimpleStock.Simulate(i, years: 80, truth, values)).Select(scenario =>
            Planning.Finish(
                scenario with
                {
                    Model = wrong,
                    Diagnostics = new() { Stepwise = new([ParameterKind.CatchSd, ParameterKind.Power], []) },
                }).Stepwise.Chosen)];

        // AIC adds each of the three needless splits about one time in six, so the exact truth is expected in about 60% of data sets.
        Assert.All(chosen, scenario => Assert.Contains(((SamSettings)scenario.Model).CatchSd, group => group.First == 2));
        Assert.All(chosen, scenario => Assert.Null(scenario.Stock.Indices[1].Power));
        Assert.InRange(chosen.Count(scenario => ((SamSettings)scenario.Model).CatchSd.SequenceEqual(truth.CatchSd)), 3, 8);
    }
}
