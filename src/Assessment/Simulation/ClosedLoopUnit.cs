using System.Runtime.Intrinsics;

using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>The closed loop for up to eight replicates of one procedure. They meet the futures of the projection's replicates.</summary>
/// <param name="Estimator">Null for perfect knowledge.</param>
/// <param name="Seed">Null for the one path without any random error.</param>
internal sealed record ClosedLoopUnit(
    Origin Origin,
    OperatingModel Operating,
    Interval BiologyYears,
    Procedure Procedure,
    Estimator? Estimator,
    Implementation Implementation,
    long? Seed,
    Interval Years,
    Interval Replicates) : WorkUnit(WorkKind.ClosedLoop)
{
    public override int Fits =>
        Estimator is null ? 0 : Replicates.Count * (1 + (Years.Last - Procedure.FirstYear) / (Procedure.Policy.Rule?.Interval ?? 1));

    public override Outcome Run(CancellationToken cancellation)
    {
        Outlook[] outlooks = [.. Enumerable.Range(Replicates.First, Packs.Lanes).Select(Origin.Open(Seed ?? 0, cancellation))];
        var futures = new Futures(Years.Count, outlooks[0].Life.Cells, Seed);
        var population = new Population(outlooks[0], futures);
        futures.Draw(Replicates.First, outlooks);
        population.Load(outlooks);
        var harvest = new Harvest(Procedure.Policy, population);
        (Monitoring Data, Manager Manager)[] lanes = Estimator is null ? [] : [.. Replicates.Values().Select(replicate => (
            new Monitoring(Operating, Estimator, BiologyYears, Stream("observation", replicate)),
            new Manager(Procedure, Estimator.Model, Estimator.Reference!, Operating.Stock.Years with { Last = Years.First - 1 })))];
        LoopPath[] paths = [.. Replicates.Values().Select((_, lane) => LoopPath.Empty(Years.Count, outlooks[lane]))];
        for (int year = Years.First; year <= Years.Last; year++, population.EndYear())
        {
            population.BeginYear();
            bool isAssessed = Estimator is not null && year >= Procedure.FirstYear;
            if (!isAssessed) harvest.Fish(year);
            (Pack advice, Pack expected, Pack multiple, Pack notTaken) =
                (population.Catch, population.Ssb, harvest.Multiple, harvest.NotTaken);
            if (year < Procedure.FirstYear) expected = Vector512.Create(double.NaN);
            for (int lane = 0; lane < Packs.Lanes && isAssessed; lane++)
            {
                Advised given = lane < lanes.Length
                    ? lanes[lane].Manager.Advise(year, lanes[lane].Data.Through(year - Procedure.Lag), cancellation)
                    : default;
                (advice, expected) = (advice.WithElement(lane, given.Catch), expected.WithElement(lane, given.ExpectedSsb));
            }

            if (isAssessed || (year >= Procedure.FirstYear && Implementation.Sd > 0))
            {
                notTaken = Take(population, advice, year, out multiple);
            }

            for (int lane = 0; lane < lanes.Length; lane++) lanes[lane].Data.Record(population, lane, multiple[lane]);
            foreach ((int lane, LoopPath path) in paths.Index())
            {
                int y = year - Years.First;
                (path.Ssb[y], path.Catch[y], path.MeanF[y]) =
                    (population.Ssb[lane], population.Catch[lane], population.MeanF(multiple)[lane]);
                (path.Multiple[y], path.Advice[y], path.ExpectedSsb[y]) = (multiple[lane], advice[lane], expected[lane]);
                path.NotTaken[y] = notTaken.AsInt64()[lane] != 0;
            }
        }

        return new ClosedLoopOutcome(paths, lanes.Sum(lane => lane.Manager.Assessments), lanes.Sum(lane => lane.Manager.Failures));
    }

    private RandomStream? Stream(string purpose, int replicate) => Seed is { } seed ? new RandomStream(seed, purpose, replicate) : null;

    /// <summary>Fishes for the advice, with its implementation error. Returns a mask of the lanes whose fleet stopped short.</summary>
    private Pack Take(Population population, Pack advice, int year, out Pack multiple)
    {
        (Pack target, Pack most, double sd) = (advice, Vector512.Create(Implementation.MaxF) / population.LargestF, Implementation.Sd);
        for (int lane = 0; lane < Packs.Lanes; lane++)
        {
            if (Stream("implementation", Replicates.First + lane)?.Branch(year) is not { } random) continue;
            target = target.WithElement(lane, advice[lane] * Math.Exp(sd * random.NextNormal() - sd * sd / 2));
        }

        population.Fish(most);
        Pack beyond = Vector512.GreaterThan(target, population.Catch);
        multiple = Vector512.ConditionalSelect(beyond, most, Pack.One);
        return beyond | CatchSolver.Take(population, target, ref multiple, ~beyond);
    }
}

/// <summary>One replicate, by year.</summary>
/// <param name="Multiple">The true F, as a multiple of current F.</param>
/// <param name="ExpectedSsb">What the manager took the year's SSB to be; NaN before the first advice, and after a failure.</param>
/// <param name="LatestSsb">Its own, in the last year of the real catches.</param>
internal sealed record LoopPath(
    double[] Ssb, double[] Catch, double[] MeanF, double[] Multiple, double[] Advice, double[] ExpectedSsb, bool[] NotTaken,
    double LatestSsb)
{
    public static LoopPath Empty(int years, Outlook outlook) => new(
        new double[years],
        new double[years],
        new double[years],
        new double[years],
        new double[years],
        new double[years],
        new bool[years],
        outlook.Marks[Amount.LatestSsb]);
}

internal sealed record ClosedLoopOutcome(LoopPath[] Paths, int Assessments, int FailedAssessments) : Outcome;
