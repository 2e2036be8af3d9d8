using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.ExampleStock;
using ChubMackerel.Formats.Study;
using CsCheck;

namespace ChubMackerel.Tests.Assessment;

public class SamFitTests
{
    private static Scenario BaseCase => StudyFile.Read(Repository.Shared("cases/sam-2024.toml")).Scenarios().First();

    [Fact]
    public void A_fit_whose_mean_recruitment_runs_to_0_has_not_converged()
    {
        using var sandbox = new Sandbox();
        File.WriteAllText(sandbox.Study, """
            index = { summer-age0 = { measures = 'numbers', ages = 0, power = 'estimate' }, egg = { measures = 'ssb' } }
            model = { recruitment = 'ar1', fixed = { recruitment_autocorrelation = 0.9999999 } }
            [data]
            catch = 'catch.csv'
            weight = 'weight.csv'
            maturity = 'maturity.csv'
            indices = 'indices.csv'
            natural_mortality = 0.5
            """);

        Scenario scenario = sandbox.Read()[0];
        var mean = new Parameter(ParameterKind.MeanRecruits);
        using var fitter = new SamFitter(scenario.Stock, (SamSettings)scenario.Model, TestContext.Current.CancellationToken);
        double[] start = fitter.Start.Point();
        start[fitter.Structure.Parameters().ToList().IndexOf(mean)] = -2000;

        Fit fit = fitter.FitFrom(start);

        Assert.Equal((0, true, false), (fit[mean].Estimate, fit.Convergence.LargestGradient < 1e-4, fit.Convergence.Converged));
        Assert.Contains(
            FitWarnings.Of(scenario.Fitted, fit), warning => warning.Problem == "mean_recruits has no optimum: the search took it to 0.");
    }

    [Theory, InlineData(1e6, 1), InlineData(1, 1e-3), InlineData(1e-3, 1e-6), InlineData(7.3, 1e9)]
    public void Rescaling_catch_or_weight_rescales_the_results_and_changes_nothing_else(double numbers, double weight)
    {
        Stock stock = ExampleTables.Simulate().Stock;
        SamSettings model = ExampleTables.Model with { Fixed = [new(new(ParameterKind.IndexSd, 1), 0.5)] };
        Fit before = FitOf(stock, model),
        after = FitOf(stock with { Catch = Times(stock.Catch, numbers), Weight = Times(stock.Weight, weight) }, model);

        Assert.True(before.Convergence.Converged && after.Convergence.Converged);
        Expect.Close(before.Nll, after.Nll, 0, absolute: 1e-8);
        Expect.Close(before.F.Values, after.F.Values, 1e-6);
        Expect.Close(Times(before.Numbers, numbers).Values, after.Numbers.Values, 1e-6);
        foreach (SeriesKind kind in Enum.GetValues<SeriesKind>())
        {
            double factor =
                kind switch { SeriesKind.Recruitment => numbers, SeriesKind.MeanF or SeriesKind.Exploitation => 1, _ => numbers * weight };
            Expect.Close(before[kind].Estimate.Select(x => x * factor), after[kind].Estimate, 1e-6);
            Expect.Close(before[kind].BiasCorrected.Select(x => x * factor), after[kind].BiasCorrected, 1e-6);
            Expect.Close(before[kind].Se.Select(x => x * factor), after[kind].Se, 1e-4);
        }

        foreach ((ParameterEstimate a, ParameterEstimate b) in before.Parameters.Zip(after.Parameters))
        {
            int k = a.Parameter.Position;
            double factor = a.Parameter.Kind switch
            {
                ParameterKind.Q => Math.Pow(
                    numbers * (stock.Indices[k].Measures == IndexMeasure.Numbers ? 1 : weight),
                    -before[new Parameter(ParameterKind.Power, k)].Estimate),
                ParameterKind.Alpha => 1 / weight,
                ParameterKind.Beta => 1 / (numbers * weight),
                _ => 1,
            };
            Assert.Equal(a.Status, b.Status);
            Expect.Close(a.Estimate * factor, b.Estimate, 1e-5, what: $"{a.Parameter}");
        }

        static AgeYearTable Times(AgeYearTable table, double factor) => table with { Values = [.. table.Values.Select(x => x * factor)] };
    }

