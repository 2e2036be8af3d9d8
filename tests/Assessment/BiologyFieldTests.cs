using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Modelled biology beyond its data.</summary>
public sealed class BiologyFieldTests
{
    [Theory, InlineData(2), InlineData(3)]
    public void The_next_year_has_the_conditional_distribution_of_the_whole_field(int links)
    {
        const int ages = 3, ahead = 10;
        double[] phi = [.. new[] { 4.0, 9, 2 }.Take(links)], means = [-1, 0, 0.5], now = [0.3, -0.2, 0.1];
        var process = new FieldProcess(BiologyTable.Weight, means, phi, Sd: 0.6, ahead);
        Matrix<double> q = PlainBiology.Precision(ages, 1 + ahead, phi),
        later = q.SubMatrix(ages, ages * ahead, ages, ages * ahead).Inverse();
        Vector<double> expected = -later * q.SubMatrix(ages, ages * ahead, 0, ages) * Vector<double>.Build.Dense(now);
        var random = new RandomStream(1, "field", 0);

        double[][] draws = [.. Enumerable.Range(0, 20_000).Select(_ => Next(random))];

        Expect.Close(expected.Take(ages), Next(RandomStream.Median), 1e-10);
        foreach ((int a, int b) in new[] { (0, 0), (1, 1), (2, 2), (0, 1), (1, 2) })
        {
            Expect.Close(0.36 * later[a, b], draws.Select(x => x[a]).Covariance(draws.Select(x => x[b])), 0.04, absolute: 1e-3);
        }

        double[] Next(RandomStream from) =>
            [.. process.Next([.. now.Zip(means, (x, mean) => Math.Exp(x + mean))], from).Zip(means, (w, mean) => Math.Log(w) - mean)];
    }

    [Fact]
    public void Simulated_tables_have_the_errors_that_their_density_gives_them()
    {
        AgeYearTable truth = AgeYearTable.From(1, 20_000, (_, _) => 0.3);

        double[] weights = Draw(BiologyTable.Weight, 0.2), maturity = Draw(BiologyTable.Maturity, 50);

        Expect.Close([Math.Log(0.3), 0.2], [weights.Average(Math.Log), weights.Select(w => Math.Log(w)).StandardDeviation()], 0.02);
        Expect.Close([0.3, 0.3 * 0.7 / 51], [maturity.Mean(), maturity.Variance()], 0.03);

        double[] Draw(BiologyTable table, double error) =>
            BiologyTerm.Draw(new FieldStructure(table, false, [0], [0], 10), truth, _ => error, new RandomStream(1, "table", 0)).Values;
    }
}
