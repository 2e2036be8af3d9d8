using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Support;

internal sealed record RandomStock(SimulatedStock Simulated, SamSettings Settings, Dictionary<Parameter, double> Truth)
{
    public Stock Stock => Simulated.Stock;

    public Fit Fit() => Settings.FitTo(Stock, CancellationToken.None);

    public Scenario AsScenario(string name = "base")
    {
        string[] names = [.. Stock.Indices.Select((_, k) => $"i{k}")];
        return new Scenario(name, name, 1, Stock, Settings, names, names, null, [])
        {
            FleetNames = Stock.Fleets is [_] ? [] : [.. Stock.Fleets.Select((_, f) => $"f{f}")],
        };
    }
}

/// <summary>How many of the SAM's options a random stock is drawn from. Each has those before it.</summary>
public enum Reach
{
    Basic,

    /// <summary>Those of <see cref="RandomKeys"/>.</summary>
    Keyed,

    /// <summary>Those of <see cref="RandomExtensions"/>, but for modelled biology.</summary>
    Extended,
    WithBiology,
}

/// <summary>Stocks simulated from models of every shape: a seed picks ages, lag, curve, correlation, groups, indices and gaps.</summary>
internal static class RandomStocks
{
    /// <param name="vulnerable">Whether the model may have kinks: a vulnerable index, or a hockey stick.</param>
    public static RandomStock Make(int seed, int? years = null, int mostAges = 9, bool vulnerable = true, Reach reach = Reach.Basic)
    {
        var random = new Random(seed);
        int first = random.Next(4), count = random.Next(2, mostAges + 1), length = years ?? random.Next(20, 60);
        var ages = new Interval(first, first + count - 1);
        bool lastHasCatch = random.Next(3) > 0;
        double unit = Math.Pow(10, random.Next(-2, 7));
        var design = new Stock(
            ages,
            new Interval(1980, 1980 + length - 1),
            [new Fleet(
                Table((_, y) => (y == length - 1 && !lastHasCatch) || (y > 1 && y < length - 2 && random.Next(25) == 0) ? double.NaN : 1))],
            Table((a, _) => Math.Pow(1 + a, 1.2) * Between(0.9, 1.1)),
            Table((a, _) => Math.Min(1, 2.0 * a / count + (first > 0 ? 0.05 : 0))),
            Table((a, _) => 0.2 + 0.3 / (1 + a)),
            [.. Enumerable.Range(0, random.Next(1, 5)).Select(Index)]);
        var settings = new SamSettings(
            new CurveShape[] { null, CurveShape.BevertonHolt, CurveShape.Ricker }[random.Next(3)],
            random.Next(3) == 0,
            (FCorrelation)random.Next(3),
            random.Next(4) == 0 ? [1980 + length / 2] : [],
            count > 3 && random.Next(2) == 0 ? Split(first + 1) : [ages],
            Split(first + 1),
            count > 3 && random.Next(2) == 0 ? Split(first + 2) : [ages],
            []);
        if (settings.Recruitment == CurveShape.Ricker && seed % 2 == 0) settings = settings with { Recruitment = CurveShape.Shepherd };
        if (reach >= Reach.Keyed) (design, settings) = RandomKeys.AddTo(design, settings, random);
        if (reach >= Reach.Extended)
        {
            (design, settings) = new RandomExtensions(design, random).AddTo(settings, reach == Reach.WithBiology, withKinks: vulnerable);
            if (design.Tags is { } tags) design = design with { Tags = tags with { FishInUnit = 1000 / unit } };
        }


        double[] numbers = [.. Enumerable.Range(0, count).Select(a => unit * Math.Exp(-0.6 * a) * (a == count - 1 ? 2 : 1))];
        double ssb = numbers.Select((n, a) => n * design.Weight[a, 0] * design.Maturity[a, 0]).Sum();
        Dictionary<Parameter, double> truth = SamStructure.Of(design, settings).Parameters().ToDictionary(p => p, p => p.Kind switch
        {
            ParameterKind.Q when design.Indices[p.Position].IsTotal => 1,
            ParameterKind.Q => Math.Pow(10, Between(-4, 1)),
            ParameterKind.Power => design.Indices[p.Position].Power ?? Between(0.7, 1.5),
            ParameterKind.FSd => Between(0.08, 0.2),
            ParameterKind.NSd => p.Position == 0 ? Between(0.25, 0.5) : Between(0.08, 0.25),
            ParameterKind.Alpha when settings.Recruitment.Role == BetaRole.None =>
                unit / new PlainCurve(settings.Recruitment.Key, 1, double.NaN, Gamma: 0.1).Recruits(ssb),
            ParameterKind.Alpha => unit / ssb * (settings.Recruitment == CurveShape.Ricker ? Math.E : 2),
            ParameterKind.Beta => 1 / ssb,
            ParameterKind.Break => 0.6 * ssb,
            ParameterKind.OfCurve => settings.Recruitment.Role == BetaRole.None ? 0.1 : settings.Recruitment.RisesAsPower ? 1.1 : 1.5,
            ParameterKind.MeanRecruits or ParameterKind.InitialN => unit * Between(0.7, 1.4),
            ParameterKind.MaturityPrecision => 200,
            ParameterKind.BiologyError => 0.05,
            ParameterKind.FCorrelation => Between(0.4, 0.9),
            ParameterKind.RecruitmentAutocorrelation => Between(-0.3, 0.5),
            ParameterKind.SignedFCorrelation => Between(-0.1, 0.8),
            ParameterKind.CatchScale or ParameterKind.CatchGap or ParameterKind.IndexGap => Between(0.5, 2),
            ParameterKind.CatchLinkScale or ParameterKind.IndexLinkScale => Between(0.04, 0.1),
            ParameterKind.CatchLinkPower or ParameterKind.IndexLinkPower => Between(0.9, 1.05),
            _ => Between(0.15, 0.4),
        });
        foreach (Tie tie in settings.Ties) truth[tie.Follower] = truth[tie.Leader];
        double[] f = FirstF(design, settings);

        // A long random walk in F can take a stock below the smallest double.
        SimulatedStock simulated = Enumerable.Range(0, 1000)
            .Select(
                replicate =>
                    new SamSimulator(design, settings, p => truth[p]).Simulate(numbers, f, new RandomStream(seed, "test", replicate)))
            .First(candidate => candidate.F.Values.Max() < 5 && candidate.Numbers.Values.Min() > 1e-20 * unit);
        return new RandomStock(simulated, settings, truth);

        double Between(double low, double high) => low + (high - low) * random.NextDouble();

        AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(count, length, valueAt);

        Interval[] Split(int at) => [new(first, at - 1), new(at, ages.Last)];

        AbundanceIndex Index(int k)
        {
            var measures = (IndexMeasure)random.Next(vulnerable ? 4 : 3);
            int youngest = first + random.Next(count), start = random.Next(length / 2);
            Interval covered = measures == IndexMeasure.Numbers ? new(youngest, Math.Min(ages.Last, youngest + random.Next(2)))
                : random.Next(3) == 0 ? new(youngest, ages.Last) : ages;
            double[] values =
                [.. Enumerable.Range(0, length).Select(y => y == start || (y > start && random.Next(10) > 0) ? 1 : double.NaN)];
            return new AbundanceIndex(measures, covered, values, random.Next(4) == 0 ? null : 1, SdGroup: Math.Min(k, 2))
            {
                Cv = random.Next(4) == 0 ? [.. values.Select(_ => Between(0.05, 0.3))] : null,
                Weight = measures != IndexMeasure.Numbers && random.Next(4) == 0 ? Table((a, _) => (1 + a) * Between(0.9, 1.1)) : null,
                CatchShare = measures == IndexMeasure.Vulnerable && random.Next(2) == 0 ? Table((_, _) => Between(0.1, 0.9)) : null,
            };
        }
    }

    /// <summary>Of each state of each fleet.</summary>
    public static double[] FirstF(Stock design, SamSettings settings) =>
    [
        .. from fleet in settings.Fleets().Index()
           from state in Enumerable.Range(0, fleet.Item.StateOfAge(design.Ages.Count).Max() + 1)
           select 0.4 * Math.Min(1, (state + 1) / 3.0) / design.FleetCount * (design.IdleYears(fleet.Index)[0] ? SamSimulator.Trace : 1),
    ];
}
