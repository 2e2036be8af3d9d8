using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Tests.Support;

/// <summary>Stocks that are ready to project, from year 1.</summary>
internal static class Outlooks
{
    /// <summary>
    /// A seed picks the ages, lag, curve, catch equation and units, and whether recruits are mature. It can replace itself.
    /// </summary>
    public static Outlook Make(int seed, double recruitmentSd = 0, double survivalSd = 0)
    {
        var random = new Random(seed);
        (int ages, int lag, double unit) = (random.Next(3, 10), random.Next(3), Math.Pow(10, random.Next(-2, 8)));
        double firstMaturity = random.Next(3) == 0 ? 0.05 : 0;
        LifeTable life = LifeTable.Annual(
            ByAge(_ => Between(0.2, 0.6)),
            ByAge(a => Between(0.2, 0.4) * Math.Min(1, (a + 0.2) / 3)),
            ByAge(a => Math.Pow(1 + a, 1.3)),
            ByAge(a => Math.Min(1, firstMaturity + a / 2.5)),
            (CatchEquation)random.Next(2));
        double[] survivors = ByAge(a => a == 0 ? 0 : unit * Math.Exp(-0.5 * a));
        double ssb = survivors.Zip(life.Fecundity, (n, fecundity) => n * fecundity).Sum();
        var shape = CurveShape.Usual[random.Next(1, 3)];
        return new Outlook(
            life,
            new RecruitmentCurve(shape, Between(2.5, 4) * unit / ssb, 1 / ssb),
            survivors,
            new ProcessErrors(recruitmentSd, 0, 0, ByAge(a => a == 0 ? 0 : survivalSd)),
            new Dictionary<string, double> { [Amount.LatestSsb] = ssb, [Amount.LatestCatch] = 0.1 * ssb })
        {
            PastSsb = [.. Enumerable.Repeat(ssb, lag)],
        };

        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double[] ByAge(Func<int, double> valueAt) => [.. Enumerable.Range(0, ages).Select(valueAt)];
    }

    /// <param name="replicates">0 for the path without random error.</param>
    public static PolicyTally Project(
        this Outlook outlook, Policy policy, int years, int replicates = 0, Detail detail = Detail.Quantiles, params double[] levels)
    {
        var unit = new ProjectionUnit(
            new GivenOrigin([outlook]), replicates > 0 ? 1 : null, 1, new(1, years), [policy],
            [.. levels.Select(level => new Amount(level))], new(0, Math.Max(1, replicates) - 1), detail);
        return ((ProjectionOutcome)unit.Run(CancellationToken.None)).Policies[0];
    }

    public static double[] Quantile(this PolicyTally tally, Projected quantity, int which) =>
        [.. tally.Spreads[(int)quantity].Select(spread => spread.Quantile(which))];
}
