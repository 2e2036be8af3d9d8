using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Where a search of the SAM ended, and the curvature there.</summary>
/// <param name="Start">Gives the axes on which the rest is stated.</param>
internal sealed record SamTrail(SamStart Start, SamStructure Structure, int Years, WarmStart Optimum, double[][] Hessian) : FitTrail
{
    /// <summary>Whether a model of more years has the same states in a year, and estimates the same parameters.</summary>
    public bool LeadsTo(Stock stock, SamSettings settings, SamStructure structure) =>
        stock.Years.Count >= Years && structure.Layout == Structure.Layout && structure.YearsBeyond == Structure.YearsBeyond
        && structure.Parameters().SequenceEqual(Structure.Parameters())
        && !Start.Unused.Any(parameter => SamEvidence.Shared(parameter, stock, settings).Any());

    /// <summary>The optimum, with its last year repeated for each new one.</summary>
    public WarmStart Extended(int years)
    {
        int size = Structure.Layout.PerYear, end = Years * size;
        var states = new double[Optimum.States.Length + (years - Years) * size];
        Optimum.States.AsSpan(0, end).CopyTo(states);
        for (int year = Years; year < years; year++) Optimum.States.AsSpan(end - size, size).CopyTo(states.AsSpan(year * size));
        Optimum.States.AsSpan(end).CopyTo(states.AsSpan(years * size));
        return Optimum with { States = states };
    }
}
