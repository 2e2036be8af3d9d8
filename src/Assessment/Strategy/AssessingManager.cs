using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>Gives each replicate's data to its own procedure, which sees nothing else.</summary>
/// <param name="procedures">One for each replicate.</param>
/// <param name="records">The real data as the procedures have them, to which each year's observations are added.</param>
internal sealed class AssessingManager(
    IReadOnlyList<IManagementProcedure> procedures, TrueStocks stocks, EstimationModel records, Implementation implementation) : IManager
{
    private readonly Monitoring[] data =
    [
        .. stocks.Worlds.Select((world, lane) => new Monitoring(
            OperatingModel.Of(stocks.Origin, world.Truth), records, stocks.Origin.BiologyYears, implementation,
            stocks.Stream("observation", lane))),
    ];

    private readonly List<(double Ssb, double Catch)>[] errors = [.. stocks.Worlds.Select(_ => new List<(double, double)>())];

    /// <summary>The procedure's twin on the true stock, if its errors are to be measured.</summary>
    public Steward? Twin { get; init; }

    public ErrorPath[] Errors() =>
        [.. errors.Select(path => new ErrorPath([.. path.Select(one => one.Ssb)], [.. path.Select(one => one.Catch)]))];

    public Ruling Advise(int year, CancellationToken cancellation)
    {
        Advised[] given =
            [.. procedures.Zip(data, (own, seen) => own.Advise(year, seen.Through(year - own.Lag, own.IndexLag < own.Lag), cancellation))];
        if (Twin is not null) Measure(given, Twin);
        Pack cut = Vector512.Equals(Lanes(given, one => one.WasCut ? 1 : 0), Pack.One);
        return new(Lanes(given, one => one.Catch), Lanes(given, one => one.ExpectedSsb), cut);
    }

    public void Observe(int year, Fishing fishing)
    {
        for (int lane = 0; lane < data.Length; lane++) data[lane].Record(stocks.Population, lane, fishing);
    }

    private static Pack Lanes(Advised[] given, Func<Advised, double> of) =>
        Vector512.Create([.. given.Select(of), .. new double[Packs.Lanes - given.Length]]);

    private void Measure(Advised[] given, Steward twin)
    {
        Population truth = stocks.Population;
        truth.Fish(twin.FullF * Lanes(given, one => one.Decision is { Share: > 0 } decision ? decision.Share : 0));
        foreach ((int lane, Advised one) in given.Index())
        {
            if (one.Decision is not { } decision) continue;
            double ofTrigger = decision.Trigger > 0 ? twin.Trigger[lane] / decision.Trigger : 1;
            bool isComparable = truth.Outlooks[lane].Lacks is [];
            errors[lane].Add(isComparable
                ? (Math.Log(one.ExpectedSsb / truth.Ssb[lane] * ofTrigger), Math.Log(decision.Unlimited / truth.Catch[lane]))
                : (double.NaN, double.NaN));
        }
    }
}
