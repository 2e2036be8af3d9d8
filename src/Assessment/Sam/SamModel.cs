using ChubMackerel.Assessment.Fits;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// The state-space assessment model, as the sum of its terms in one year. Their equation numbers are those of section 4.1 of the NPFC's
/// 2024 chub mackerel assessment report. The first year's states have no density, but are integrated out like the rest.
/// </summary>
internal sealed class SamModel
{
    private readonly TracedScope scope;

    public SamModel(SamStructure structure)
    {
        Trace = new ModelTrace<SamData>(structure.Layout.PerYear, structure.Parameters().Length);
        scope = new TracedScope(structure, Trace);
    }

    public ModelTrace<SamData> Trace { get; }

    public SamParameters Theta => scope.Theta;

    /// <summary>The year's share of the joint negative log density.</summary>
    public Expr JointDensity() =>
        new NumbersTerm(scope).Density() + new FishingTerm(scope).Density() + new CatchTerm(scope).Density()
            + new IndexTerm(scope).Density();

    public Expr Series(SeriesKind kind) => kind switch
    {
        SeriesKind.Ssb => scope.ThisYear.Ssb,
        SeriesKind.Biomass => scope.ThisYear.Biomass,
        SeriesKind.Recruitment => scope.ThisYear.N(0),
        SeriesKind.MeanF => scope.ThisYear.MeanF,
        SeriesKind.Catch => scope.ThisYear.CatchInWeight,
        SeriesKind.Exploitation => scope.ThisYear.CatchInWeight / scope.ThisYear.Biomass,
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
