using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Advice;

/// <summary>One replicate: the parameters and history that are true in it, and the outlook that follows from them.</summary>
internal sealed record World(Estimates Truth, Outlook Outlook);

/// <summary>Projections from a fitted model. The first projected year is the one after the last catch.</summary>
/// <param name="Centre">The estimates, bias-corrected if the study asks for that.</param>
/// <param name="Fitted">The curve that was fitted after the assessment; null where the model's own is used.</param>
/// <param name="ReferenceValues">Those at the estimates. A replicate that starts elsewhere has its own.</param>
internal sealed record AssessedOrigin(
    Stock Stock,
    FittableModel Model,
    Estimates Centre,
    ReferenceSettings Reference,
    CurveFit? Fitted,
    FutureSettings Future,
    IReadOnlyDictionary<string, double> ReferenceValues) : Origin
{
    /// <summary>The fit, if the replicates are drawn about it.</summary>
    public Fit? Uncertainty { get; init; }

    /// <summary>The bootstrap refits, if the replicates start from those in turn.</summary>
    public StartingRefit[] Refits { get; init; } = [];

    /// <summary>The replicate that starts from the first of the refits.</summary>
    public int FirstReplicate { get; init; }

    /// <summary>Whether reference points are those of the future's biology, and not those of current biology that are reported.</summary>
    public bool HasTruePoints { get; init; }

    public Interval BiologyYears => Future.BiologyYears ?? Reference.Current.BiologyYears;

    private int Latest => Stock.LastCatchYear - Stock.Years.First;

    /// <summary>The same without the refits that some replicates do not need, which keeps their unit small.</summary>
    public AssessedOrigin For(Interval replicates) => Refits.Length == 0 ? this : this with
    {
        Refits = [.. replicates.Values().Select(replicate => Refits[replicate % Refits.Length])],
        FirstReplicate = replicates.First,
    };

    public override Func<int, Outlook> Open(long seed, string[] named, CancellationToken cancellation)
    {
        Func<int, World> worldOf = Worlds(seed, named, withHistory: named.Any(OwnReferenceValues.NeedsHistory), cancellation);
        return replicate => worldOf(replicate).Outlook;
    }

    /// <summary>Gives each replicate's world, by its number.</summary>
    /// <param name="withHistory">Whether the years before current F must be the replicate's own too.</param>
    public Func<int, World> Worlds(long seed, string[] named, bool withHistory, CancellationToken cancellation)
    {
        var central = new World(Centre, Central());
        if (Uncertainty is null && Refits.Length == 0) return _ => central;
        RecruitmentErrors errors = ErrorsOfRecruitment();
        Func<Estimates, OwnReferenceValues> valuesOf = ValuesUnder(central.Outlook);
        OwnReferenceValues ofFit = valuesOf(Centre);
        if (Uncertainty is null)
        {
            Lazy<World>[] refits = [.. Refits.Select(refit => new Lazy<World>(() => From(refit.Estimates(Stock, Model, Centre))))];
            return replicate => refits[(replicate - FirstReplicate) % refits.Length].Value;
        }

        int firstNeeded = Math.Max(0, Math.Min(Stock.Columns(Reference.Current.FYears).First, Latest - Stock.Ages.First));
        Func<RandomStream, Estimates> draw = Model.JointDraws(Stock, Uncertainty, new DrawnYears(firstNeeded, withHistory), cancellation);
        return replicate => From(draw(new RandomStream(seed, "start", replicate)));

        World From(Estimates truth)
        {
            (Dictionary<string, double> references, string[] lacks) = valuesOf(truth).InPlaceOf(ReferenceValues, ofFit, named);
            return new World(
                truth,
                At(truth, central.Outlook.Life, central.Outlook.Biology, errors) with { ReferenceValues = references, Lacks = lacks });
        }
    }

    /// <summary>The outlook at the estimates.</summary>
    public Outlook Central() => At(
        Centre,
        MeanLife.Of(Stock, BiologyYears, [], Reference.Equation),
        FutureBiology.Of(Future.Biology, Stock, Centre.Numbers, Stock.Columns(BiologyYears)),
        ErrorsOfRecruitment());

    /// <summary>What the estimates give for each name, under the biology that <see cref="HasTruePoints"/> chooses.</summary>
    public OwnReferenceValues CentralValues() => ValuesUnder(Central())(Centre);

    public RecruitmentErrors ErrorsOfRecruitment() => new(
        RecruitmentHistory.Of(Stock, Centre.Numbers, Centre.F),
        CurveOf(Centre),
        Future,
        Stock,
        Fitted is null ? null : Reference.CurveYears);

    private RecruitmentCurve CurveOf(Estimates estimates) => Fitted?.Curve ?? Model.ProcessOf(Stock, estimates).Curve!;

    private double[] CurrentF(Estimates estimates) => estimates.F.MeanOver(Stock.Columns(Reference.Current.FYears));

    private Func<Estimates, OwnReferenceValues> ValuesUnder(Outlook central)
    {
        LifeTable biology = HasTruePoints ? central.Life : MeanLife.Of(Stock, Reference.Current.BiologyYears, [], Reference.Equation);
        double highestSsb = RecruitmentHistory.Of(Stock, Centre.Numbers, Centre.F).Ssb.Max();
        return estimates =>
        {
            LifeTable life = biology.FishedAt(CurrentF(estimates));
            RecruitmentCurve curve = CurveOf(estimates);
            var density = HasTruePoints ? central.Biology?.Density : null;
            Equilibria equilibria = curve.IsProportionalUpTo(highestSsb) ? new Equilibria(life, curve: null)
                : density is not null ? new DensityEquilibria(life, curve, density, central.Survivors.Sum())
                : new Equilibria(life, curve);
            return new OwnReferenceValues(Stock, estimates, Model.Equation, equilibria);
        };
    }

    private Outlook At(Estimates estimates, LifeTable life, FutureBiology? biology, RecruitmentErrors errors)
    {
        AgeYearTable n = estimates.Numbers;
        ProcessModel process = Model.ProcessOf(Stock, estimates);
        int ages = Stock.Ages.Count;
        int latest = Latest;
        int last = Stock.Years.Count - 1;
        int lag = Stock.Ages.First;
        var survivors = new double[ages];
        for (int age = 0; age < (Stock.HasPlusGroup ? ages : ages - 1); age++)
        {
            survivors[Math.Min(age + 1, ages - 1)] += n[age, latest] * Math.Exp(
                -estimates.F[age, latest] - Stock.NaturalMortality[age, latest]);
        }

        RecruitmentCurve curve = Fitted?.Curve ?? process.Curve!;
        ProcessErrors fitted = new(
            Fitted?.Sd ?? process.Sd[0],
            Fitted?.Autocorrelation ?? process.Autocorrelation,
            LastDeviation: Math.Log(n[0, last] / curve.Recruits(SsbIn(last - lag))),
            SurvivalSd: [.. process.Sd.Select((sd, age) => age > 0 && Future.SurvivalError ? sd : 0)]);
        return new Outlook(life.FishedAt(CurrentF(estimates)), curve, survivors, errors.From(fitted), ReferenceValues)
        {
            Known = [.. Enumerable.Range(latest + 1, last - latest).Select(year => n.InYear(year).ToArray())],
            PastSsb = [.. Enumerable.Range(latest + 1 - lag, lag).Select(SsbIn)],
            Biology = biology,
        };

        double SsbIn(int year) => Stock.Ssb(Math.Max(0, year), n, estimates.F);
    }
}
