using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>The closed loop for up to eight replicates of one procedure. They meet the futures of the projection's replicates.</summary>
/// <param name="Estimator">Null for perfect knowledge.</param>
/// <param name="Seed">Null for the one path without any random error.</param>
internal sealed record ClosedLoopUnit(
    AssessedOrigin Origin,
    Procedure Procedure,
    EstimationModel? Estimator,
    Implementation Implementation,
    Amount RiskLevel,
    long? Seed,
    Interval Years,
    Interval Replicates) : WorkUnit(WorkKind.ClosedLoop)
{
    public override int Fits =>
        Estimator is null ? 0 : Replicates.Count * (1 + (Years.Last - Procedure.FirstYear) / (Procedure.Policy.Rule?.Interval ?? 1));

    /// <summary>The true quantities that a replicate is scored against, and those that a procedure with perfect knowledge names.</summary>
    public static string[] TrueNames(Amount riskLevel, IEnumerable<Policy> knowing) =>
        [.. Amount.NamesIn(knowing.SelectMany(policy => policy.Amounts()).Append(riskLevel)).Union([Amount.FMsy, Amount.SsbMsy])];

    public override Outcome Run(CancellationToken cancellation)
    {
        string[] named = TrueNames(RiskLevel, Estimator is null ? [Procedure.Policy] : []);
        Func<int, World> worldOf = Origin.Worlds(Seed ?? 0, named, withHistory: true, cancellation);
        World[] worlds = [.. Enumerable.Range(Replicates.First, Packs.Lanes).Select(worldOf)];
        Outlook[] outlooks = [.. worlds.Select(world => world.Outlook)];
        var futures = new Futures(Years.Count, outlooks[0].Life.Cells, Seed);
        var population = new Population(outlooks[0], futures);
        futures.Draw(Replicates.First, outlooks);
        population.Load(outlooks);
        var harvest = new Harvest(Procedure.Policy, population);
        Watched[] watched = Estimator is null ? [] : [.. Replicates.Values().Zip(worlds, Watch)];
        LoopPath[] paths = [.. outlooks.Take(Replicates.Count).Select(outlook => LoopPath.Empty(Years.Count, outlook, RiskLevel))];
        for (int year = Years.First; year <= Years.Last; year++, population.EndYear())
        {
            population.BeginYear();
            bool isGoverned = year >= Procedure.FirstYear, isAssessed = isGoverned && Estimator is not null;
            if (!isAssessed) harvest.Fish(year);
            (Pack advice, Pack expectedSsb) = isAssessed
                ? AdviceOf(watched, year, cancellation)
                : (population.Catch, isGoverned ? population.Ssb : Vector512.Create(double.NaN));
            (Pack multiple, Pack stoppedShort) = isAssessed || (isGoverned && Implementation.Sd > 0)
                ? TakeCatch(population, WithImplementationError(advice, year))
                : KeepF(population, harvest);

            Pack meanF = population.MeanF(multiple);
            for (int lane = 0; lane < watched.Length; lane++) watched[lane].Data.Record(population, lane, multiple[lane]);
            foreach ((int lane, LoopPath path) in paths.Index())
            {
                int y = year - Years.First;
                path.Ssb[y] = population.Ssb[lane];
                path.Catch[y] = population.Catch[lane];
                path.MeanF[y] = meanF[lane];
                path.Multiple[y] = multiple[lane];
                path.Advice[y] = advice[lane];
                path.ExpectedSsb[y] = expectedSsb[lane];
                path.NotTaken[y] = stoppedShort.AsInt64()[lane] != 0;
            }
        }

        return new ClosedLoopOutcome(paths, watched.Sum(lane => lane.Manager.Assessments), watched.Sum(lane => lane.Manager.Failures))
        {
            FirstFailure = watched.Select(lane => lane.Manager.FirstFailure).FirstOrDefault(failure => failure is not null),
        };
    }

    private Watched Watch(int replicate, World world) => new(
        new Monitoring(OperatingModel.Of(Origin, world.Truth), Estimator!, Origin.BiologyYears, Stream("observation", replicate)),
        new Manager(Procedure, Estimator!.Model, Estimator.Reference!, Origin.Stock.Years with { Last = Years.First - 1 }));

    private (Pack Catch, Pack ExpectedSsb) AdviceOf(Watched[] lanes, int year, CancellationToken cancellation)
    {
        (Pack advice, Pack expectedSsb) = (Pack.Zero, Pack.Zero);
        foreach ((int lane, Watched replicate) in lanes.Index())
        {
            Advised given = replicate.Manager.Advise(year, replicate.Data.Through(year - Procedure.Lag), cancellation);
            advice = advice.WithElement(lane, given.Catch);
            expectedSsb = expectedSsb.WithElement(lane, given.ExpectedSsb);
        }

        return (advice, expectedSsb);
    }

    private RandomStream? Stream(string purpose, int replicate) => Seed is { } seed ? new RandomStream(seed, purpose, replicate) : null;

    private Pack WithImplementationError(Pack advice, int year)
    {
        double sd = Implementation.Sd;
        for (int lane = 0; lane < Packs.Lanes; lane++)
        {
            if (Stream("implementation", Replicates.First + lane)?.Branch(year) is not { } random) continue;
            advice = advice.WithElement(lane, advice[lane] * Math.Exp(sd * random.NextNormal() - sd * sd / 2));
        }

        return advice;
    }

    private Pack LargestMultiple(Population population) => Vector512.Create(Implementation.MaxF) / population.LargestF;

    /// <summary>Fishes for a catch, up to the largest F. This and the next give a mask of the lanes whose fleet stopped short.</summary>
    private (Pack Multiple, Pack StoppedShort) TakeCatch(Population population, Pack wanted)
    {
        Pack most = LargestMultiple(population);
        population.Fish(most);
        Pack beyond = Vector512.GreaterThan(wanted, population.Catch), multiple = Vector512.ConditionalSelect(beyond, most, Pack.One);
        Pack notTaken = CatchSolver.Take(population, wanted, ref multiple, ~beyond);
        return (multiple, beyond | notTaken);
    }

    /// <summary>Leaves the F that a harvest has set, up to the largest.</summary>
    private (Pack Multiple, Pack StoppedShort) KeepF(Population population, Harvest harvest)
    {
        Pack multiple = Vector512.Min(harvest.Multiple, LargestMultiple(population));
        Pack beyond = Vector512.GreaterThan(harvest.Multiple, multiple);
        if (CatchSolver.Any(beyond)) population.Fish(multiple);
        return (multiple, beyond | harvest.NotTaken);
    }

    /// <summary>Those who observe and manage one replicate.</summary>
    private sealed record Watched(Monitoring Data, Manager Manager);
}

