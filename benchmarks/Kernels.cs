using BenchmarkDotNet.Attributes;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Benchmarks;

/// <summary>The steps of one evaluation of the base case, for finding where the time goes.</summary>
[MemoryDiagnoser]
public class Kernels
{
    private LaplaceObjective objective = null!;
    private double[] byState = [], solution = [], byParameter = [];

    [GlobalSetup]
    public void FitTheBaseCase()
    {
        Scenario scenario = Places.BaseCase;
        var fitter = new SamFitter(scenario.Stock, (SamSettings)scenario.Model, CancellationToken.None);
        byParameter = fitter.Start.Point();
        fitter.FitFrom(byParameter);
        objective = fitter.Objective;
        (byState, solution) = (new double[objective.States.Length], new double[objective.States.Length]);
    }

    [Benchmark(Baseline = true)]
    public double Gradient() => objective.Density.Evaluate(objective.States, byState);

    [Benchmark]
    public bool HessianAndFactors() =>
        objective.Density.Evaluate(objective.States, byState, objective.Factors) > 0 & objective.Factors.TryFactorise();

    [Benchmark]
    public void Solve() => objective.Factors.Solve(objective.States, solution);

    [Benchmark]
    public void Inverse() => objective.Covariance.Update();

    [Benchmark]
    public void HalfTrace() => objective.Density.HalfTraceSlopes(objective.States, objective.Covariance, byState, byParameter);

    [Benchmark]
    public void Adjoint() => objective.Density.AddAdjointSlopes(objective.States, solution, byParameter);
}
