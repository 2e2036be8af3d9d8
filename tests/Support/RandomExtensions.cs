using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Tests.Support;

/// <summary>
/// Lays a random choice of fleets, known errors, tags, curves and processes over a design that has <see cref="RandomKeys"/>.
/// </summary>
internal sealed class RandomExtensions(Stock design, Random random)
{
    private readonly Interval ages = design.Ages, years = design.Years;

    /// <param name="withKinks">Whether a hockey stick may be drawn.</param>
    public (Stock, SamSettings) AddTo(SamSettings settings, bool withBiology, bool withKinks)
    {
        while (true)
        {
            (Stock stock, SamSettings sam) = WithFleets(WithProcesses(settings, withKinks));
            stock = WithIndices(stock) with { Tags = Coin() ? null : Tags() };
            sam = sam with { ExtraSds = Coin() ? [] : [Extra(stock.FleetCount - 1, new(1, ages.Count - 1)), Extra(null, new(0, 0))] };
            if (withBiology) (stock, sam) = WithBiology(stock, sam);
            if (SamCheck.Obstacle(sam, stock) is null) return (stock, sam);
        }

        ExtraSd Extra(int? fleet, Interval rows) => new([new(fleet, rows, new(years.First + 1, years.Last - 1))]);
    }

    private bool Coin(int sides = 2) => random.Next(sides) == 0;

    private AgeYearTable Table() => Coin() ? null : AgeYearTable.From(ages.Count, years.Count, (_, _) => 0.1 + 0.9 * random.NextDouble());

    private ErrorForm Form() => new(IsUnstructured: Coin(3), IsLogisticNormal: Coin(4), HeavyShare: Coin(4) ? 0.15 : 0);

    /// <summary>For each of some series. The correlations are those of an AR(1), so they make a matrix.</summary>
    private KnownErrors[] Known(int count)
    {
        (bool areVariances, bool correlate) = (Coin(), Coin());
        double[] rho = ByYear(-0.5, 0.7);
        return Coin() ? null : [.. Enumerable.Range(0, count).Select(i => new KnownErrors(
            areVariances ? ByYear(0.02, 0.1) : ByYear(0.5, 2),
            areVariances,
            correlate ? [.. Enumerable.Range(0, i).Select(j => Array.ConvertAll(rho, r => Math.Pow(r, i - j)))] : null))];

        double[] ByYear(double low, double high) =>
            [.. years.Values().Select(_ => Coin(3) ? double.NaN : low + (high - low) * random.NextDouble())];
    }

    private SamSettings WithProcesses(SamSettings settings, bool withKinks)
    {
        CurveShape[] curves = [.. CurveShape.All.Where(curve => withKinks || curve != CurveShape.HockeyStick)];
        RecruitmentLevel level = settings.Recruitment is null ? (RecruitmentLevel)random.Next(3) : default;
        return settings with
        {
            Recruitment = settings.Recruitment is null ? null : curves[random.Next(curves.Length)],
            Level = level,
            RecruitmentPeriods = level == RecruitmentLevel.Constant && Coin() ? [years.First + 3] : [],
            RecruitmentCentre = (ProcessCentre)random.Next(3),
            SurvivalCentre = (ProcessCentre)random.Next(3),
            InitialStates = Coin(3),
            FCorrelation = Coin(3) ? FCorrelation.Separable : settings.FCorrelation,
            HeavyF = Coin(3) ? 0.1 : 0,
            HeavyN = Coin(3) ? [.. ages.Values().Select(_ => 0.1 * random.Next(3))] : [],
        };
    }

