using ChubMackerel.Assessment.Growth;

namespace ChubMackerel.Tests.Assessment;

public sealed class MortalityTests
{
    private static readonly LifeHistory Pooled = new(new(37.1, 0.39, -1.96), Temperature: 17, MaxAge: 11, Length: 31.1);
    private static readonly OutsideValue[] FishLife = [new("FishLife", 0.48)];

    [Theory, InlineData(38.2, 0.41, -1.8, 0.55, false), InlineData(37.1, 0.39, -1.96, 0.53, true)]
    public void The_estimators_give_the_papers_tables_A1_and_A2(double linf, double k, double t0, double median, bool isInBrackets)
    {
        var table = new MortalityTable(Pooled with { Growth = new(linf, k, t0) }, FishLife);
        string cell = isInBrackets ? @"\t\(([\d.]+)\)" : @"\t([\d.]+)";
        double[][] a1 =
            MortalityPaper.Rows("Table A1:", "\"FishLife\"", isInBrackets ? @"^"".+?""\t(?:[\d.]+ \()?([\d.]+)" : $"^\".+?\"{cell}");
        double[][] a2 = MortalityPaper.Rows("Table A2:", "Conclusions", string.Concat(Enumerable.Repeat(cell, 4)));

        Expect.Close(a1.Select(row => row[0]), table.Estimators.Select(each => table[each].Value), relative: 0, absolute: 0.01);
        Assert.Equal(median, table.Median.Value, 0.01);
        Assert.Equal(7, a2.Length);
        foreach ((int age, double[] row) in a2.Index())
        {
            Assert.Equal(row[0], MortalityEstimators.MidYearLength(table.Stock.Growth, age), 0.05);
            Expect.Close(row[1..], Enum.GetValues<AgeForm>().Select(form => table[form, age].Value), relative: 0, absolute: 0.01);
        }
    }

    [Fact]
    public void An_estimator_is_left_out_exactly_when_its_formula_lacks_an_input()
    {
        foreach (int absent in Enumerable.Range(0, 1 << 5))
        {
            double[] x = [.. new[] { 37.1, 0.39, 17, 11, 31.1 }.Select((value, i) => (absent >> i & 1) == 1 ? double.NaN : value)];
            var stock = new LifeHistory(new(x[0], x[1], double.NaN), x[2], x[3], x[4]);

            Assert.Equal(Enum.GetValues<Estimator>().Where(each => double.IsNaN(each.Of(stock))), new MortalityTable(stock, []).LeftOut);
        }
    }

    [Fact]
    public void An_estimator_that_is_a_product_of_powers_has_a_lognormal_interval()
    {
        double[][] covariance = [[0.0016, -0.003, -0.004], [-0.003, 0.01, 0.015], [-0.004, 0.015, 0.04]];
        var table = new MortalityTable(Pooled, FishLife, covariance);

        (Estimator, double, double)[] powers =
            [(Estimator.Jensen, 0, 1), (Estimator.Pauly, -0.279, 0.6543), (Estimator.Gislason1, 1.44, 1)];
        foreach ((Estimator each, double a, double b) in powers)
        {
            double sd = Math.Sqrt(a * a * 0.0016 - 2 * a * b * 0.003 + b * b * 0.01);
            Mortality m = table[each];

            // A 2.5% point of 20,000 draws has a standard error of 0.019 SD.
            Expect.Close([-1.96, 1.96], [Math.Log(m.Lower / m.Value) / sd, Math.Log(m.Upper / m.Value) / sd], relative: 0, absolute: 0.06);
        }

        Assert.True(double.IsNaN(table[Estimator.Hoenig].Lower));
        Assert.InRange(table.Median.Value, table.Median.Lower + 0.01, table.Median.Upper - 0.01);
    }

    [Fact]
    public void M_at_age_has_no_upper_limit_where_the_length_may_be_zero()
    {
        var table = new MortalityTable(Pooled with { Growth = new(37.1, 0.39, 0.3) }, [], [[1e-14, 0, 0], [0, 1e-14, 0], [0, 0, 0.04]]);

        Assert.Equal(double.PositiveInfinity, table[AgeForm.Mean, 0].Upper);
        Expect.Close(
            0.39 * Math.Pow(1 - Math.Exp(-0.39 * (3.5 - 0.3 - 1.96 * 0.2)), -1.5), table[AgeForm.Gislason2, 3].Upper, relative: 0.003);
    }
}