/// <summary>What one replicate is scored against: its own true values. Fmsy and SSBmsy are NaN if it has no MSY.</summary>
/// <param name="FMsy">A multiple of its current F.</param>
/// <param name="HasAll">Whether it has every point that the fit has, among those that are named.</param>
internal sealed record TruePoints(double RiskLevel, double FMsy, double SsbMsy, bool HasAll = true);

/// <summary>One replicate, by year.</summary>
/// <param name="Multiple">The true F, as a multiple of current F.</param>
/// <param name="ExpectedSsb">What the manager took the year's SSB to be; NaN before the first advice, and after a failure.</param>
internal sealed record LoopPath(
    double[] Ssb, double[] Catch, double[] MeanF, double[] Multiple, double[] Advice, double[] ExpectedSsb, bool[] NotTaken,
    TruePoints Points)
{
    public static LoopPath Empty(int years, Outlook outlook, Amount riskLevel)
    {
        return new LoopPath(
            new double[years],
            new double[years],
            new double[years],
            new double[years],
            new double[years],
            new double[years],
            new bool[years],
            new TruePoints(riskLevel.In(outlook.ReferenceValues), Own(Amount.FMsy), Own(Amount.SsbMsy), HasAll: outlook.Lacks.Length == 0));

        double Own(string name) => outlook.Lacks.Contains(name) ? double.NaN : outlook.ReferenceValues[name];
    }
}

internal sealed record ClosedLoopOutcome(LoopPath[] Paths, int Assessments, int FailedAssessments) : Outcome
{
    /// <summary>That of the lowest replicate with any.</summary>
    public FailedFit? FirstFailure { get; init; }
}
