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
    AnnualModel Model,
    Estimates Centre,
    ReferenceSettings Reference,
    CurveFit? Fitted,
    FutureSettings Future,
    IReadOnlyDictionary<string, double> ReferenceValues) : Origin
{
    /// <summary>The fit, if the replicates are drawn about it, or have full uncertainty.</summary>
    public Fit? Uncertainty { get; init; }

    /// <summary>The bootstrap refits, if the replicates start from those in turn.</summary>
    public StartingRefit[] Refits { get; init; } = [];

    /// <summary>The replicate that starts from the first of the refits.</summary>
    public int FirstReplicate { get; init; }

    /// <summary>Whether reference points are those of the future's biology, and not those of current biology that are reported.</summary>
    public bool HasTruePoints { get; init; }

    /// <summary>Those whose mean M the future has, and whose mean weight and maturity unless they are a process.</summary>
    public Interval BiologyYears => (Future.HasBiologyProcess ? null : Future.BiologyYears) ?? Reference.Current.BiologyYears;

    /// <summary>For draws and simulations, which no scenario of an imported model can ask for.</summary>
    public FittableModel Refittable() => (FittableModel)Model;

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
        AgeProcess? selectivity = Future.IsFull || Future.VariesSelectivity ? SelectivityProcess() : null;
        var central = new World(Centre, Central() with { Selectivity = selectivity });
        if (Uncertainty is null && Refits.Length == 0) return _ => central;
        RecruitmentErrors errors = ErrorsOfRecruitment();
        Func<Estimates, CurveFit?, OwnReferenceValues> valuesOf = ValuesUnder(central.Outlook);
        OwnReferenceValues ofFit = valuesOf(Centre, Fitted);
        var draws = new StartDraws(this, seed, withHistory, cancellation);
        if (Uncertainty is not null) return From;

        // Worlds that differ only by their refit are each made once.
        Lazy<World>[] refits = [.. Refits.Select((_, i) => new Lazy<World>(() => From(FirstReplicate + i)))];
        return replicate => refits[(replicate - FirstReplicate) % refits.Length].Value;

        World From(int replicate)
        {
            Estimates truth = draws.Truth(replicate);
            CurveFit? curve = draws.Curve(replicate);
            (Dictionary<string, double> references, string[] lacks) = valuesOf(truth, curve).InPlaceOf(ReferenceValues, ofFit, named);
            Outlook outlook = At(truth, curve, central.Outlook.Life, central.Outlook.Biology, errors);
            RandomStream? random = Future.IsFull ? draws.OfProcesses(replicate) : null;
            return new World(truth, outlook with
            {
                ReferenceValues = references,
                Lacks = lacks,
                Biology = random is null ? outlook.Biology : outlook.Biology! with { Process = outlook.Biology.Process!.Drawn(random) },
                Selectivity = random is null ? selectivity : selectivity!.Drawn(random),
            });
        }
    }

    /// <summary>Gives the reference points of each replicate's world, by its number.</summary>
    public Func<int, OwnReferenceValues> OwnValues(long seed, CancellationToken cancellation)
    {
        Func<Estimates, CurveFit?, OwnReferenceValues> valuesOf = ValuesUnder(Central());
        var draws = new StartDraws(this, seed, withHistory: false, cancellation);
        return replicate => valuesOf(draws.Truth(replicate), draws.Curve(replicate));
    }

    /// <summary>The outlook at the estimates.</summary>
    public Outlook Central()
    {
        Stock shown = Centre.Showing(Stock);
        FutureBiology? biology = Future.Biology == BiologyRule.Model
            ? new([], Density: null) { Modelled = [.. Model.BiologyOf(Stock, Centre).Select(process => new ModelledFuture(process, []))] }
            : FutureBiology.Of(Future.Biology, shown, Centre.Numbers, Stock.Columns(Future.BiologyYears ?? BiologyYears));
        return At(Centre, Fitted, MeanLife.Of(shown, BiologyYears, [], Reference.Equation), biology, ErrorsOfRecruitment());
    }

    public RecruitmentHistory History() => RecruitmentHistory.Of(Centre.Showing(Stock), Centre.Numbers, Centre.F);

    /// <summary>What the estimates give for each name, under the biology that <see cref="HasTruePoints"/> chooses.</summary>
    public OwnReferenceValues CentralValues() => ValuesUnder(Central())(Centre, Fitted);

    public RecruitmentErrors ErrorsOfRecruitment() =>
        new(History(), CurveOf(Centre, Fitted), Future, Stock, Fitted is null ? null : Reference.CurveYears, Fitted);

    public RecruitmentCurve CurveOf(Estimates estimates, CurveFit? fitted) => fitted?.Curve ?? Model.ProcessOf(Stock, estimates).Curve!;

    private LifeTable AtCurrentF(LifeTable life, Estimates estimates) => estimates.Fishing(life, Stock.Columns(Reference.Current.FYears));

    /// <summary>Of the log of F at age over mean F, in the years that were fished. It starts from current F, and returns to it.</summary>
    private AgeProcess SelectivityProcess()
    {
        int[] years = [.. Enumerable.Range(0, Latest + 1).Where(year => !Stock.IsClosed(year))];
        double[] mean = [.. years.Select(year => Stock.MeanF(year, Centre.F))];
        double[][] history = [.. Centre.F.Rows().Select(f => years.Select((year, i) => Math.Log(f[year] / mean[i])).ToArray())];
        return AgeProcess.Of(history, latest: null, hasCohorts: false);
    }

    private Func<Estimates, CurveFit?, OwnReferenceValues> ValuesUnder(Outlook central)
    {
        Func<LifeTable, double, LifeTable>? atAbundance = HasTruePoints ? central.Biology?.AtAbundance() : null;
        LifeTable biology = !HasTruePoints ? MeanLife.Of(Centre.Showing(Stock), Reference.Current.BiologyYears, [], Reference.Equation)
            : central.Biology?.Process is { } process ? process.Settled(central.Life, process.Seen?.Mean ?? 0)
            : central.Life;
        double highestSsb = History().Ssb.Max();
        return (estimates, fitted) =>
        {
            LifeTable life = AtCurrentF(biology, estimates);
            RecruitmentCurve curve = CurveOf(estimates, fitted);
            Equilibria equilibria = curve.IsProportionalUpTo(highestSsb) ? new Equilibria(life, curve: null)
                : atAbundance is not null ? new DensityEquilibria(life, curve, atAbundance, central.Survivors.Sum())
                : new Equilibria(life, curve) { IsQuick = Future.IsFull };
            return new OwnReferenceValues(estimates.Showing(Stock), estimates, Model.Equation, equilibria);
        };
    }

    private Outlook At(Estimates estimates, CurveFit? given, LifeTable life, FutureBiology? biology, RecruitmentErrors errors)
    {
        AgeYearTable n = estimates.Numbers;
        Stock shown = estimates.Showing(Stock);
        ProcessModel process = Model.ProcessOf(Stock, estimates);
        int ages = Stock.Ages.Count;
        int latest = Latest;
        int last = Stock.Years.Count - 1;
        int lag = Stock.Ages.First;
        var survivors = new double[ages];
        for (int age = 0; age < (Stock.HasPlusGroup ? ages : ages - 1); age++)
        {
            survivors[Math.Min(age + 1, ages - 1)] += n[age, latest] * Math.Exp(
                -estimates.F[age, latest] - shown.NaturalMortality[age, latest]);
        }

        RecruitmentCurve curve = given?.Curve ?? process.Curve!;
        ProcessErrors fitted = new(
            given?.Sd ?? process.Sd[0],
            given?.Autocorrelation ?? process.Autocorrelation,
            LastDeviation: Math.Log(n[0, last] / (given?.CurveIn(Stock.LastCatchYear) ?? curve).Recruits(SsbIn(last - lag))),
            SurvivalSd: [.. process.Sd.Select((sd, age) => age > 0 && Future.SurvivalError ? sd : 0)]);
        ProcessErrors future = errors.From(fitted) with { SurvivalShift = process.SurvivalShift };
        return new Outlook(AtCurrentF(life, estimates), curve, survivors, future, ReferenceValues)
        {
            Known = [.. Enumerable.Range(latest + 1, last - latest).Select(year => n.InYear(year).ToArray())],
            PastSsb = [.. Enumerable.Range(latest + 1 - lag, lag).Select(SsbIn)],
            Biology = biology is { Modelled: [_, ..] tables } ? biology with { Modelled = [.. tables.Select(Own)] } : biology,
            KnownCatches = Future.KnownCatches,
            Shifts = [.. Future.Shifts.Select(shift => shift with { Year = shift.Year - Stock.Years.First - latest - 1 })],
        };

        double SsbIn(int year) => shown.Ssb(Math.Max(0, year), n, estimates.F);

        ModelledFuture Own(ModelledFuture table) => table with
        {
            Estimated =
                [.. Enumerable.Range(latest, last - latest + 1).Select(year => shown.TableOf(table.Process.Table).InYear(year).ToArray())],
        };
    }
}
