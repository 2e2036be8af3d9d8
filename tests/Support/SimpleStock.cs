using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Support;

/// <summary>A well-behaved simulated stock: ages 0 to 4 from year 1, with an index of SSB and one of age 1 in every year.</summary>
internal static class SimpleStock
{
    public static SamSettings Model { get; } =
        new(CurveShape.BevertonHolt, false, FCorrelation.Ar1, [], [new(0, 4)], [new(0, 0), new(1, 4)], [new(0, 4)], []);

    /// <param name="truth">The parameters whose true values differ from the usual ones.</param>
    public static Scenario Simulate(int replicate, int years = 40, SamSettings model = null, params ParameterValue[] truth)
    {
        model ??= Model;
        double[] every = [.. Enumerable.Repeat(1.0, years)];
        var design = new Stock(
            new(0, 4), new(1, years), [new Fleet(ByAge(_ => 1))], ByAge(age => 1 + age), ByAge(age => age > 1 ? 1 : 0), ByAge(_ => 0.3),
            [new(IndexMeasure.Ssb, new(0, 4), every, 1, 0), new(IndexMeasure.Numbers, new(1, 1), every, 1, 1)]);
        var simulator = new SamSimulator(design, model, Truth);
        var random = new RandomStream(1, "simple", replicate);
        return new RandomStock(simulator.Simulate([1000, 600, 300, 150, 150], [0.2, 0.3, 0.4, 0.4], random), model, null).AsScenario();

        AgeYearTable ByAge(Func<int, double> valueAt) => AgeYearTable.From(5, years, (age, _) => valueAt(age));

        double Truth(Parameter p) => truth.Any(given => given.Parameter == p)
            ? truth.First(given => given.Parameter == p).Value
            : p.Kind switch
            {
                ParameterKind.Alpha => 0.9,
                ParameterKind.Beta => 3e-4,
                ParameterKind.FCorrelation => 0.6,
                ParameterKind.FSd => 0.1,
                ParameterKind.Q or ParameterKind.Power => 1,
                _ => 0.2,
            };
    }
}
