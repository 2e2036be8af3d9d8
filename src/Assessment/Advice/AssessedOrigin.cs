using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Advice;

/// <summary>Projections from a fitted model. The first projected year is the one after the last catch.</summary>
/// <param name="Centre">The estimates, bias-corrected if the study asks for that.</param>
/// <param name="Fitted">The curve that was fitted after the assessment; null where the model's own is used.</param>
/// <param name="Uncertainty">The fit, if the replicates are drawn about it.</param>
internal sealed record AssessedOrigin(
    Stock Stock,
    ModelSettings Model,
    Estimates Centre,
    Window Current,
    CatchEquation Equation,
    CurveFit? Fitted,
    FutureSettings Future,
    IReadOnlyDictionary<string, double> Marks,
    Fit? Uncertainty) : Origin
{
    /// <summary>The parameters of the bootstrap refits, if the replicates start from those.</summary>
    public double[][] Refits { get; init; } = [];

    private int Latest => Stock.LastCatchYear - Stock.Years.First;

    public override Func<int, Outlook> Open(long seed, CancellationToken cancellation)
    {
        (Outlook central, int latest) = (Central(), Latest);
        RecruitmentErrors errors = ErrorsOfRecruitment();
        Lazy<Outlook>[] refits =
        [
            .. Refits.Select(
                values => new Lazy<Outlook>(
                    () =>
                        From(((VpaSettings)Model).At(Stock, [.. Centre.Parameters.Zip(values, (p, value) => p with { Value = value })])))),
        ];
        if (Uncertainty is null) return replicate => refits.Length > 0 ? refits[replicate % refits.Length].Value : central;
        int firstNeeded = Math.Max(0, Math.Min(Stock.Columns(Current.FYears).First, latest - Stock.Ages.First));
        Func<RandomStream, Estimates> draw = Model.JointDraws(Stock, Uncertainty, firstNeeded, cancellation);
        return replicate => From(draw(new RandomStream(seed, "start", replicate)));

        Outlook From(Estimates estimates) => At(estimates, latest, central.Life, central.Biology, errors);
    }

    /// <summary>The outlook at the estimates.</summary>
    public Outlook Central()
    {
        Interval biologyYears = Future.BiologyYears ?? Current.BiologyYears;
        return At(
            Centre,
            Latest,
            MeanLife.Of(Stock, biologyYears, [], Equation),
            FutureBiology.Of(Future.Biology, Stock, Centre.Numbers, Stock.Columns(biologyYears)),
            ErrorsOfRecruitment());
    }

    public RecruitmentErrors ErrorsOfRecruitment() =>
        new(RecruitmentHistory.Of(Stock, Centre.Numbers, Centre.F), Fitted?.Curve ?? Model.ProcessOf(Stock, Centre).Curve!, Future, Stock);

    private Outlook At(Estimates estimates, int latest, LifeTable life, FutureBiology? biology, RecruitmentErrors errors)
    {
        (AgeYearTable n, Process process) = (estimates.Numbers, Model.ProcessOf(Stock, estimates));
        (int ages, int last, int lag) = (Stock.Ages.Count, Stock.Years.Count - 1, Stock.Ages.First);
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
        var marks = new Dictionary<string, double>(Marks) { [Amount.LatestSsb] = SsbIn(latest) };
        return new Outlook(life.FishedAt(estimates.F.MeanOver(Stock.Columns(Current.FYears))), curve, survivors, errors.From(fitted), marks)
        {
            Known = [.. Enumerable.Range(latest + 1, last - latest).Select(year => n.InYear(year).ToArray())],
            PastSsb = [.. Enumerable.Range(latest + 1 - lag, lag).Select(SsbIn)],
            Biology = biology,
        };

        double SsbIn(int year) => Stock.Ssb(Math.Max(0, year), n, estimates.F);
    }
}
