using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Tests.Support;

/// <summary>
/// A stock of the SAM in plain loops, with its own random numbers. Its weights have year effects, cohort effects and noise, and its age
/// at maturity wanders: neither is the process that the product fits. After the data, it is fished for a catch that the data set.
/// </summary>
internal sealed class DriftingStock
{
    public const int YearsAhead = 5;

    private const int Ages = 6, Years = 40, All = Years + YearsAhead;
    private const double M = 0.3;

    private readonly Random random;
    private readonly double[,] n = new double[Ages, All], f = new double[Ages, All], weight = new double[Ages, All];
    private readonly double[,] maturity = new double[Ages, All];

    public DriftingStock(int seed)
    {
        random = new Random(seed);
        DrawBiology();
        double[] logF = [Math.Log(0.05), Math.Log(0.15), Math.Log(0.25), Math.Log(0.3), Math.Log(0.3)];
        double deviation = 0;
        for (int a = 0; a < Ages; a++) n[a, 0] = 700 * Math.Exp(-0.5 * a + Error(0.3));
        for (int y = 0; y < All; y++)
        {
            double step = Error(1);
            for (int s = 0; s < logF.Length; s++) logF[s] += 0.1 * (step = 0.8 * step + Error(0.6));
            for (int a = 0; a < Ages; a++) f[a, y] = Math.Exp(logF[Math.Min(a, Ages - 2)]);
            if (y == Years) Scenario = Observed(seed);
            if (y > 0) Survive(y, deviation = 0.3 * deviation + Error(0.45));
            if (y >= Years) Take(Scenario.Advice.Projection.Policies[0].Steps[0].Amount.Times, y);
        }
    }

    public Scenario Scenario { get; }

    public double TrueSsb(int yearsAhead) => Ssb(Years - 1 + yearsAhead);

    private double Error(double sd) => Normal.Sample(random, 0, sd);

    private double Ssb(int y) => Math.Max(1e-4, Enumerable.Range(0, Ages).Sum(a => n[a, y] * weight[a, y] * maturity[a, y]));

    private double Caught(int a, int y, double times = 1) =>
        n[a, y] * times * f[a, y] / (times * f[a, y] + M) * (1 - Math.Exp(-times * f[a, y] - M));

    private void DrawBiology()
    {
        double[] ofCohort = [.. Enumerable.Range(0, All + Ages).Select(_ => Error(0.08))];
        double ofYear = Error(0.1), delay = Error(0.33);
        for (int y = 0; y < All; y++)
        {
            ofYear = 0.85 * ofYear + Error(0.05);
            delay = 0.8 * delay + Error(0.2);
            for (int a = 0; a < Ages; a++)
            {
                weight[a, y] = Math.Pow(1 - Math.Exp(-0.4 * (a + 1)), 3) * Math.Exp(ofYear + ofCohort[y - a + Ages] + Error(0.03));
                maturity[a, y] = a == 0 ? 0 : 1 / (1 + Math.Exp(-2 * (a - 2 - delay)));
            }
        }
    }

    private void Survive(int y, double deviation)
    {
        for (int a = 0; a < Ages; a++) n[Math.Min(a + 1, Ages - 1), y] += n[a, y - 1] * Math.Exp(-f[a, y - 1] - M);
        for (int a = 1; a < Ages; a++) n[a, y] *= Math.Exp(Error(0.1));
        n[0, y] = 6 * Ssb(y) / (1 + Ssb(y) / 170) * Math.Exp(deviation);
    }

    /// <summary>The fleet follows the projection's rule: it takes 99% of a stock that cannot give the catch.</summary>
    private void Take(double wanted, int y)
    {
        double everything = Enumerable.Range(0, Ages).Sum(a => n[a, y] * weight[a, y]);
        if (wanted > everything) wanted = 0.99 * everything;
        double low = 0, high = Math.Exp(10) / Enumerable.Range(0, Ages).Max(a => f[a, y]);
        for (int i = 0; i < 50; i++)
        {
            double times = (low + high) / 2;
            if (Enumerable.Range(0, Ages).Sum(a => Caught(a, y, times) * weight[a, y]) < wanted) low = times;
            else high = times;
        }

        for (int a = 0; a < Ages; a++) f[a, y] *= low;
    }

    private Scenario Observed(int seed)
    {
        Interval ages = new(0, Ages - 1), years = new(1981, 1980 + Years), recent = new(years.Last - 2, years.Last);
        var stock = new Stock(
            ages,
            years,
            [new Fleet(Table((a, y) => Caught(a, y) * Math.Exp(Error(0.2))))],
            Table((a, y) => weight[a, y]),
            Table((a, y) => maturity[a, y]),
            Table((_, _) => M),
            [Index(IndexMeasure.Numbers, new(0, 0), y => n[0, y], group: 0), Index(IndexMeasure.Ssb, ages, Ssb, group: 1)]);
        double quota = 0.8 * recent.Values().Average(year => Enumerable.Range(0, Ages).Sum(a => InWeight(a, year - years.First)));
        var projection = new ProjectionSettings(
            years.Last + 1,
            years.Last + YearsAhead,
            Replicates: 200,
            new FutureSettings().MadeFull(stock),
            [Policy.ConstantCatch(years.Last + 1, quota)],
            PolicyNames: ["quota"],
            [new Amount(1, Amount.LatestSsb)],
            LevelNames: [Amount.LatestSsb],
            LargestCatch: null);
        var reference = new ReferenceSettings(
            new(recent, recent), BiasCorrected: false, CatchEquation.Baranov, SprTargets: [], CurveChoice.Model,
            CurveAutocorrelation: false, years, []);
        SamSettings model = SamSettings.Defaults(ages) with { Recruitment = CurveShape.BevertonHolt };
        return new Scenario("drifting", "", seed, stock, model, ["young", "egg"], ["young", "egg"], Units: null, Notices: [])
        {
            Advice = new AdviceSettings(reference, WindowNames: []) { Projection = projection },
        };

        double InWeight(int a, int y) => stock.Catch[a, y] * weight[a, y];

        static AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(Ages, Years, valueAt);

        AbundanceIndex Index(IndexMeasure measure, Interval of, Func<int, double> valueIn, int group) =>
            new(measure, of, [.. Enumerable.Range(0, Years).Select(y => valueIn(y) * Math.Exp(Error(0.25)))], Power: 1, group);
    }
}
