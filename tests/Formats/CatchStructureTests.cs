using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Formats;

/// <summary>Plus groups, closed years and open ranges, on a stock of ages 0 to 5 that is run forward here from 1991 to 2020.</summary>
public sealed class CatchStructureTests : IDisposable
{
    private const int Ages = 6, Years = 30, FirstYear = 1991;
    private const double M = 0.3;
    private const string Vpa = "model = { kind = \"vpa\", lambda = 0, catch_equation = \"baranov\" }\n";

    private static readonly double[] Weights = [0.04, 0.18, 0.35, 0.5, 0.62, 0.75], Maturity = [0, 0.4, 1, 1, 1, 1];

    private readonly Sandbox sandbox = new();
    private readonly double[,] numbers = new double[Ages, Years + 1], catches = new double[Ages, Years];

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Folding_keeps_the_catch_in_numbers_and_in_weight_and_a_VPA_finds_the_true_stock()
    {
        Simulate(noise: 0);
        Scenario scenario = Read($"data.max_age = 3\n{Vpa}");
        Stock stock = scenario.Stock;

        Assert.Equal((new Interval(0, 3), null), (stock.Ages, ScenarioCheck.Problem(scenario)));
        Expect.Close(Each(y => catches[3, y] + catches[4, y] + catches[5, y]), stock.Catch.AtAge(3), 1e-12);
        Expect.Close(Each(y => Sum(a => catches[a, y] * Weights[a])),
            Each(y => stock.Catch.InYear(y).Zip(stock.Weight.InYear(y), (c, w) => c * w).Sum()), 1e-12);
        Expect.Close(Each(Ssb), Planning.Finish(scenario).Fit[SeriesKind.Ssb].Estimate, 1e-3);
    }

    [Fact]
    public void A_list_by_age_and_a_survey_by_age_are_folded_too()
    {
        Simulate(noise: 0);
        Write("trawl.csv", ["2", "3", "4", "5"], (row, y) => numbers[2 + row, y]);
        Stock stock = Read(
            "data.max_age = 4\ndata.m_before_spawning = [0, 0, 0, 0, 0, 1]\n"
            + "index.trawl = { file = \"trawl.csv\", measures = \"numbers\", by_age = true, ages = \"2+\" }").Stock;

        Expect.Close(Each(y => catches[5, y] / (catches[4, y] + catches[5, y])), stock.MBeforeSpawning.AtAge(4), 1e-12);
        Expect.Close(Each(y => numbers[4, y] + numbers[5, y]), stock.Indices[^1].Values, 1e-12);
    }

    [Theory, InlineData("4"), InlineData("4+")]
    public void A_plus_group_that_changes_age_folds_to_the_same_catch(string label)
    {
        Simulate(noise: 0);
        double[] expected = Read("data.max_age = 4").Stock.Catch.Values;
        File.WriteAllLines(sandbox["catch.csv"], [
            "year,age,catch",
            .. from y in Enumerable.Range(0, Years)
               from a in Enumerable.Range(0, y < 20 ? Ages : Ages - 1)
               select y >= 20 && a == 4 ? $"{FirstYear + y},{label},{catches[4, y] + catches[5, y]}"
                   : $"{FirstYear + y},{a},{catches[a, y]}",
        ]);

        Expect.Close(expected, Read("data.max_age = 4").Stock.Catch.Values, 1e-12);
        Assert.Contains(
            "data.max_age = 4",
            label == "4" ? Planning.Finish(Read("")).WarningOf("plus-group") : Assert.Throws<InputException>(() => Read("")).Cure);
    }

    [Fact]
    public void A_blank_within_the_plus_group_is_never_taken_for_0()
    {
        Simulate(noise: 0);
        sandbox.SetCell("catch.csv", 6, 11, "");
        Read("data.max_age = 3").HasNotice("age 3 in 2000");
        Assert.Equal(double.NaN, Read("data.max_age = 3").Stock.Catch[3, 9]);

        sandbox.SetCell("weight.csv", 7, 12, "");
        Assert.Contains("age 3 or older in 2001 is missing", Assert.Throws<InputException>(() => Read("data.max_age = 3")).Problem);
    }

