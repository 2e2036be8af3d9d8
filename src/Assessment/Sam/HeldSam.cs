using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The SAM's likelihood with its parameters, and any selectivity peaks, held at some estimates.</summary>
internal sealed class HeldSam : IHeldLikelihood
{
    private readonly CompiledSam compiled;
    private readonly SamData data;
    private readonly WarmStart estimated;
    private readonly LaplaceObjective objective;

    public HeldSam(Stock stock, SamSettings settings, Estimates estimates, CancellationToken cancellation)
    {
        SamStructure structure = SamStructure.Of(stock, settings);
        var uncentred = SearchCentres.None(stock);
        estimated = new WarmStart(
            [.. structure.Parameters().Select(parameter => uncentred.Coordinate(parameter, estimates.ValueOf, structure.Curve))],
            structure.StatesOf(estimates.Numbers, estimates.F));
        compiled = CompiledSam.For(structure);
        data = new SamData(stock, settings, uncentred, new SelectivityPeaks(stock, structure, estimated.States));
        objective = new LaplaceObjective(compiled.Model, compiled.Read(data), estimated, cancellation);
    }

    public double Nll(Stock observed)
    {
        objective.Density.Use(compiled.Read(data with { Stock = observed }));
        return objective.Evaluate(estimated.Parameters, new double[estimated.Parameters.Length], accuracy: 1e-8);
    }

    /// <summary>
    /// A source's part is what the density loses when that source is switched off. A break in every year switches off F's.
    /// </summary>
    public DensityParts Parts()
    {
        Stock stock = data.Stock;
        Stock unobserved = stock.WithCatchWhere((_, _) => false).WithIndicesWhere((_, _) => false);
        double processes = Joint(unobserved, data.Settings);
        double numbers = Joint(unobserved, data.Settings with { FBreakYears = [.. stock.Years.Values()] });
        return new DensityParts(
            Joint(stock.WithIndicesWhere((_, _) => false), data.Settings) - processes,
            [.. stock.Indices.Select((_, k) =>
                Joint(stock.WithIndicesWhere((other, _) => other == k).WithCatchWhere((_, _) => false), data.Settings) - processes)],
            numbers,
            processes - numbers);
    }

    /// <summary>The objective, evaluated on all the data.</summary>
    public LaplaceObjective AtMode() =>
        double.IsFinite(Nll(data.Stock)) ? objective : throw new InvalidOperationException("The fit's mode was not found again.");

    public void Dispose() => objective.Dispose();

    private double Joint(Stock stock, SamSettings settings)
    {
        objective.Density.Use(compiled.Read(data with { Stock = stock, Settings = settings, Gaps = new(stock) }));
        objective.Density.SetParameters(estimated.Parameters);
        return objective.Density.Evaluate(estimated.States, new double[estimated.States.Length]);
    }
}
