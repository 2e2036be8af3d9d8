using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The model's parameters on their link scales, as functions of the coordinates in which they are searched.</summary>
/// <remarks>
/// Most are searched on the link scale itself. Three are centred on typical sizes X̄ and S̄ (<see cref="SearchCentres"/>):
/// q as the log index at X̄, α as the log recruits at S̄, and β as log(β·S̄). So is the scale of a variance link, as log CV²
/// at a typical observation.
/// </remarks>
internal sealed class SamParameters
{
    private readonly Dictionary<Parameter, Expr> links;

    public SamParameters(SamStructure structure, ModelTrace<SamData> trace)
    {
        Parameter[] parameters = structure.Parameters();
        links = parameters.Zip(trace.Parameters).ToDictionary();
        Follow();
        foreach (Parameter scale in parameters.Where(p => p.Kind is ParameterKind.CatchLinkScale or ParameterKind.IndexLinkScale))
        {
            links[scale] -= (Expr.Exp(links[SearchCentres.LinkPowerOf(scale)]) - 1)
                * trace.Scalar(data => data.Centres.LogObserved.GetValueOrDefault(scale));
        }

        foreach (int k in Enumerable.Range(0, structure.Indices.Length))
        {
            links[new(ParameterKind.Q, k)] -= Power(k) * trace.Scalar(data => data.Centres.LogAbundance[k]);
        }

        if (structure.Recruitment != RecruitmentModel.RandomWalk)
        {
            Expr logSsb = trace.Scalar(data => data.Centres.LogSsb);
            Expr shortfall = StockRecruit.DensityDependence(structure.Recruitment, Expr.Exp(Link(ParameterKind.Beta)));
            links[new(ParameterKind.Alpha)] += trace.Scalar(data => data.Centres.CentresAlpha ? 1 : 0) * (shortfall - logSsb);
            links[new(ParameterKind.Beta)] -= logSsb;
        }

        Follow();
        All = [.. parameters.Select(parameter => links[parameter])];

        void Follow()
        {
            foreach (Tie tie in structure.Ties) links[tie.Follower] = links[tie.Leader];
        }
    }

    /// <summary>In the order of <see cref="SamStructure.Parameters"/>.</summary>
    public IReadOnlyList<Expr> All { get; }

    public Expr Beta => Expr.Exp(Link(ParameterKind.Beta));

    /// <summary>φ = tanh of its link.</summary>
    public Expr Phi => 2 * Expr.InverseLogit(2 * Link(ParameterKind.RecruitmentAutocorrelation)) - 1;

    /// <summary>ρ, and 1 − ρ without its rounding error.</summary>
    public (Expr Value, Expr Complement) Rho(ParameterKind kind) => kind == ParameterKind.FCorrelation
        ? (Expr.InverseLogit(Link(kind)), Expr.InverseLogit(-Link(kind)))
        : (2 * Expr.InverseLogit(2 * Link(kind)) - 1, 2 * Expr.InverseLogit(-2 * Link(kind)));

    public Expr Power(int index) => Expr.Exp(Link(ParameterKind.Power, index));

    public Expr Link(ParameterKind kind, int position = 0) => links[new(kind, position)];
}
