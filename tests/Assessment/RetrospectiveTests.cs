using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Tests.Assessment;

public class RetrospectiveTests
{
    /// <summary>Years 1 to 30. The catch ends in 29; index 0 leads it; index 1 has only 15, 16, 18, 19 and 20.</summary>
    private static Scenario Ragged
    {
        get
        {
            Scenario simple = SimpleStock.Simulate(1, years: 30);
            Stock stock = simple.Stock.WithCatchWhere((_, year) => year < 29)
                .WithIndicesWhere((k, year) => k == 0 || year + 1 is 15 or 16 or 18 or 19 or 20);
            return simple with { Stock = stock, Diagnostics = new() { Retrospective = 4 } };
        }
    }

    [Theory, InlineData(1, 28, 29, new[] { 15, 16, 18, 19 }), InlineData(2, 27, 28, new[] { 15, 16, 18 }),
        InlineData(3, 26, 27, new int[0])]
    public void A_peel_counts_from_each_series_own_end_and_drops_an_index_that_is_too_short(
        int k, int lastCatch, int lastYear, int[] shortIndex)
    {
        Stock peel = Retrospective.PeelOf(Ragged.Stock, k);

        Assert.Equal((lastCatch, lastYear, lastYear), (peel.LastCatchYear, peel.Years.Last, peel.Indices[0].ObservedYears().Length));
        Assert.Equal(shortIndex, peel.Indices[1].ObservedYears().Select(year => year + 1));
    }

    [Fact]
    public void A_peel_that_drops_an_index_equals_the_model_that_never_had_it()
    {
        Scenario scenario = Ragged;
        ScenarioResult result = Planning.Finish(scenario);
        Stock shorter = scenario.Stock.FirstYears(27).WithCatchWhere((_, year) => year < 26);

        Fit direct = scenario.Fitted.Model.FitTo(shorter with { Indices = shorter.Indices[..1] }, CancellationToken.None);

        Peel peel = result.Retrospective.Peels[2];
        Assert.Equal([1], peel.DroppedIndices);
        Expect.Close(direct.Nll, peel.Refit.Nll, 0, absolute: 1e-7);
        Expect.Close(direct[SeriesKind.Ssb].Se, peel.Refit.Series[(int)SeriesKind.Ssb].Se, 1e-3);
        Assert.Contains(result.Warnings(), warning => warning.Problem.Contains("The peel to 26 drops index i1"));
        Assert.Equal([4, 2], result.Retrospective.Skills.Select(skill => skill.Points));
    }

    [Fact]
    public void A_forecast_equals_the_mode_of_a_model_with_unobserved_years()
    {
        var carry = new ParameterValue(new(ParameterKind.RecruitmentAutocorrelation), 0.5);
        Scenario scenario = SimpleStock.Simulate(2, years: 30, SimpleStock.Model with { RecruitmentAutocorrelation = true }, carry);
        Stock blind = scenario.Stock.WithCatchWhere((_, year) => year < 28).WithIndicesWhere((_, year) => year < 28);
        Fit direct = scenario.Fitted.Model.FitTo(blind, CancellationToken.None);

        Peel peel = Planning.Finish(scenario with { Diagnostics = new() { Retrospective = 2 } }).Retrospective.Peels[1];

        Expect.Close(Retrospective.Quantities.Select(kind => direct[kind].Estimate[28]), peel.Forecast, 1e-6);
        Expect.Close(direct[new Parameter(ParameterKind.Q, 1)].Estimate * direct.Numbers[1, 28], peel.Hindcasts[1].Predicted, 1e-6);
        Assert.Equal(
            (29, scenario.Stock.Indices[1].Values[28], scenario.Stock.Indices[1].Values[27]),
            (peel.Hindcasts[1].Year, peel.Hindcasts[1].Observed, peel.Hindcasts[1].LastSeen));
    }

    [Fact]
    public void Mase_is_the_models_error_over_the_error_of_no_change() =>
        Expect.Close(3 / 4.0, Retrospective.SkillOf([new(1, 8, 4, 1), new(2, 2, 8, 4)]).Mase, 1e-12);

    [Fact]
    public void A_failed_peel_is_listed_and_left_out_of_rho()
    {
        Scenario scenario = Ragged;

        ScenarioResult result = Planning.Finish(
            scenario, unit => unit is FitUnit { Kind: WorkKind.Peel, Stock.LastCatchYear: 28 or 26 } ? new GaveUp("It hung.") : null);

        RetrospectiveResult retrospective = result.Retrospective;
        double[] full = result.Fit[SeriesKind.Ssb].Estimate;
        double Ratio(int peel, int year) => retrospective.Peels[peel].Refit.Series[(int)SeriesKind.Ssb].Estimate[year - 1] / full[year - 1];
        Assert.Equal((4, 2, "It hung."), (retrospective.Peels.Length, retrospective.PeelsUsed, retrospective.Peels[0].Refit.Failure));
        Expect.Close((Ratio(1, 27) + Ratio(3, 25)) / 2 - 1, retrospective.MohnRho[0], 1e-12);
        Assert.Contains(result.Warnings(), warning => warning.Problem.Contains("The peel to 28 is left out of rho"));
        Assert.False(Checks.Of(result, kind => $"{kind}").Single(check => check.Name == "peels_failed").Passes);
    }

    [Fact]
    public void A_break_year_that_a_peel_cuts_off_does_not_spoil_it()
    {
        Scenario scenario = Ragged with { Model = SimpleStock.Model with { FBreakYears = [28] } };

        Assert.Equal(4, Planning.Finish(scenario).Retrospective.PeelsUsed);
    }
}
