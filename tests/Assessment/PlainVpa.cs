using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;

namespace ChubMackerel.Tests.Assessment;

/// <summary>The VPA stated a second time, from docs/vpa.md, in scalar loops and by bisection. Tables are by year and then age.</summary>
internal sealed class PlainVpa(Stock stock, VpaSettings vpa)
{
    private readonly int last = stock.Years.Count - 1;

    /// <summary>Each year has the ages whose catch is not blank.</summary>
    private readonly double[][] c = [.. stock.Years.Values().Select((_, y) => stock.Catch.InYear(y).Where(double.IsFinite).ToArray())];

    private bool IsPope => vpa.CatchEquation == CatchEquation.Pope;

    public double[] TerminalF(double[] p)
    {
        if (vpa.Rule == TerminalRule.AllAges) return [.. p, vpa.Alpha * p[^1]];
        if (vpa.Rule == TerminalRule.GivenSelectivity) return [.. vpa.Selectivity.Select(s => s * p[0])];
        double[] f = [.. c[last].Select(_ => p[0])], before;
        int rounds = 0;
        do
        {
            double[][] all = Back(before = f, from: last - vpa.YearsBack.Max()).F;
            double[][] years = [.. vpa.YearsBack.Select(back => all[last - back])];
            bool scalesEach = vpa.Rule == TerminalRule.SelectivityUpdate && vpa.Average == SelectivityAverage.MeanOfRatios;
            double[] v = [.. f.Select((_, a) => years.Average(year => year[a] / (scalesEach ? Divisor(year) : 1)))];
            f = vpa.Rule == TerminalRule.MeanF ? [.. v[..^1], p[0]] : [.. v.Select(x => p[0] * x / Divisor(v))];
        }
        while (++rounds < 5000 && f.Zip(before, (x, y) => Math.Abs(x - y)).Max() > 1e-13);
        return f;
    }

    public (double[][] N, double[][] F) Back(double[] terminal, int from = 0)
    {
        double[][] n = [.. c.Select(year => new double[year.Length])], f = [.. c.Select(year => new double[year.Length])];
        f[last] = terminal;
        n[last] = [.. terminal.Select((rate, a) => FromCatch(a, last, rate))];
        for (int y = last - 1; y >= from; y--)
        {
            int plus = c[y].Length - 1, next = c[y + 1].Length - 1;
            bool isCohort = next > plus && vpa.Rise == PlusGroupRise.Cohort;
            int shared = Math.Min(plus, next) - 1;
            double pool = n[y + 1][(shared + 1)..].Sum(), total = c[y][shared..^1].Sum() + c[y][plus] / vpa.Alpha;
            for (int a = 0; a <= plus; a++)
            {
                double m = stock.NaturalMortality[a, y];
                if (IsPope)
                {
                    double survivors = a < shared || isCohort ? n[y + 1][a + 1] : pool * c[y][a] / (a == plus ? vpa.Alpha : 1) / total;
                    n[y][a] = survivors * Math.Exp(m) + c[y][a] * Math.Exp(m / 2);
                    f[y][a] = a < plus || isCohort ? -Math.Log(1 - c[y][a] * Math.Exp(m / 2) / n[y][a]) : vpa.Alpha * f[y][a - 1];
                    continue;
                }

                f[y][a] = a == plus ? vpa.Alpha * f[y][a - 1] : Root(rate => Math.Exp(-m) * (FromCatch(a, y, rate) * Math.Exp(-rate)
                    + (a == plus - 1 ? FromCatch(plus, y, vpa.Alpha * rate) * Math.Exp(-vpa.Alpha * rate) : 0)) - n[y + 1][a + 1]);
                n[y][a] = FromCatch(a, y, f[y][a]);
            }
        }

        return (n, f);
    }

    /// <summary>For indices with a power of 1 and an SD each.</summary>
    public double Objective(double[] p)
    {
        double[] terminal = TerminalF(p);
        (double[][] n, double[][] f) = Back(terminal);
        double misfit = 0;
        foreach (AbundanceIndex index in stock.Indices)
        {
            double[] logQ = [.. index.Values.Select((value, y) => Math.Log(value / n[y].Select((_, a) => Counted(index, a, y)).Sum()))];
            double squares = logQ.Sum(x => Math.Pow(x - logQ.Average(), 2));
            misfit += vpa.Term == IndexTerm.LeastSquares ? squares
                : logQ.Length / 2.0 * (Math.Log(2 * Math.PI * squares / logQ.Length) + 1);
        }

        double penalty = vpa.Penalty is not { } by ? p.Sum(x => x * x)
            : (by.Eta ?? 0) * by.EtaAges.Sum(a => terminal[a] * terminal[a])
                + (1 - (by.Eta ?? 0)) * (by.OtherAges ?? Enumerable.Range(0, terminal.Length - 1).Except(by.EtaAges))
                    .Sum(a => terminal[a] * terminal[a]);
        return (1 - vpa.Lambda.Value) * misfit + vpa.Lambda.Value * penalty;

        double Counted(AbundanceIndex index, int a, int y) => !index.Ages.Contains(a) ? 0
            : n[y][a] * Math.Exp(-index.Timing * (f[y][a] + stock.NaturalMortality[a, y])) * index.Measures switch
            {
                IndexMeasure.Numbers => 1,
                IndexMeasure.Biomass => stock.Weight[a, y],
                IndexMeasure.Ssb => stock.Weight[a, y] * stock.Maturity[a, y],
                _ => stock.Weight[a, y] * f[y][a] / f[y].Max(),
            };
    }

    /// <summary>Of a function that falls.</summary>
    private static double Root(Func<double, double> of)
    {
        (double low, double high) = (1e-9, 30);
        for (int i = 0; i < 58; i++) (low, high) = Math.Sqrt(low * high) is var middle && of(middle) > 0 ? (middle, high) : (low, middle);
        return low;
    }

    private double Divisor(double[] f) =>
        vpa.Scale == SelectivityScale.Largest ? f.Max() : vpa.Scale == SelectivityScale.Sum ? f.Sum() : f[^1];

    private double FromCatch(int a, int y, double f) => stock.NaturalMortality[a, y] is var m && IsPope
        ? c[y][a] * Math.Exp(m / 2) / (1 - Math.Exp(-f))
        : c[y][a] * (f + m) / (f * (1 - Math.Exp(-f - m)));
}
