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
    private readonly CancellationToken cancellation;
    private LaplaceObjective? objective;

    /// <param name="withAllBiology">Whether the tables that feed nothing are among the states too.</param>
    public HeldSam(Stock stock, SamSettings settings, Estimates estimates, bool withAllBiology, CancellationToken cancellation)
    {
        (this.estimates, this.cancellation) = (estimates, cancellation);
        SamStructure whole = SamStructure.Of(stock, settings);
        Structure = whole.WithStatesOf(field => withAllBiology || whole.Feeds(field));
        var uncentred = SearchCentres.None(stock);
        estimated = new WarmStart(
            [.. Structure.Parameters().Select(parameter => uncentred.Coordinate(parameter, estimates.ValueOf, Structure.Curve))],
            Structure.StatesOf(estimates));
        compiled = CompiledSam.For(Structure);
        data = new SamData(stock, settings, uncentred, new Kinks(stock, Structure, estimated));
    }

    public SamStructure Structure { get; }

    public double[][] InTurn(int[] years, Stock[] versions, bool endsAtEach)
    {
        ModelData[] read = [.. versions.Select(version => compiled.Read(data with { Stock = version }))];
        ModelData first = read[0].Slice(0, read[0].Blocks);
        for (int year = 0; year < years[0]; year++) read[^1].CopyBlock(year, first, year);
        using var local = new LocalLaplace(compiled.Model, first, estimated with { States = [.. estimated.States] }, cancellation);
        return Array.ConvertAll(years, year => local.InTurn(year, read, isLast: endsAtEach && year < data.Stock.Years.Count - 1));
    }

    public DensityParts Parts() => new SamSimulator(data.Stock, data.Settings, estimates).Parts(estimates);

    /// <summary>The objective, evaluated on all the data.</summary>
    public LaplaceObjective AtMode()
    {
        objective ??= compiled.Objective(data, estimated, cancellation);
        return SearchPoint.Evaluate(objective, estimated.Parameters, accuracy: 1e-8).Failed
            ? throw new InvalidOperationException("The fit's mode was not found again.")
            : objective;
    }

    public void Dispose() => objective?.Dispose();
}
