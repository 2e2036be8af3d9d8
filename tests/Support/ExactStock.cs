using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Tests.Support;

/// <summary>A stock run forward without process or catch error, as a VPA assumes, with an index of every kind and of every age.</summary>
internal static class ExactStock
{
    public const int Years = 25;

    /// <param name="noise">Each index value's factor; 1 unless given.</param>
    /// <param name="change">Alters F at an age and year.</param>
    public static SimulatedStock Make(
        int seed, CatchEquation equation, Func<double> noise = null, bool lastHasCatch = true, Func<int, int, double, double> change = null)
    {
        var random = new Random(seed);
        (int ages, int first, double unit, double m0) =
            (random.Next(3, 8), random.Next(3), Math.Pow(10, random.Next(-2, 8)), Between(0.1, 1.2));
        AgeYearTable m = Table((a, _) => m0 / (1 + Math.Min(a, ages - 2)) + 0.1);
        AgeYearTable drawn = Table((a, _) => Between(0.1, 0.3) * (1 + Math.Min(a, 2)));
        AgeYearTable f = Table((a, y) => FAt(Math.Min(a, ages - 2), lastHasCatch ? y : Math.Min(y, Years - 2)));
        var n = new double[ages, Years];
        for (int a = 0; a < ages; a++) n[a, 0] = unit * Math.Exp(-0.6 * a);
        for (int y = 1; y < Years; y++)
        {
            n[0, y] = unit * Math.Exp(Between(-1, 1));
            for (int a = 0; a < ages; a++) n[Math.Min(a + 1, ages - 1), y] += n[a, y - 1] * Math.Exp(-f[a, y - 1] - m[a, y - 1]);
        }

        AgeYearTable numbers = Table((a, y) => n[a, y]);
        var all = new Interval(first, first + ages - 1);
        var stock = new Stock(
            all,
            new(2001, 2000 + Years),
            [new Fleet(
                Table((a, y) => f[a, y] == 0 || (y == Years - 1 && !lastHasCatch) ? double.NaN : n[a, y] * ShareCaught(f[a, y], m[a, y])))],
            Table((a, _) => 1 + a),
            Table((a, _) => Math.Min(1, a / 2.0)),
            m,
            []);
        AbundanceIndex[] indices =
        [
            .. all.Values().SkipLast(1).Select(age => Index(IndexMeasure.Numbers, new(age, age), age == first ? 1.4 : 1, 0)),
            Index(IndexMeasure.Ssb, all, 1, 1), Index(IndexMeasure.Biomass, all, 0.7, 1), Index(IndexMeasure.Vulnerable, all, 1, 2),
        ];
        return new SimulatedStock(stock with { Indices = indices }, numbers, f);

        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double FAt(int a, int y) => change?.Invoke(a, y, drawn[a, y]) ?? drawn[a, y];
        AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(ages, Years, valueAt);

        double ShareCaught(double fishing, double natural) => equation == CatchEquation.Pope
            ? Math.Exp(-natural / 2) - Math.Exp(-natural / 2 - fishing)
            : fishing / (fishing + natural) * (1 - Math.Exp(-fishing - natural));

        AbundanceIndex Index(IndexMeasure measures, Interval measured, double power, int group)
        {
            var index = new AbundanceIndex(measures, measured, [], power == 1 ? 1 : null, group);
            return index with
            {
                Values =
                [
                    .. Enumerable.Range(0, Years).Select(
                        y => 0.01 * Math.Pow(stock.Abundance(index, y, numbers, f), power) * (noise?.Invoke() ?? 1)),
                ],
            };
        }
    }
}