    [Fact]
    public void Random_models_converge_from_the_default_start_and_their_intervals_cover_the_truth()
    {
        RandomStock[] models =
            [.. Enumerable.Range(1000, 100).Select(seed => RandomStocks.Make(seed, years: 50, mostAges: 7, vulnerable: false))];
        (RandomStock Model, Fit Fit)[] fits =
            [.. models.Select(model => (model, model.Fit())).Where(pair => pair.Item2.Convergence.Converged)];

        bool[] parameters =
        [
            .. fits.SelectMany(
                pair => pair.Fit.Parameters.Where(p => p.Se > 0).Select(
                    p => p.Lower <= pair.Model.Truth[p.Parameter] && pair.Model.Truth[p.Parameter] <= p.Upper)),
        ];
        bool[] recruits = [.. fits.SelectMany(pair => pair.Model.Simulated.Numbers.AtAge(0)
            .Zip(
                pair.Fit[SeriesKind.Recruitment].Lower(),
                pair.Fit[SeriesKind.Recruitment].Upper()).Select(x => x.Second <= x.First && x.First <= x.Third))];

        // With two or three ages, F and the size of the stock can be truly confounded.
        Assert.InRange(fits.Length, 97, 100);
        Assert.InRange(parameters.Average(covered => covered ? 1.0 : 0), 0.91, 0.98);
        Assert.InRange(recruits.Average(covered => covered ? 1.0 : 0), 0.91, 0.98);
    }

    [Fact]
    public void Fixing_any_parameter_at_its_estimate_gives_the_same_fit_with_one_parameter_fewer()
    {
        RandomStock model = Enumerable.Range(0, 999).Select(
            seed => RandomStocks.Make(seed, years: 60, vulnerable: false)).First(candidate =>
            candidate.Truth.Keys.Select(p => p.Kind).Distinct().Count() == (int)ParameterKind.TerminalF
                && candidate.Stock.Indices[0].Power is null);
        Fit free = model.Fit();

        Assert.All(free.Parameters.Where(p => p.Status != ParameterStatus.Fixed), p =>
        {
            Fit held = p.Parameter.Kind == ParameterKind.Power
                ? FitOf(
                    model.Stock with
                    {
                        Indices =
                        [
                            .. model.Stock.Indices.Select(
                                (index, k) => k == p.Parameter.Position ? index with { Power = p.Estimate } : index),
                        ],
                    },
                    model.Settings)
                : FitOf(model.Stock, model.Settings with { Fixed = [new(p.Parameter, p.Estimate)] });

            Assert.True(held.Convergence.Converged);
            Assert.Equal(
                (ParameterStatus.Fixed, p.Estimate, double.NaN),
                (held[p.Parameter].Status, held[p.Parameter].Estimate, held[p.Parameter].Se));
            Expect.Close(free.Aic - 2, held.Aic, 0, absolute: 1e-6);
        });
    }

    [Theory]
    [InlineData("Beta", 0, 0.0, "beta", "AtLowerBoundary")]
    [InlineData("NSd", 1, 1e-4, "n_sd[1-4]", "AtLowerBoundary")]
    [InlineData("CatchSd", 0, 1e-4, "catch_sd[0-4]", "AtLowerBoundary")]
    [InlineData("FCorrelation", 0, 0.9999999, "f_correlation", "AtUpperBoundary")]
    public void A_true_boundary_is_a_converged_fit_with_a_warning_and_errors_for_the_rest(
        string kind, int position, double boundary, string name, string status)
    {
        // When the truth is on a boundary, so is the estimate in about half of all data sets.
        var parameter = new Parameter(Enum.Parse<ParameterKind>(kind), position);
        (Scenario scenario, Fit fit) =
            Enumerable.Range(0, 20).Select(replicate => SimpleStock.Simulate(replicate, truth: new ParameterValue(parameter, boundary)))
            .Select(simulated => (simulated, FitOf(simulated.Stock, simulated.Fitted.Model)))
            .First(pair => pair.Item2[parameter].Status == Enum.Parse<ParameterStatus>(status));
        Fit held = FitOf(scenario.Stock, (SamSettings)scenario.Model with { Fixed = [new(parameter, boundary)] });

        Assert.True(fit.Convergence is { Converged: true, PositiveDefinite: true });
        Assert.Contains(
            new ScenarioResult(scenario, fit, null).Warnings(),
            warning => warning is { Kind: "boundary" } && warning.Parameter == name && warning.Cure.Contains("model."));
        Assert.Equal(double.NaN, fit[parameter].Se);
        Expect.Close(held.Nll, fit.Nll, 0, absolute: 1e-5);
        Expect.Close(held[SeriesKind.Ssb].Se, fit[SeriesKind.Ssb].Se, 5e-3);
        Assert.Equal(held.EstimatedParameters + 1, fit.EstimatedParameters);
    }