    [Fact]
    public void A_VPA_through_closed_years_finds_the_true_stock()
    {
        Simulate(noise: 0, closed: [2010, 2011]);
        Assert.Contains("data.closed_years", Assert.Throws<InputException>(() => Read(Vpa)).Cure);

        ScenarioResult result = Planning.Finish(Read($"data.closed_years = \"2010-2011\"\n{Vpa}"));

        Expect.Close(Each(Ssb), result.Fit[SeriesKind.Ssb].Estimate, 1e-3);
        Assert.Equal([0, 0], result.Fit[SeriesKind.MeanF].Estimate[19..21]);
        Assert.DoesNotContain(result.Warnings(), warning => warning.Kind == "zero-catch");
    }

    [Theory, InlineData(2010, 2011), InlineData(2018, 2018), InlineData(2020, 2020)]
    public void A_SAM_has_no_F_in_a_closed_year_but_fishes_on_through_one_that_was_not_observed(int first, int last)
    {
        Simulate(noise: 0.08, closed: [first, last]);
        Scenario unobserved = Read(""), scenario = Read($"data.closed_years = [\"{first}-{last}\"]\ndiagnostics.retrospective = 3");

        ScenarioResult result = Planning.Finish(scenario);

        Assert.Equal((true, 2020, null), (result.Converged, scenario.Stock.LastCatchYear, ScenarioCheck.Problem(scenario)));
        Assert.InRange(result.Fit[SeriesKind.MeanF].Estimate[last - FirstYear], 0, 1e-5);
        Expect.Close(Each(Ssb), result.Fit[SeriesKind.Ssb].Estimate, 0.15);
        Assert.All(result.Retrospective.ForecastRho, rho => Assert.InRange(rho, -0.5, 0.5));
        unobserved.HasNotice("data.closed_years");
        Assert.InRange(Planning.Finish(unobserved).Fit[SeriesKind.MeanF].Estimate[last - FirstYear], 0.05, 1);
    }

    [Fact]
    public void The_trace_of_catch_in_a_closed_year_tells_the_SAM_nothing()
    {
        Simulate(noise: 0.08, closed: [2010]);
        Scenario scenario = Read("data.closed_years = 2010");
        Stock stock = scenario.Stock;
        Stock other = stock with { Catch = AgeYearTable.From(Ages, Years, (a, y) => stock.Catch[a, y] / (y == 19 ? 1 + 9 * a : 1)) };

        Expect.Close(Nll(stock), Nll(other), relative: 0, absolute: 1e-3);

        double Nll(Stock data) => scenario.Fitted.Model.FitTo(data, CancellationToken.None).Nll;
    }

    [Fact]
    public void A_simulation_keeps_the_closure_and_its_catch_reads_back()
    {
        Simulate(noise: 0.08, closed: [2010]);
        Scenario scenario = Read("data.closed_years = 2010");
        Estimates fitted = scenario.Fitted.Model.FitTo(scenario.Stock, CancellationToken.None).Estimates();
        var simulator = new SamSimulator(scenario.Stock, (SamSettings)scenario.Model, fitted.ValueOf);

        SimulatedStock simulated =
            simulator.Simulate([.. fitted.Numbers.InYear(0)], [.. fitted.F.InYear(0).SkipLast(1)], new RandomStream(1, "closure", 0));
        Write("catch.csv", ["0", "1", "2", "3", "4", "5"], (age, y) => simulated.Stock.Catch[age, y]);

        Assert.InRange(simulated.F[3, 19], 0, 1e-5);
        Assert.InRange(simulated.F[3, 20] / simulated.F[3, 18], 0.5, 2);
        Assert.Equal([2010], Read("data.closed_years = 2010").Stock.ClosedYears);
    }

    [Fact]
    public void An_F_that_is_free_to_jump_in_a_year_without_catch_is_named()
    {
        Simulate(noise: 0.08, closed: [2020]);
        sandbox.SetCell("catch.csv", 2, 30, "");

        Assert.Contains("F at age 0 in 2019",
            Planning.Finish(Read("model.f_break_years = [2019]\ndata.years = \"1991+\"")).WarningOf("undetermined"));
    }

