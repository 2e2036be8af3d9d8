using System.Text;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.ExampleStock;

/// <summary>
/// The example's stock. Its parameters are those of Table 2 of the NPFC's 2024 chub mackerel assessment report (scenario S28), in
/// millions, grams and tonnes. Its weights, maturity, catch shares and first year are invented, in the general shape of the real ones.
/// </summary>
internal static class ExampleTables
{
    private static readonly Interval Ages = new(0, 6), Years = new(1970, 2023);
    private static readonly string[] IndexNames = ["summer-age0", "autumn-age0", "autumn-age1", "egg", "dip-net", "purse-seine"];
    private static readonly double[] FirstNumbers = [19000, 6000, 2200, 800, 260, 80, 40], FirstF = [0.05, 0.2, 0.45, 0.6, 0.65, 0.7];
    private static readonly double[] NaturalMortality = [0.80, 0.60, 0.51, 0.46, 0.43, 0.41, 0.40];
    private static readonly double[] EarlyWeight = [85, 210, 320, 430, 540, 660, 820];
    private static readonly double[] EarlyMaturity = [0, 0, 0.4, 0.9, 1, 1, 1], LateMaturity = [0, 0, 0.1, 0.4, 1, 1, 1];
    private static readonly double[] FleetShare = [0.15, 0.35, 0.45, 0.25, 0.15, 0.08, 0.05];

    private static readonly Dictionary<ParameterKind, double[]> Published = new()
    {
        // The report gives q for biomass, and β, per thousand tonnes.
        [ParameterKind.Q] = [4.36e-7, 1.79e-7, 4.12e-5, 0.7926e-3, 0.0818e-3, 0.0078e-3],
        [ParameterKind.Power] = [2.2251, 2.4281, 1.7182, 1, 1, 1],
        [ParameterKind.FSd] = [0.4101, 0.2894],
        [ParameterKind.NSd] = [0.7993, 0.3475, 0.2698, 0.2814],
        [ParameterKind.CatchSd] = [0.6624, 0.2695, 0.4067, 0.8842],
        [ParameterKind.IndexSd] = [0.7603, 0.5595, 0.7166, 0.3455, 0.5721, 0.5987],
        [ParameterKind.Alpha] = [0.0128],
        [ParameterKind.Beta] = [Math.Exp(-8.66) / 1000],
        [ParameterKind.FCorrelation] = [0.9747],
    };

    public static SamSettings Model { get; } = new(
        CurveShape.BevertonHolt,
        RecruitmentAutocorrelation: false,
        FCorrelation.Ar1,
        FBreakYears: [],
        FSd: [new(0, 1), new(2, 6)],
        NSd: [new(0, 0), new(1, 1), new(2, 4), new(5, 6)],
        CatchSd: [new(0, 1), new(2, 3), new(4, 5), new(6, 6)],
        Fixed: []);

    public static double Truth(Parameter parameter) => Published[parameter.Kind][parameter.Position];

    /// <summary>
    /// The first replicate that stays within the bounds of <see cref="IsPlausible"/>. Left to a random walk in F for 54 years, most
    /// either collapse or go almost unfished.
    /// </summary>
    public static SimulatedStock Simulate()
    {
        Stock design = Design();
        return Enumerable.Range(0, int.MaxValue)
            .Select(
                replicate =>
                    new SamSimulator(design, Model, Truth).Simulate(FirstNumbers, FirstF, new RandomStream(2024, "example", replicate)))
            .First(IsPlausible);
    }

    /// <summary>Each file's name and text. Catch and biology end in 2022; five of the indices go on to 2023.</summary>
    public static Dictionary<string, string> Files()
    {
        SimulatedStock simulated = Simulate();
        Stock stock = simulated.Stock;
        AgeYearTable[] members = ByMember(stock.Catch);
        return new()
        {
            ["catch.csv"] = ByAge(stock.Catch),
            ["weight.csv"] = ByAge(stock.Weight),
            ["maturity.csv"] = ByAge(stock.Maturity),
            ["../operating-models/weight-highest.csv"] = ByAge(Lately(stock.Weight, weight => 1.2 * weight)),
            ["../operating-models/weight-lowest.csv"] = ByAge(Lately(stock.Weight, weight => 0.85 * weight)),
            ["../operating-models/maturity-highest.csv"] = ByAge(Lately(stock.Maturity, Math.Sqrt)),
            ["../operating-models/maturity-lowest.csv"] = ByAge(Lately(stock.Maturity, share => share * share)),
            ["../members/china.csv"] = ByAge(members[0]),
            ["../members/japan.csv"] = ByAge(members[1]),
            ["../members/russia.csv"] = ByAge(members[2]),
            ["purse-seine-share.csv"] = ByAge(stock.Indices[^1].CatchShare!, first: 2014),
            ["indices.csv"] =
                Table("simulated index", new(2002, 2023), IndexNames.Zip(stock.Indices, (name, index) => (name, index.Values))),
            ["truth.csv"] = Table(
                "simulated truth",
                Years,
                [("ssb", Ssb(simulated)), ("recruitment", simulated.Numbers.AtAge(0)), ("mean_f", MeanF(simulated))]),
        };

        // The fleets' samples disagree from 2014, when the second fleet begins.
        static AgeYearTable Lately(AgeYearTable table, Func<double, double> change) =>
            AgeYearTable.From(
                table.Ages, table.Years, (age, year) => Years.First + year >= 2014 ? change(table[age, year]) : table[age, year]);

        static string ByAge(AgeYearTable table, int first = 1970) =>
            Table("simulated age", new(first, 2022), Ages.Values().Select(age => ($"{age}", table.AtAge(age))));
    }

