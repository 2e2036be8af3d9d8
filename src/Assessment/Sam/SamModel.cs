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
    /// <remarks>In the years beyond the stock's, all states but biology's are standard normal, and integrate to 1.</remarks>
    public Expr JointDensity()
    {
        SamStructure structure = scope.Structure;
        Expr density = new NumbersTerm(scope).Density()
            + Expr.Sum(scope.ThisYear.Fleets.Select(fleet => new FishingTerm(scope, fleet).Density()))
            + Expr.Sum(structure.Catches.Select(source => CatchTerm.Of(scope, source).Density()))
            + Expr.Sum(structure.Surveys.Select(survey => new IndexTerm(scope, survey).Density()))
            + new TagTerm(scope).Density();
        if (structure.InStates is []) return density;

        Expr beyond = Trace.Column((data, year) => year < data.Stock.Years.Count ? 0 : 1);
        return (1 - beyond) * density
            + Expr.Sum(
                Enumerable.Range(0, structure.Layout.OfBiology(0, 0)).Select(i => Densities.Normal(beyond, scope.State(i), logSd: 0)))
            + Expr.Sum(
                structure.InStates.Select((one, i) => new BiologyTerm(one, Theta, Trace, structure.Layout.OfBiology(i, 0)).Density()));
    }

    /// <summary>Each <see cref="SeriesKind"/>; then mean F and catch of each fleet, if there are several; and then any landings.</summary>
    public Expr[] Quantities() =>
    [
        .. Enum.GetValues<SeriesKind>().Select(Series),
        .. scope.ThisYear.Fleets.Where(_ => scope.Structure.Fleets.Length > 1)
            .SelectMany(fleet => new[] { scope.ThisYear.MeanFOf(fleet), scope.ThisYear.CatchInWeightOf(fleet) }),
        .. scope.Structure.HasLandings ? [scope.ThisYear.Landings] : Array.Empty<Expr>(),
    ];

    private Expr Series(SeriesKind kind) => kind switch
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