    [Fact]
    public void An_open_range_ends_at_the_last_catch()
    {
        Simulate(noise: 0, closed: [2020]);
        Scenario scenario = Read("data.years = \"2000+\"\nmodel = { f_break_years = [\"2018+\"], catch_scale = [\"2015+\"] }");
        var sam = (SamSettings)scenario.Model;

        Assert.Equal((new(2000, 2019), new(2015, 2019)), (scenario.Stock.Years, sam.ScaledCatches[0].Years));
        Assert.Equal([2018, 2019], sam.FBreakYears);
    }

    [Theory]
    [InlineData("data.max_age = 6", "must be from 1 to 5"), InlineData("data.max_age = 4\ndata.plus_group = false", "makes a plus group")]
    [InlineData("data.closed_years = 2000", "has a catch at age 0"), InlineData("data.years = \"2021+\"", "the last year with catch")]
    [InlineData($"data.closed_years = [2018, 2020]\n{Vpa}", "cannot end with the closed year 2020")]
    [InlineData("data.closed_years = [2018, 2020]\nmodel.catch_variance_link = true", "variance link")]
    [InlineData("data.closed_years = 2018\nmodel.kind = \"vpa\"", "λ is chosen by the peels")]
    [InlineData("data.closed_years = 2018\nindex.fleet = { row = \"eggs\", measures = \"vulnerable\" }", "no fish are vulnerable")]
    [InlineData($"data.closed_years = 2018\nindex.eggs.use = false\nindex.young.use = false\n{Vpa}", "needs an index")]
    public void What_cannot_go_together_is_refused_by_name(string settings, string problem)
    {
        Simulate(noise: 0, closed: [2018, 2020]);

        Assert.Contains(problem, Assert.Throws<InputException>(() => Read(settings)).Problem);
    }

    private static double[] Each(Func<int, double> valueIn) => [.. Enumerable.Range(0, Years).Select(valueIn)];

    private static double Sum(Func<int, double> valueAt) => Enumerable.Range(0, Ages).Sum(valueAt);

    private double Ssb(int year) => Sum(age => numbers[age, year] * Weights[age] * Maturity[age]);

    /// <param name="noise">The SD of the log of each observation.</param>
    private void Simulate(double noise, int[] closed = null)
    {
        var random = new RandomStream(1, "catch structure", 0);
        for (int age = 0; age < Ages; age++) numbers[age, 0] = 1000 * Math.Exp(-0.6 * age);
        double level = 0.4;
        for (int y = 0; y < Years; y++)
        {
            level *= Error(0.1);
            numbers[0, y + 1] = 1000 * Error(0.4);
            for (int age = 0; age < Ages; age++)
            {
                double f = closed?.Contains(FirstYear + y) == true ? 0 : level * Math.Min(1, 0.2 + 0.4 * age) * Error(noise / 2);
                catches[age, y] = numbers[age, y] * f / (f + M) * (1 - Math.Exp(-f - M)) * Error(noise);
                numbers[Math.Min(age + 1, Ages - 1), y + 1] += numbers[age, y] * Math.Exp(-f - M) * Error(noise / 2);
            }
        }

        string[] ages = [.. Enumerable.Range(0, Ages).Select(age => $"{age}")];
        Write("catch.csv", ages, (age, y) => catches[age, y]);
        Write("weight.csv", ages, (age, _) => Weights[age]);
        Write("maturity.csv", ages, (age, _) => Maturity[age]);
        Write("indices.csv", ["eggs", "young"], (row, y) => (row == 0 ? Ssb(y) : numbers[0, y]) * Error(noise));

        double Error(double sd) => Math.Exp(sd * random.NextNormal());
    }

    private void Write(string name, string[] labels, Func<int, int, double> valueAt) => File.WriteAllLines(
        sandbox[name],
        labels.Select((label, row) => $"{label},{string.Join(',', Each(y => valueAt(row, y)))}")
            .Prepend($",{string.Join(',', Each(y => FirstYear + y))}"));

    private Scenario Read(string settings)
    {
        File.WriteAllText(sandbox.Study, $$"""
            data = { catch = "catch.csv", weight = "weight.csv", maturity = "maturity.csv", indices = "indices.csv" }
            index = { eggs.measures = "ssb", young = { measures = "numbers", ages = 0 } }
            [scenario.one]
            data.natural_mortality = 0.3
            {{settings}}
            """);
        return sandbox.Read().Single();
    }
}
