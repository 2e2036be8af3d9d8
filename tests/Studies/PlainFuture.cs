using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Studies;

/// <summary>A year of one replicate at some F.</summary>
/// <param name="FleetCatch">The part of the catch to which the multiple applies.</param>
internal sealed record PlainYear(double Multiple, double[] N, double[] F, double Ssb, double Biomass, double Catch, double FleetCatch)
{
    /// <summary>The catch of each of several fleets.</summary>
    public double[] ByFleet { get; init; }

    /// <summary>Whether more was asked for than any F would take.</summary>
    public bool IsShort { get; init; }
}

/// <summary>One replicate, a year at a time: survival and its error, weight and maturity, SSB, recruitment, F, catch.</summary>
internal sealed class PlainFuture
{
    private readonly PlainWorld world;
    private readonly GeneratedStudy study;
    private readonly RandomStream ofRecruits, ofSurvival, ofBiology, ofSelectivity;
    private readonly PlainProcess weight, maturity, selectivity;
    private int? biologyYear, selectivityYear;
    private readonly Func<int, double> shift = _ => 0;
    private readonly Dictionary<int, double> ssb = [];
    private readonly double[] resampled;
    private readonly double rho, innovationSd, correction, floor;
    private readonly Dictionary<BiologyTable, IEnumerator<double[]>> modelled;
    private double[] n;
    private double deviation;
    private double[] block;
    private int drawn;
    private PlainLife life;

    /// <param name="replicate">Null for the path without random error.</param>
    /// <param name="isOfAbc">The ABC's errors are mean-corrected, and it has no others than those that the study asks for.</param>
    public PlainFuture(PlainWorld world, int? replicate, bool isOfAbc = false)
    {
        bool withEnvironment = !world.IsLongRun;
        (this.world, study, Year) = (world, world.Study, world.Latest);
        (ofRecruits, ofSurvival, ofBiology) = (Stream("recruitment"), Stream("survival"), Stream("biology"));
        ofSelectivity = Stream("selectivity");
        bool isBare = isOfAbc && !study.Has("full");
        if (isBare) ofSurvival = null;
        if (world.Process is { } process) (weight, maturity) = (new(process.Weight), new(process.Maturity));
        if (world.Given.Value.Selectivity is { } drift) selectivity = new(drift);
        PlainWorld fit = world.Centre;
        double longRunSd = world.InnovationSd / Math.Sqrt(1 - Math.Pow(world.Autocorrelation, 2));
        Func<int, double> explained = _ => 0;
        if (withEnvironment && study.Has("given-effect"))
        {
            shift = year => study.Number("projection.recruitment.environment.effect").Value * GeneratedData.Temperature(year);
        }
        else if (withEnvironment && study.Has("environment"))
        {
            double[] x = [.. fit.RecruitYears.Select(GeneratedData.Temperature)], y = [.. fit.RecruitYears.Select(fit.Residual)];
            double effect = PlainSummary.Slope(x, y);
            shift = explained = year => effect * (GeneratedData.Temperature(year) - x.Average());
            longRunSd *= Math.Sqrt(1 - effect * effect * PlainSummary.Products(x, x) / PlainSummary.Products(y, y));
        }

        longRunSd = study.Number("projection.recruitment.sd") ?? longRunSd;
        rho = study.Has("backward") ? 0 : study.Number("projection.recruitment.autocorrelation") ?? world.Autocorrelation;
        innovationSd = longRunSd * Math.Sqrt(1 - rho * rho);
        deviation = world.Residual(world.Stock.Years.Last) - explained(world.Stock.Years.Last);
        resampled = study.Has("regime") ? Innovations(study.Years("projection.recruitment.years")) : null;
        if (study.Has("backward")) resampled = Innovations(world.RecruitYears);
        if (replicate is not null && (isOfAbc || study.Has("mean-corrected")))
        {
            double[] all = Innovations(world.HasOwnCurve || study.Has("backward") ? world.RecruitYears : world.CurveYears);
            correction = resampled is null
                ? longRunSd * longRunSd / 2
                : Enumerable.Range(0, 2000).Sum(k => Math.Log(all.Average(e => Math.Exp(Math.Pow(rho, k) * e))));
        }

        floor = Math.Min(1e-4, 1e-6 * world.Ssb(Year));
        life = world.LifeIn(Year);
        modelled = isBare || world.Process is not null || study.Text("projection.biology") is not null
            || world.Given.Value.Biology is not { } given
            ? []
            : given.Modelled.ToDictionary(
                table => table.Process.Table,
                table => table.Path(years: 400, Stream("biology")?.Branch((int)table.Process.Table) ?? RandomStream.Median)
                    .GetEnumerator());
        foreach (int year in world.Past) ssb[year] = world.Ssb(year);
        End(new PlainYear(1, [.. life.M.Select((_, a) => world.N(a, Year))], world.MeanF([Year]), ssb[Year], 0, 0, 0));

        RandomStream Stream(string purpose) =>
            replicate is { } number ? new RandomStream((long)(study.Number("seed") ?? 1), purpose, 0).Branch(number) : null;

        double[] Innovations(int[] years) =>
            [
                .. years.Skip(rho == 0 ? 0 : 1)
                    .Select(y => fit.Residual(y) - explained(y) - (rho == 0 ? 0 : rho * (fit.Residual(y - 1) - explained(y - 1)))),
            ];
    }

