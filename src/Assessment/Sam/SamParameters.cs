using ChubMackerel.Assessment.Fits;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The model's parameters, from their values on the link scale.</summary>
internal sealed class SamParameters(SamStructure structure, Dictionary<Parameter, Expr> links)
{
    /// <summary>In the order of <see cref="SamStructure.Parameters"/>.</summary>
    public IReadOnlyList<Expr> All => [.. structure.Parameters().Select(parameter => links[parameter])];

    public Expr Beta => Expr.Exp(Link(ParameterKind.Beta));

    /// <summary>The curve's parameters besides α and β.</summary>
    public Expr[] Further => [.. structure.Curve!.FurtherParameters.Select((_, i) => Expr.Exp(Link(ParameterKind.OfCurve, i)))];

    /// <summary>φ = tanh of its link.</summary>
    public Expr Phi => 2 * Expr.InverseLogit(2 * Link(ParameterKind.RecruitmentAutocorrelation)) - 1;

    /// <summary>ρ, and 1 − ρ without its rounding error.</summary>
    public (Expr Value, Expr Complement) Rho => Link(structure.RhoKind) is var link && structure.RhoKind == ParameterKind.FCorrelation
        ? (Expr.InverseLogit(link), Expr.InverseLogit(-link))
        : (2 * Expr.InverseLogit(2 * link) - 1, 2 * Expr.InverseLogit(-2 * link));

    /// <param name="valueOf">On the natural scale.</param>
    public static SamParameters Plain(SamStructure structure, Func<Parameter, double> valueOf) =>
        new(structure, structure.Parameters().ToDictionary(parameter => parameter, parameter => (Expr)parameter.Link(valueOf(parameter))));

    /// <summary>As functions of the coordinates in which they are searched.</summary>
    /// <remarks>
    /// Most are searched on the link scale itself. Three are centred on typical sizes X̄ and S̄ (<see cref="SearchCentres"/>):
    /// q as the log index at X̄, α as the log recruits at S̄, and β as log(β·S̄). So is the scale of a variance link, as log CV²
    /// at a typical observation.
    /// </remarks>
    public static SamParameters Traced(SamStructure structure, ModelTrace<SamData> trace)
    {
        Parameter[] parameters = structure.Parameters();
        Dictionary<Parameter, Expr> links = parameters.Zip(trace.Parameters).ToDictionary();
        var theta = new SamParameters(structure, links);
        Follow();
        foreach (Parameter scale in parameters.Where(p => p.Kind is ParameterKind.CatchLinkScale or ParameterKind.IndexLinkScale))
        {
            links[scale] -= (Expr.Exp(links[SearchCentres.LinkPowerOf(scale)]) - 1)
                * trace.Scalar(data => data.Centres.LogObserved.GetValueOrDefault(scale));
        }

        foreach (int k in Enumerable.Range(0, structure.Indices.Length))
        {
            links[new(ParameterKind.Q, k)] -= theta.Power(k) * trace.Scalar(data => data.Centres.LogAbundance[k]);
        }

        if (structure.Curve is { } curve)
        {
            Expr logSsb = trace.Scalar(data => data.Centres.LogSsb);
            Expr shortfall = curve.DensityDependence(betaTimesSsb: theta.Beta, theta.Further);
            links[new(ParameterKind.Alpha)] += trace.Scalar(data => data.Centres.CentresAlpha ? 1 : 0) * (shortfall - logSsb);
            links[new(ParameterKind.Beta)] -= logSsb;
        }

        Follow();
        return theta;

        void Follow()
        {
            foreach (Tie tie in structure.Ties) links[tie.Follower] = links[tie.Leader];
        }
    }

    public Expr Power(int index) => Expr.Exp(Link(ParameterKind.Power, index));

    public Expr Link(ParameterKind kind, int position = 0) => links[new(kind, position)];
}
