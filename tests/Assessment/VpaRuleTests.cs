using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Every rule for terminal F, with each catch equation, alpha and each change of plus group, on random stocks.</summary>
public class VpaRuleTests
{
    private const int Years = 16;

    [Fact]
    public void Numbers_and_F_are_those_of_the_plain_statement() => Expect.ForAll(Gen.Int[0, 100_000], 160, seed =>
    {
        (Stock stock, VpaSettings vpa, double[] p) = Draw(seed, (TerminalRule)(seed % 4));
        var plain = new PlainVpa(stock, vpa);

        Estimates found = vpa.At(stock, [.. vpa.Parameters(stock).Zip(p, (parameter, value) => new ParameterValue(parameter, value))]);

        (double[][] n, double[][] f) = plain.Back(plain.TerminalF(p));
        for (int y = 0; y < Years; y++)
        {
            Expect.Close(n[y], found.Numbers.InYear(y).Where(x => x > 0), 1e-9, what: $"N in year {y}");
            Expect.Close(f[y], found.F.InYear(y).Take(f[y].Length), 1e-9, what: $"F in year {y}");
            Expect.Close(f[y].Average(), stock.MeanF(y, found.F), 1e-9);
        }
    });

    [Fact]
    public void The_objective_and_its_gradient_are_those_of_the_plain_statement() => Expect.ForAll(Gen.Int[0, 100_000], 36, seed =>
    {
        (Stock stock, VpaSettings vpa, double[] p) = Draw(seed, Tuned(seed));
        (var plain, var gradient) = (new PlainVpa(stock, vpa), new double[p.Length]);
        using var objective = new VpaObjective(new VpaData(stock, vpa.Lambda.Value), vpa);

        double value = objective.Evaluate([.. p.Select(x => Math.Log(x))], gradient, 0);

        Expect.Close(plain.Objective(p), value, 1e-8, 1e-7);
        Expect.Close(p.Select((_, i) => (At(i, 1e-4) - At(i, -1e-4)) / 2e-4), gradient, 1e-5, 1e-5);

        double At(int i, double step) => plain.Objective([.. p.Select((x, j) => j == i ? x * Math.Exp(step) : x)]);
    });

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void A_fit_of_one_parameter_is_at_the_least_of_the_plain_objective_or_at_its_root()
    {
        int solved = 0;
        Expect.ForAll(Gen.Int[0, 100_000], 30, seed =>
        {
            (Stock stock, VpaSettings vpa, _) = Draw(seed, (TerminalRule)(1 + seed % 3));
            var plain = new PlainVpa(stock, vpa);

            if (vpa.FitTo(stock, CancellationToken.None) is not { Convergence.Converged: true, Parameters: [var p, ..] } fit) return;

            solved++;
            double[] f = plain.TerminalF([p.Estimate]);
            double least = vpa.IsTuned ? plain.Objective([p.Estimate]) : double.NaN;
            if (vpa.IsTuned) Assert.All([0.5, 0.98, 1.02, 2], by => Assert.True(plain.Objective([by * p.Estimate]) > least));
            else Expect.Close(f[^1], vpa.Alpha * f[^2], 1e-10);
            if (vpa.WhyNoErrors is not null)
            {
                Assert.All(fit.Series.SelectMany(s => s.Se).Append(p.Se).Append(fit.Nll), x => Assert.Equal(double.NaN, x));
            }
        });
        Assert.InRange(solved, 24, 30);
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void The_standard_error_under_a_selectivity_update_is_the_spread_of_repeated_sampling()
    {
        var vpa = new VpaSettings(0, CatchEquation.Pope, []) { Rule = TerminalRule.SelectivityUpdate, Scale = SelectivityScale.Sum };
        var random = new Random(1);

        Series[] ssb = [.. Enumerable.Range(0, 120).Select(_ => vpa.FitTo(Noisy(), CancellationToken.None)[SeriesKind.Ssb])];

        Expect.Close(ssb.Select(one => one.Estimate[^1]).StandardDeviation(), ssb.Average(one => one.Se[^1]), 0.2);

        Stock Noisy()
        {
            Stock stock = ExactStock
                .Make(1, CatchEquation.Pope, () => Math.Exp(Normal.Sample(random, 0, 0.15)), change: (a, _, _) => 0.2 + 0.1 * a).Stock;
            return stock with { Indices = stock.Indices[..^1] };
        }
    }

    private static TerminalRule Tuned(int seed) => seed % 3 == 0 ? TerminalRule.AllAges : (TerminalRule)(1 + seed % 3);

    /// <summary>Under Pope's equation, the plus group may rise, fall or do both, before the reference years.</summary>
    private static (Stock Stock, VpaSettings Vpa, double[] P) Draw(int seed, TerminalRule rule)
    {
        var random = new Random(seed);
        (int ages, var equation) = (random.Next(4, 8), (CatchEquation)random.Next(2));
        Interval[] younger = equation == CatchEquation.Baranov ? []
            : Any<Interval[]>([], [new(2001, 2008)], [new(2007, 2016)], [new(2004, 2009)]);
        var stock = new Stock(new(0, ages - 1), new(2001, 2000 + Years), [], null, null, null, [])
        {
            YoungerPlusGroups = [.. younger.Select(years => new YoungerPlusGroup(years, ages - 2))],
        };
        double[] level = [.. Enumerable.Range(0, Years).Select(_ => Between(0.3, 0.8))];
        AgeYearTable m = Table((a, _) => 0.2 + 0.3 / (1 + a));
        AgeYearTable f = Table((a, y) => level[y] * Math.Min(1, 0.3 + 0.25 * a) * Between(0.85, 1.15));
        var n = new double[ages, Years];
        for (int y = 0; y < Years; y++)
        {
            for (int a = 0; a < (y == 0 ? ages : 1); a++) n[a, y] = 1e5 * Math.Exp(Between(-0.5, 0.5) - 0.6 * a);
            for (int a = 0; a < ages && y > 0; a++) n[Math.Min(a + 1, ages - 1), y] += n[a, y - 1] * Math.Exp(-f[a, y - 1] - m[a, y - 1]);
        }

        AgeYearTable caught = Table((a, y) => a > stock.PlusGroupRow(y) ? double.NaN
            : Enumerable.Range(a, a == stock.PlusGroupRow(y) ? ages - a : 1).Sum(b => n[b, y] * equation.ShareCaught(f[b, y], m[b, y])));
        stock = stock with
        {
            Fleets = [new(caught)],
            Weight = Table((a, _) => 1 + a),
            Maturity = Table((a, _) => Math.Min(1, a / 2.0)),
            NaturalMortality = m,
        };
        AbundanceIndex[] indices =
        [
            new(IndexMeasure.Numbers, new(0, 0), [], 1, 0) { Timing = Between(0, 1) },
            new(IndexMeasure.Ssb, stock.Ages, [], 1, 1),
            new(Any(IndexMeasure.Biomass, IndexMeasure.Biomass, IndexMeasure.Vulnerable), stock.Ages, [], 1, 2) { Timing = Any(0, 0.5) },
        ];
        AgeYearTable numbers = Table((a, y) => n[a, y]);
        stock = stock with { Indices = [.. indices.Select(index => index with { Values = Observed(index) })] };
        int plus = stock.LatestPlusGroupRow;
        var vpa = new VpaSettings(Any(0, 0.4), equation, [])
        {
            Rule = rule,
            Alpha = Any(1, 1, Between(0.5, 1.5), Between(0.5, 1.5)),
            YearsBack = Any<int[]>([3, 2, 1], [5, 4, 3, 2, 1], [4, 2, 1]),
            Selectivity = [.. Enumerable.Range(0, plus + 1).Select(a => Math.Min(2, 0.6 + 0.5 * a))],
            Scale = (SelectivityScale)random.Next(3),
            Average = (SelectivityAverage)random.Next(2),
            Term = (IndexTerm)random.Next(2),
            Rise = (PlusGroupRise)random.Next(2),
            Penalty = Any<AgePenalty>(null, new(0.8, [0], null), new(0.3, [0, 1], [plus]), new(null, [], [1, plus])),
        };
        double unit = rule == TerminalRule.SelectivityUpdate && vpa.Scale == SelectivityScale.Sum ? plus : 1;
        return (stock, vpa, [.. Enumerable.Range(0, rule == TerminalRule.AllAges ? plus : 1).Select(_ => unit * Between(0.1, 1.2))]);

        double[] Observed(AbundanceIndex index) => [.. level.Select((_, y) => stock.Abundance(index, y, numbers, f) * Between(0.7, 1.4))];

        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        double Between(double low, double high) => low + (high - low) * random.NextDouble();

        AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(ages, Years, valueAt);
    }
}