    public int Year { get; private set; }

    /// <summary>With this year's selectivity, unless a rule sets another F at age for the year.</summary>
    public double[] CurrentF { get; set; }

    /// <summary>A year with indices only keeps its estimated numbers.</summary>
    private bool IsEstimated => Year <= world.Stock.Years.Last;

    /// <param name="share">Of current F, to which the multiple applies.</param>
    public PlainYear Fish(double multiple, double share = 1)
    {
        double factor = share * multiple + (1 - share);
        PlainYear year = Fish(life, _ => factor, [.. life.Fleets.Select(_ => factor)]);
        return year with { Multiple = multiple, FleetCatch = multiple == 0 ? 0 : year.Catch * share * multiple / factor };
    }

    public PlainYear FishEach(double[] multiples) => Fish(life.Mixed(multiples), a => life.Factor(multiples, a), multiples);

    /// <summary>Each fleet in turn takes its catch, given the others, until none moves. One without a catch keeps current F.</summary>
    public PlainYear TakeEach(double?[] catches, double? highestF = null)
    {
        double[] multiples = [.. catches.Select(weight => weight is null ? 1 : 1e12 * Math.Exp(10) / CurrentF.Max())];
        double everything = FishEach(multiples).ByFleet.Where((_, f) => catches[f] is not null).Sum(), total = catches.Sum().Value;
        double cut = total > everything ? 0.99 * everything / total : 1;
        multiples = [.. catches.Select(_ => 1.0)];
        for (double moved = 1, round = 0; moved > 1e-11 && round < 50_000; round++)
        {
            double[] before = [.. multiples];
            foreach ((int f, double? weight) in catches.Index().Where(one => one.Item is not null))
            {
                double most = (highestF ?? Math.Exp(10)) / CurrentF.Select((rate, a) => rate * life.Fleets[f].Share[a]).Max();
                multiples[f] = Math.Min(most, multiples[f] * cut * weight.Value / (FishEach(multiples).ByFleet[f] + 1e-300));
            }

            moved = before.Zip(multiples, (a, b) => Math.Abs(a - b) / (a + 1e-300)).Max();
        }

        return FishEach(multiples);
    }

    private PlainYear Fish(PlainLife life, Func<int, double> factorAt, double[] multiples)
    {
        double[] numbers = [.. n], f = [.. CurrentF.Select((rate, a) => rate * factorAt(a))];
        int lag = world.Stock.Ages.First;
        double before = double.NaN;
        for (int repeat = 0; repeat < 100 && !IsEstimated && numbers[0] != before; repeat++)
        {
            before = numbers[0];
            numbers[0] = world.Curve.Recruits(lag == 0 ? Ssb() : ssb[Year - lag]) * Math.Exp(deviation + shift(Year) - correction)
                * Shifted("recruitment");
        }

        double caught = numbers.Select((fish, a) => fish * life.YieldOfOne(a, f[a])).Sum();
        return new PlainYear(1, numbers, f, Ssb(), numbers.Select((fish, a) => fish * life.Weight[a]).Sum(), caught, caught)
        {
            ByFleet = [.. life.Fleets.Zip(multiples, (fleet, k) => k == 0 ? 0 : numbers.Select((fish, a) =>
                fish * (life with { CatchWeight = fleet.Weight }).YieldOfOne(a, f[a]) * k * fleet.Share[a] / factorAt(a)).Sum())],
        };

        double Ssb() => Math.Max(floor, numbers.Select((fish, a) => fish * life.SsbOfOne(a, f[a])).Sum());
    }

    /// <summary>The F whose largest stays below exp(10). A catch that unlimited F would not take becomes 99% of what that takes.</summary>
    public PlainYear Take(double weight, double share = 1)
    {
        double most = Math.Exp(10) / (share * CurrentF.Max()), everything = Fish(1e12 * most, share).FleetCatch;
        bool isShort = weight > everything;
        if (isShort) weight = 0.99 * everything;
        double multiple = Math.Exp(PlainPoints.Root(log => weight - Fish(Math.Exp(log), share).FleetCatch, -60, Math.Log(most)));
        return Fish(weight == 0 ? 0 : double.IsNaN(multiple) ? most : multiple, share) with { IsShort = isShort };
    }