    [Fact]
    public void A_search_that_starts_in_the_base_cases_trap_leaves_it()
    {
        Scenario scenario = BaseCase;
        var sam = (SamSettings)scenario.Model;
        var oldAges = new Parameter(ParameterKind.NSd, 3);
        using var fitter = new SamFitter(scenario.Stock, sam, CancellationToken.None);

        Fit trap = FitOf(scenario.Stock, sam with { Fixed = [new(oldAges, Parameter.SmallestSd)] });
        Fit fit = fitter.FitFrom(
            [.. fitter.Structure.Parameters().Zip(fitter.Start.Axes, (p, axis) => p == oldAges ? axis.Lower.Limit : axis.Start)]);

        Expect.Close(541.130, trap.Nll, 0, absolute: 1e-3);
        Expect.Close(540.9192007, fit.Nll, 0, absolute: 1e-6);
        Assert.True(fit.Convergence is { Converged: true, Restarts: > 0 });
    }

    [Fact]
    public void With_a_vulnerable_index_the_states_minimise_the_kinked_density_even_at_a_tie()
    {
        int ties = 0;
        Expect.ForAll(Gen.Int.Select(seed => RandomStocks.Make(seed, years: 20, mostAges: 6))
            .Where(m => m.Stock.Indices.Any(i => i.Measures == IndexMeasure.Vulnerable)), 16, model =>
        {
            Fit fit = model.Fit();
            if (!fit.Convergence.Converged || fit.Parameters.Any(p => p.Parameter.IsSd && p.Estimate < 0.01)) return;
            ties += fit.Convergence.PeakTies.Length;
            double[] u =
            [
                .. Enumerable.Range(0, 20).SelectMany(year => fit.Numbers.InYear(year).Concat(fit.F.InYear(year).SkipLast(1)))
                    .Select(x => Math.Log(x)),
            ];
            double lowest = At(0, 0);

            Assert.All(Enumerable.Range(0, u.Length), i => Assert.True(Math.Min(At(i, 2e-3), At(i, -2e-3)) > lowest - 1e-4));

            double At(int i, double by) =>
                PlainSam.JointDensity(model.Stock, model.Settings, p => fit[p].Estimate, [.. u.Select((x, k) => k == i ? x + by : x)]);
        });
        Assert.True(ties > 0, "No model had a tie, so this test shows too little.");
    }

    [Fact]
    public void Years_without_observations_leave_the_likelihood_unchanged()
    {
        RandomStock model = RandomStocks.Make(11, years: 30, vulnerable: false);
        Stock s = model.Stock;
        Stock longer = new(
            s.Ages,
            s.Years with { Last = s.Years.Last + 2 },
            [new Fleet(Extend(s.Catch, double.NaN))],
            Extend(s.Weight, 1),
            Extend(s.Maturity, 1),
            Extend(s.NaturalMortality, 0.2),
            [.. s.Indices.Select(i => i with { Values = [.. i.Values, double.NaN, double.NaN], Cv = i.Cv is null ? null : [.. i.Cv, 0, 0],
                Weight = i.Weight is null ? null : Extend(i.Weight, 1) })]);

        Expect.Close(model.Fit().Nll, FitOf(longer, model.Settings).Nll, 0, absolute: 1e-7);

        static AgeYearTable Extend(AgeYearTable table, double value) =>
            AgeYearTable.From(table.Ages, table.Years + 2, (a, y) => y < table.Years ? table[a, y] : value);
    }

    [Fact]
    public void Fits_on_several_threads_share_no_state()
    {
        RandomStock model = RandomStocks.Make(5);
        byte[] alone = Codec.Encode(model.Fit());

        Assert.All(
            Enumerable.Range(0, 8).AsParallel().WithDegreeOfParallelism(4).Select(_ => Codec.Encode(model.Fit())).ToArray(),
            bytes => Assert.Equal(alone, bytes));
    }

    [Fact]
    public void A_fit_stops_when_cancelled()
    {
        RandomStock model = RandomStocks.Make(5);

        Assert.Throws<OperationCanceledException>(() => model.Settings.FitTo(model.Stock, new CancellationToken(canceled: true)));
    }

    private static Fit FitOf(Stock stock, FittableModel model) => model.FitTo(stock, CancellationToken.None);
}
