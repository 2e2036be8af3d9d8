using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The SAM's likelihood with its parameters, and any kinks, held at some estimates.</summary>
/// <remarks>It leaves out what does not depend on the catches, indices and tags, so only differences in it have a meaning.</remarks>
internal sealed class HeldSam : IHeldLikelihood
{
    private readonly CompiledSam compiled;
    private readonly SamData data;
    private readonly Estimates estimates;
    private readonly WarmStart estimated;
    private readonly LaplaceObjective objective;

    /// <param name="withAllBiology">Whether the tables that feed nothing are among the states too.</param>
    public HeldSam(Stock stock, SamSettings settings, Estimates estimates, bool withAllBiology, CancellationToken cancellation)
    {
        this.estimates = estimates;
        SamStructure whole = SamStructure.Of(stock, settings);
        Structure = whole.WithStatesOf(field => withAllBiology || whole.Feeds(field));
        var uncentred = SearchCentres.None(stock);
        estimated = new WarmStart(
            [.. Structure.Parameters().Select(parameter => uncentred.Coordinate(parameter, estimates.ValueOf, Structure.Curve))],
            Structure.StatesOf(estimates));
        compiled = CompiledSam.For(Structure);
        data = new SamData(stock, settings, uncentred, new Kinks(stock, Structure, estimated));
        objective = compiled.Objective(data, estimated, cancellation);
    }

    public SamStructure Structure { get; }

    public double Nll(Stock observed)
    {
        objective.Density.Use(compiled.Read(data with { Stock = observed }));
        return objective.Evaluate(estimated.Parameters, new double[estimated.Parameters.Length], accuracy: 1e-8);
    }

    public DensityParts Parts() => new SamSimulator(data.Stock, data.Settings, estimates).Parts(estimates);

    /// <summary>The objective, evaluated on all the data.</summary>
    public LaplaceObjective AtMode() =>
        double.IsFinite(Nll(data.Stock)) ? objective : throw new InvalidOperationException("The fit's mode was not found again.");

    public void Dispose() => objective.Dispose();
}
