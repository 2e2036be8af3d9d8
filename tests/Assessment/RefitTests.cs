using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Tests.Assessment;

/// <summary>A closed loop's refit goes on from the last one, and must find what a whole fit from the default start finds.</summary>
public class RefitTests
{
    /// <summary>
    /// Survival has little error, so its SD keeps reaching and leaving its boundary. A refit makes no restart while the nll rises from a
    /// boundary, and so may now and then miss a second optimum.
    /// </summary>
    [Fact]
    public void Refits_follow_an_SD_to_its_boundary_and_back()
    {
        List<(Fit Whole, bool Agrees)>[] stocks =
        [
            .. Enumerable.Range(0, 16).Select(seed =>
                Follow(SimpleStock.Simulate(seed, years: 36, truth: new ParameterValue(new(ParameterKind.NSd, 1), 0.03)), refits: 12)),
        ];

        (bool, bool)[] changes =
            [.. stocks.SelectMany(years => years.Zip(years.Skip(1), (a, b) => (IsAtZero(a.Whole), IsAtZero(b.Whole))))];
        Assert.Contains((false, true), changes);
        Assert.Contains((true, false), changes);
        Assert.InRange(stocks.SelectMany(years => years).Average(year => year.Agrees ? 1 : 0), 0.99, 1);

        static bool IsAtZero(Fit fit) => fit[new Parameter(ParameterKind.NSd, 1)].Status == ParameterStatus.AtLowerBoundary;
    }

    [Fact]
    public void Refits_follow_the_base_case_through_its_last_years() => Assert.All(
        Follow(StudyFile.Read(Repository.Shared("cases/sam-2024.toml")).Scenarios().First(), refits: 5), year => Assert.True(year.Agrees));

    [Fact]
    public void Fewer_years_or_other_parameters_need_a_whole_fit()
    {
        Stock stock = SimpleStock.Simulate(1, years: 20).Stock;
        FitTrail trail = SimpleStock.Model.FitTo(stock, CancellationToken.None).Trail;
        SamSettings other = SimpleStock.Model with { CatchSd = [new(0, 0), new(1, 2), new(3, 4)] };

        Assert.NotNull(SimpleStock.Model.Refit(stock, trail, CancellationToken.None));
        Assert.Null(SimpleStock.Model.Refit(stock.FirstYears(19), trail, CancellationToken.None));
        Assert.Null(other.Refit(stock, trail, CancellationToken.None));
    }

    /// <summary>Adds the last years one at a time. A refit agrees if every N and F is within 0.02% of the whole fit's.</summary>
    private static List<(Fit Whole, bool Agrees)> Follow(Scenario scenario, int refits)
    {
        (FittableModel model, int years) = (scenario.Fitted.Model, scenario.Stock.Years.Count);
        FitTrail trail = model.FitTo(scenario.Stock.FirstYears(years - refits), CancellationToken.None).Trail;
        var fits = new List<(Fit, bool)>();
        for (int count = years - refits + 1; count <= years; count++)
        {
            Stock stock = scenario.Stock.FirstYears(count);
            Fit whole = model.FitTo(stock, CancellationToken.None);
            (Estimates refit, trail) = model.Refit(stock, trail, CancellationToken.None).Value;

            Assert.True(whole.Convergence.Converged);
            fits.Add((whole, Agree(whole.Numbers, refit.Numbers) && Agree(whole.F, refit.F)));
        }

        return fits;

        static bool Agree(AgeYearTable a, AgeYearTable b) => a.Zip(b, (x, y) => Math.Abs(x / y - 1)).Values.Max() < 2e-4;
    }
}