    /// <summary>
    /// China's purse seiners join in 2014 and Russia's trawlers, whose share grows, in 2016. The shares are sampled with error, and the
    /// three
    /// catches add up to the total.
    /// </summary>
    private static AgeYearTable[] ByMember(AgeYearTable total)
    {
        var random = new RandomStream(2024, "members", 0);
        Func<int, int, double>[] shares = [China, (age, year) => 1 - China(age, year) - Russia(age, year), Russia];
        AgeYearTable[] sampled =
        [
            .. shares.Select(share => AgeYearTable.From(
                Ages.Count, Years.Count, (age, year) => share(age, Years.First + year) * Math.Exp(0.25 * random.NextNormal()))),
        ];
        AgeYearTable perShare = total.Zip(AgeYearTable.Sum(sampled), (caught, sum) => caught / sum);
        return [.. sampled.Select(own => own.Zip(perShare, (share, caught) => share * caught))];

        static double China(int age, int year) => year < 2014 ? 0 : FleetShare[age];

        static double Russia(int age, int year) => Math.Clamp((year - 2015) / 4.0, 0, 1) * (0.03 + 0.04 * Math.Min(age, 4));
    }

    private static Stock Design()
    {
        // Fish grow and mature more slowly from 2013, over five years.
        static double Late(int year) => Math.Clamp((Years.First + year - 2012) / 5.0, 0, 1);

        return new Stock(
            Ages,
            Years,
            [new Fleet(Each((_, year) => year < Years.Count - 1 ? 1 : double.NaN))],
            Weight: Each((age, year) => EarlyWeight[age] * (1 - 0.25 * Late(year))),
            Maturity: Each((age, year) => EarlyMaturity[age] + (LateMaturity[age] - EarlyMaturity[age]) * Late(year)),
            NaturalMortality: Each((age, _) => NaturalMortality[age]),
            [
                Index(0, IndexMeasure.Numbers, new(0, 0), new(2002, 2023)),
                Index(1, IndexMeasure.Numbers, new(0, 0), new(2005, 2023)),
                Index(2, IndexMeasure.Numbers, new(1, 1), new(2005, 2023)),
                Index(3, IndexMeasure.Ssb, Ages, new(2005, 2023)),
                Index(4, IndexMeasure.Ssb, Ages, new(2003, 2023)),
                Index(5, IndexMeasure.Vulnerable, Ages, new(2014, 2022)) with { CatchShare = Each((age, _) => FleetShare[age]) },
            ]);

        static AgeYearTable Each(Func<int, int, double> valueAt) => AgeYearTable.From(Ages.Count, Years.Count, valueAt);

        static AbundanceIndex Index(int k, IndexMeasure measures, Interval ages, Interval observed) =>
            new(measures, ages, [.. Years.Values().Select(year => observed.Contains(year) ? 1 : double.NaN)], Power: null, SdGroup: k);
    }

    private static bool IsPlausible(SimulatedStock simulated) =>
        MeanF(simulated).All(f => f is > 0.15 and < 1.3) && Ssb(simulated).All(ssb => ssb is > 40_000 and < 2_500_000)
            && Ssb(simulated)[^2] > 250_000;

    private static double[] MeanF(SimulatedStock simulated) =>
        [.. Enumerable.Range(0, Years.Count).Select(year => simulated.F.InYear(year).Average())];

    private static double[] Ssb(SimulatedStock s) =>
        [.. Enumerable.Range(0, Years.Count).Select(year => s.Stock.Abundance(s.Stock.Indices[3], year, s.Numbers, s.F))];

    private static string Table(string corner, Interval years, IEnumerable<(string Label, double[] Values)> rows)
    {
        var text = new StringBuilder($"{corner},{string.Join(',', years.Values())}\n");
        foreach ((string label, double[] values) in rows)
        {
            IEnumerable<string> cells =
                years.Values().Select(year => values[year - Years.First]).Select(x => double.IsNaN(x) ? "" : $"{Rounded(x)}");
            text.AppendJoin(',', cells.Prepend(label)).Append('\n');
        }

        return text.ToString();

        static double Rounded(double x) => double.Parse($"{x:g4}", provider: null);
    }
}
