using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Formats.Text;
using ChubMackerel.Numerics.Randomness;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public sealed class VpaTests : IDisposable
{
    private const string Vpa = "[scenario.a]\nmodel = { kind = \"vpa\", lambda = 0.5 }\n";

    private static readonly VpaSettings Plain = new(0, CatchEquation.Pope, []);

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Error_free_data_and_no_penalty_give_back_the_true_stock() => Expect.ForAll(Gen.Int[0, 100_000], 16, seed =>
    {
        var equation = (CatchEquation)(seed % 2);
        SimulatedStock truth = ExactStock.Make(seed, equation, lastHasCatch: seed % 3 > 0, change: (a, y, f) => a == 0 && y == 9 ? 0 : f);

        Fit fit = (Plain with { CatchEquation = equation }).FitTo(truth.Stock, CancellationToken.None);

        Assert.True(fit.Convergence.Converged);
        Expect.Close(truth.Numbers.Values, fit.Numbers.Values, 1e-7);
        Expect.Close(truth.F.Values, fit.F.Values, 1e-7);
        Expect.Close([0.01, 1.4], [fit[new Parameter(ParameterKind.Q)].Estimate, fit[new Parameter(ParameterKind.Power)].Estimate], 1e-6);
    });

    [Fact]
    public void The_gradient_is_that_of_the_objective_on_plain_numbers() => Expect.ForAll(Gen.Int[0, 100_000], 12, seed =>
    {
        (Stock stock, var random) = (RandomStocks.Make(seed, years: 20, mostAges: 6).Stock, new Random(seed));
        (var settings, var data) = (new VpaSettings(0.3, (CatchEquation)(seed % 2), []), new VpaData(stock, 0.3));
        if (stock.Catch.InYear(stock.LastCatchYear - stock.Years.First).Any(double.IsNaN)) return;
        double[] x = [.. VpaModel.Searched(stock, settings).Select(_ => -2 * random.NextDouble())], gradient = new double[x.Length];
        using var objective = new VpaObjective(data, settings);

        double value = objective.Evaluate(x, gradient, 0);

        Expect.Close(At(0, 0), value, 1e-10);
        Expect.Close(x.Select((_, i) => (At(i, 1e-5) - At(i, -1e-5)) / 2e-5), gradient, 1e-5, 1e-6);

        double At(int i, double step) => VpaModel.At(data, settings, [.. x.Select((v, j) => j == i ? v + step : v)]).Objective.Value;
    });

    [Fact]
    public void The_delta_method_and_the_bootstrap_both_give_the_spread_of_repeated_sampling()
    {
        Fit[] fits = [.. Enumerable.Range(0, 300).Select(replicate => Plain.FitTo(Noisy(replicate), CancellationToken.None))];
        BootstrapFit[] refits = [.. Enumerable.Range(0, 12).SelectMany(i =>
            ((BootstrapOutcome)new BootstrapUnit(Noisy(i), Plain, fits[i].Estimates(), i, new(0, 24)).Run(CancellationToken.None)).Fits)];

        Assert.All(fits, fit => Assert.True(fit.Convergence.Converged));
        foreach ((int i, ParameterEstimate p) in fits[0].Parameters.Index().Where(p => p.Item.Status == ParameterStatus.Estimated))
        {
            Expect.Close(
                fits.Select(fit => Math.Log(fit.Parameters[i].Estimate)).StandardDeviation(),
                fits.Select(fit => fit.Parameters[i].Se / fit.Parameters[i].Estimate).Median(),
                0.2,
                what: $"{p.Parameter}");
        }

        double spread = fits.Select(fit => fit[SeriesKind.Ssb].Estimate[^1]).StandardDeviation();
        Expect.Close(spread, fits.Average(fit => fit[SeriesKind.Ssb].Se[^1]), 0.15);
        Expect.Close(spread, refits.Chunk(25).Average(own => own.Select(refit => refit.Series[0][^1]).StandardDeviation()), 0.15);

        static Stock Noisy(int replicate)
        {
            var random = new RandomStream(1, "test", replicate);
            Stock stock = ExactStock.Make(1, CatchEquation.Pope, () => Math.Exp(0.15 * random.NextNormal())).Stock;
            AbundanceIndex withCvs = stock.Indices[^2] with { SdGroup = 2, Cv = [.. stock.Years.Values().Select(_ => 0.05)] };
            return stock with { Indices = [.. stock.Indices[..^2], withCvs] };
        }
    }

    [Theory, InlineData(0.0, true), InlineData(0.0, false), InlineData(0.5, false)]
    public void A_terminal_F_that_runs_away_is_not_converged(double lambda, bool upwards)
    {
        var random = new RandomStream(1, "test", 0);
        Stock stock = ExactStock.Make(1, CatchEquation.Pope, () => Math.Exp(0.1 * random.NextNormal())).Stock;
        AbundanceIndex recruits = stock.Indices[0];

        // Upwards: the index shows fewer recruits than were caught. Otherwise no index sees them, and any penalty pushes F to 0.
        AbundanceIndex[] seen =
            upwards ? [recruits with { Power = 1.4, Values = [.. recruits.Values[..^1], recruits.Values[^1] / 100] }] : [];
        stock = stock with { Indices = [.. seen, .. stock.Indices[1..^2]] };
        Fit fit = (Plain with { Lambda = lambda }).FitTo(stock, CancellationToken.None);

        string[] names = [.. stock.Indices.Select((_, k) => $"{k}")];
        var result = new ScenarioResult(new Scenario("a", "", 1, stock, Plain, names, names, null, []), fit, null);
        Assert.False(result.Converged);
        Assert.Contains(result.Warnings(), w => (w.Kind, w.Parameter) == ("runaway", $"terminal_f[{stock.Ages.First}]"));
        Assert.All(fit[SeriesKind.Ssb].Se, se => Assert.Equal(double.NaN, se));
    }

    [Fact]
    public void Any_stock_gives_a_finite_fit_that_no_jitter_beats_or_says_that_it_did_not_converge()
    {
        int converged = 0;
        Expect.ForAll(Gen.Int[0, 100_000], 30, seed =>
        {
            var random = new RandomStream(seed, "test", 0);
            Stock stock = ExactStock.Make(seed, CatchEquation.Baranov, () => Math.Exp(0.6 * random.NextNormal()), seed % 3 > 0).Stock;
            VpaSettings model = Plain with { Lambda = seed % 10 / 10.0 };

            Fit fit = model.FitTo(stock, CancellationToken.None);

            Assert.All(
                [.. fit.Numbers.Values, .. fit.F.Values, .. fit.Series.SelectMany(s => s.Estimate)],
                x => Assert.InRange(x, 0, double.MaxValue));
            Assert.Equal(double.NaN, fit.Aic);
            if (!fit.Convergence.Converged) return;
            converged++;
            Assert.All(
                Enumerable.Range(0, 5),
                i => Assert.True(model.FitTo(stock, new(new Scatter(1, i, 1)), CancellationToken.None).Objective > fit.Objective - 1e-3));
        });
        Assert.InRange(converged, 27, 30);
    }

    [Fact]
    public void Changing_the_kind_is_all_it_takes_and_every_analysis_follows()
    {
        sandbox.WithScenarios("""
            [scenario.a]
            data.years = "1970-2023"
            model = { kind = "vpa", lambda = 0.3, fixed = { "n_sd[1]" = 0.1, "index_sd[egg]" = 0.4 } }
            current.values = "bias-corrected"
            projection = { replicates = 200, starting_states = "bootstrap", largest_catch = { risk = 0.4, level = "lowest_ssb" } }
            [scenario.a.diagnostics]
            retrospective = 1
            jitter = 4
            leave_one_out = true
            one_step_ahead = true
            bootstrap = 25
            profile = { m_multiplier = 3, beta = 3 }
            """);
        Scenario scenario = sandbox.Read().Single();

        ScenarioResult result = Codec.Decode<ScenarioResult>(Codec.Encode(Planning.Finish(scenario)));

        Assert.Null(ScenarioCheck.Problem(scenario));
        Assert.All(
            [
                "model.f_sd", "model.fixed.n_sd[1]", "profile.beta", "one_step_ahead", "current.values",
                "recruits are estimated from that year's indices",
            ],
            text => Assert.Contains(text, string.Join('\n', scenario.Notices)));
        Assert.Equal((true, 0.4), (result.Converged, result.Fit[new Parameter(ParameterKind.IndexSd, 3)].Estimate));
        Assert.Equal(
            (2021, 2022, 1),
            (result.Retrospective.Peels[0].LastCatchYear, result.Retrospective.Peels[0].LastYear, result.Retrospective.PeelsUsed));
        Assert.Equal(result.Fit.Objective, result.Jitter.Optima[0].Nll, tolerance: 1e-6);
        Assert.Equal(result.Fit.Objective, result.Profiles.Single().Points[1].Nll, tolerance: 1e-6);
        Assert.All(result.LeaveOneOut, refit => Assert.True(refit.Converged));
        Assert.Equal(0, result.Residuals().Indices[3].Where(double.IsFinite).Average(), tolerance: 1e-9);
        Assert.True(result.Advice.LargestCatch.Catch > 0 && result.Advice.Peels[0].LargestCatch.Catch > 0);

        // 2023's numbers are the refits' own, so its SSB spreads as the bootstrap's does. It centres on the fit's, and not on theirs.
        (Fan ssb, Percentiles refits) = (result.Advice.Projection.Policies[0].Fans[0], result.Bootstrap.Series[0]);
        Assert.InRange(ssb.Median[0] / result.Fit[SeriesKind.Ssb].Estimate[^1], 0.95, 1.05);
        Assert.InRange(ssb.P95[0] / ssb.P05[0], 1.2, refits.Upper[^1] / refits.Lower[^1]);
    }

    [Fact]
    public void Recruits_that_no_index_measures_are_the_recent_geometric_mean()
    {
        Scenario scenario = sandbox.WithScenarios(
            $"{Vpa}data.years = \"1970-2023\"\nindex = {{ summer-age0.ages = 1, autumn-age0.ages = \"0-1\" }}").Read().Single();

        Fit fit = scenario.Fitted.Model.FitTo(scenario.Stock, CancellationToken.None);

        Assert.Contains("assumed to be the geometric mean of the 5 years before", scenario.Notices[^1]);
        Expect.Close(fit.Numbers.AtAge(0)[^6..^1].GeometricMean(), fit.Numbers[0, 53], 1e-12);
    }

    [Theory]
    [InlineData(4, 12, "", "the catch at age 2 in 1980 is missing")]
    [InlineData(4, 54, "0", "the catch at age 2 in 2022 is 0")]
    public void A_catch_that_cannot_be_calculated_back_is_refused_by_cell(int line, int column, string cell, string message)
    {
        InputException error = Assert.Throws<InputException>(sandbox.WithScenarios(Vpa).SetCell("catch.csv", line, column, cell).Read);

        Assert.Equal(new Place(sandbox["catch.csv"], line, column), error.Place);
        Assert.Contains(message, error.Problem);
    }

    [Fact]
    public void An_earlier_catch_of_0_is_no_fishing_and_a_peel_that_ends_on_it_is_left_out()
    {
        sandbox.WithScenarios($"{Vpa}diagnostics.retrospective = 2").SetCell("catch.csv", 7, 53, "0").SetCell("catch.csv", 7, 30, "0")
            .SetCell("catch.csv", 8, 30, "0");

        ScenarioResult result = Planning.Finish(sandbox.Read().Single());

        Assert.Contains("takes a catch of 0 as no fishing", result.Scenario.Notices[^1]);
        Assert.Equal((true, 0, 0), (result.Converged, result.Fit.F[5, 51], result.Fit.F[6, 28]));
        Assert.All(
            [.. result.Fit.Numbers.Values, .. result.Fit.Series.SelectMany(s => s.Estimate.Concat(s.Se))],
            x => Assert.True(double.IsFinite(x)));
        Assert.Equal([false, true], result.Retrospective.Peels.Select(peel => peel.Refit.Converged));
    }
}