    /// <summary>Ends the year as it was fished, and begins the next.</summary>
    public void End(PlainYear fished)
    {
        ssb[Year++] = fished.Ssb;
        n = new double[life.Ages];
        for (int a = 0; a < life.Ages - (life.HasPlusGroup ? 0 : 1); a++)
        {
            n[Math.Min(a + 1, life.Ages - 1)] += fished.N[a] * Math.Exp(-fished.F[a] - life.M[a]);
        }

        for (int a = 0; a < life.Ages; a++)
        {
            double sd = a == 0 || study.Has("no-survival-error") ? 0 : world.ProcessSd(a);
            if (ofSurvival is not null && sd > 0) n[a] *= Math.Exp(sd * ofSurvival.NextNormal() + world.Shifts.Survivors * sd * sd);
            if (IsEstimated) n[a] = world.N(a, Year);
        }

        double innovation = ofRecruits is null ? 0
            : study.Has("backward") ? (IsEstimated ? 0 : Backward())
            : resampled is null ? innovationSd * ofRecruits.NextNormal()
            : resampled[ofRecruits.NextIndex(resampled.Length)];
        if (!IsEstimated) deviation = rho * deviation + innovation;
        life = study.Has("density-dependent") ? world.LifeAt(Math.Log(n[1..].Sum()), yearsOn: Year - world.Latest) : world.FutureLife;
        if (study.Has("resampled-biology") && ofBiology is not null)
        {
            PlainLife drawn = world.LifeOf([world.FutureYears[ofBiology.NextIndex(world.FutureYears.Length)]]);
            life = life.With(drawn.Weight, drawn.Maturity);
        }

        if (weight is not null)
        {
            biologyYear = weight.NextPastYear(ofBiology, biologyYear);
            double density = world.Density(Math.Log(n[1..].Sum()));
            life = world.LifeAfter(weight.Step(biologyYear, density), maturity.Step(biologyYear, density));
        }

        life = life.With(Modelled(BiologyTable.Weight) ?? life.Weight, Modelled(BiologyTable.Maturity) ?? life.Maturity);
        life = life with
        {
            M = Modelled(BiologyTable.NaturalMortality) ?? life.M,
            CatchWeight = Modelled(BiologyTable.CatchWeight) ?? life.CatchWeight
        };
        life = life.With(
            [.. life.Weight.Select(w => w * Shifted("weight"))], [.. life.Maturity.Select(g => Math.Min(1, g * Shifted("maturity")))]);
        life = life with { M = [.. life.M.Select(m => m * Shifted("natural_mortality"))] };
        CurrentF = selectivity is null ? world.CurrentF : Drifted();
    }

    /// <summary>The next year of a table that goes on as the model's process.</summary>
    private double[] Modelled(BiologyTable table) => modelled.GetValueOrDefault(table) is { } path && path.MoveNext() ? path.Current : null;

    /// <summary>The last factor that the study gives up to this year.</summary>
    private double Shifted(string what) => world.IsLongRun ? 1
        : Enumerable.Range(world.Latest, Year - world.Latest + 1).Select(year => study.Number($"projection.shift.{year}.{what}"))
            .LastOrDefault(factor => factor is not null) ?? 1;

    private double[] Drifted()
    {
        selectivityYear = selectivity.NextPastYear(ofSelectivity, selectivityYear);
        double[] f = [.. world.CurrentF.Zip(selectivity.Step(selectivityYear, density: 0), (rate, change) => rate * Math.Exp(change))];
        int[] ages = [.. (world.Stock.MeanFAges ?? world.Stock.Ages).Values().Select(age => age - world.Stock.Ages.First)];
        return [.. f.Select(rate => rate * ages.Sum(a => world.CurrentF[a]) / ages.Sum(a => f[a]))];
    }

    /// <summary>In blocks of two years. Picking one of the years in play picks its block by size.</summary>
    private double Backward()
    {
        double[][] blocks = [.. Enumerable.Reverse(resampled).Chunk(2)];
        if (blocks[^1].Length == 1) blocks = [.. blocks[..^2], [.. blocks[^2], .. blocks[^1]]];
        double[][] ofYears = [.. blocks.Take(drawn / 2 + 1).SelectMany(one => one.Select(_ => one))];
        if (drawn++ % 2 == 0) block = ofYears[ofRecruits.NextIndex(ofYears.Length)];
        return block[ofRecruits.NextIndex(block.Length)];
    }
}