    /// <summary>The second fleet may be idle at first, and the catch of the third year may be known only as a sum.</summary>
    private (Stock, SamSettings) WithFleets(SamSettings settings)
    {
        int count = random.Next(1, 4);
        (bool hasSum, bool isIdle, bool hasLandings) = (count > 1 && Coin(), Coin(), Coin());
        FleetSettings[] own = [Erring(settings.Fleet(0)), .. Enumerable.Range(1, count - 1).Select(_ => Erring(Another()))];
        Fleet[] fleets = [.. own.Select((fleet, f) => design.Fleets[0] with
        {
            Reported = Catches((a, y) => fleet.FStates[a] < 0 || (hasSum && y == 2) ? double.NaN : f == 1 && isIdle && y < 2 ? 0 : 1),
            ZerosAreIdle = f == 1 && isIdle,
            Weight = count > 1 ? Table() : null,
            FBeforeSpawning = count > 1 ? Table() : null,
            LandedShare = hasLandings ? Table() : null,
            LandedWeight = hasLandings ? Table() : null,
            Known = Known(ages.Count),
        })];
        Fleet sum = new(Catches((a, y) => y == 2 || (y == 3 && a > 0) ? 1 : double.NaN)) { SumOf = [.. Enumerable.Range(0, count)] };
        return (design with { Fleets = hasSum ? [.. fleets, sum] : fleets }, settings.WithFleets(own));

        AgeYearTable Catches(Func<int, int, double> value) => AgeYearTable.From(
            ages.Count, years.Count, (a, y) => years.First + y > design.LastCatchYear || (y > 3 && Coin(25)) ? double.NaN : value(a, y));

        FleetSettings Another() =>
            new(
                [.. Enumerable.Range(-random.Next(2), ages.Count).Select(s => Math.Min(s, 2))],
                (FCorrelation)random.Next(3),
                [ages],
                [ages])
            {
                CorrelatedCatchAges = Coin() ? ages with { First = ages.First + 1 } : null,
            };

        FleetSettings Erring(FleetSettings fleet) => Form() is var form && form.IsUnstructured
            ? fleet with { CatchForm = form, CorrelatedCatchAges = null }
            : fleet with { CatchForm = form };
    }

    private Stock WithIndices(Stock stock)
    {
        int first = stock.Surveys()[^1].First, group = stock.Indices.Max(index => index.SdGroup) + 1;
        (ErrorForm form, KnownErrors[] known) = (Form(), Known(stock.Indices.Length - first));
        IndexMeasure measures = IndexMeasure.Catch + random.Next(5);
        double[] values = [.. years.Values().Select((year, y) => year > stock.LastCatchYear || (y > 0 && Coin(5)) ? double.NaN : 1)];
        var ofFishery = new AbundanceIndex(measures, ages, values, Power: 1, group);
        return stock with
        {
            Indices =
            [
                .. stock.Indices[..first].Select(index => index.Measures == IndexMeasure.Vulnerable && stock.FleetCount > 1
                    ? index with { Fleet = 0, CatchShare = null }
                    : index with { Known = Known(1)?[0] }),
                .. stock.Indices[first..].Select((index, i) =>
                    index with { Form = form, Known = known?[i], IsCorrelated = index.IsCorrelated && !form.IsUnstructured }),
                ofFishery.IsTotal ? ofFishery with { SdGroup = 0 } : ofFishery,
            ],
        };
    }

    /// <summary>A few tags are found of each release, in a stock whose recruits are about one unit.</summary>
    private Tagging Tags() => new(
        [
            .. from year in years.Values().Skip(1).Take(8)
               from i in Enumerable.Range(0, 4)
               select new Recapture(year, year + i % 2, year - ages.First - random.Next(ages.Count + 1), 40, 50, Found: 0, Kind: i / 2),
        ],
        Kinds: 2,
        FishInUnit: 1000);

    private (Stock, SamSettings) WithBiology(Stock stock, SamSettings sam)
    {
        Interval[] each = [.. ages.Values().Select(age => new Interval(age, age))];
        BiologyModel[] models =
            [.. Enum.GetValues<BiologyTable>().Where(_ => Coin())
                .Select(table => new BiologyModel(table, Coin(), each, Coin() ? [ages] : each))];
        return (
            stock with { BiologyGaps = [.. models.Select(model => new BiologyGap(model.Table, 1, years.First + 2))] },
            sam with { Biology = models });
    }
}
