using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The model's parameters, from their values on the link scale.</summary>
internal sealed class SamParameters(SamStructure structure, Dictionary<Parameter, Expr> links)
{
    /// <summary>In the order of <see cref="SamStructure.Parameters"/>.</summary>
    public IReadOnlyList<Expr> All => [.. structure.Parameters().Select(parameter => links[parameter])];

    public Expr Beta => SamStructure.BetaOf(structure.Curve) is { } beta ? Expr.Exp(Link(beta)) : double.NaN;

    /// <summary>The curve's parameters besides α and β.</summary>
    public Expr[] Further => [.. structure.Curve!.FurtherParameters.Select((_, i) => Expr.Exp(Link(ParameterKind.OfCurve, i)))];

    /// <summary>φ = tanh of its link.</summary>
    public Expr Phi => Expr.Tanh(Link(ParameterKind.RecruitmentAutocorrelation));

    /// <summary>Those that a structure has.</summary>
    public static Parameter[] Of(SamStructure structure)
    {
        ILookup<ParameterKind, Parameter> ofErrors = structure.Catches.Concat(structure.Surveys).SelectMany(source => source.Parameters())
            .Distinct().OrderBy(p => (p.Owner, p.Position)).ToLookup(p => p.Kind);
        int separable = structure.Fleets[0].Correlation == FCorrelation.Separable ? structure.Fleets[0].States : 0;
        (int Number, FleetStructure Fleet)[] walking = separable > 0 ? [] : [.. structure.Fleets.Index()];
        bool hasLevel = structure.Curve is null && structure.Level != RecruitmentLevel.RandomWalk;
        return
        [
            .. Each(ParameterKind.Q, structure.Indices.Length),
            .. Each(ParameterKind.Power, structure.Indices.Length),
            .. walking.SelectMany(
                one => one.Fleet.SdOfState.Distinct().Order(), (one, g) => new Parameter(ParameterKind.FSd, g, one.Number)),
            .. Each(ParameterKind.NSd, structure.NSdOfAge.Max() + 1),
            .. new[] { ErrorKinds.Catch, ErrorKinds.Index }.SelectMany(kinds => OfErrors(kinds.Sd, kinds.LinkScale, kinds.LinkPower)),
            .. OfErrors(ParameterKind.CatchGap, ParameterKind.IndexGap),
            .. Each(ParameterKind.CatchScale, structure.ScaledAges.Length),
            .. Each(ParameterKind.Alpha, structure.Curve is null ? 0 : 1),
            .. SamStructure.BetaOf(structure.Curve) is { } beta ? [beta] : Array.Empty<Parameter>(),
            .. Each(ParameterKind.OfCurve, structure.Curve?.FurtherParameters.Length ?? 0),
            .. Each(ParameterKind.MeanRecruits, hasLevel ? structure.Periods : 0),
            .. walking.Where(one => one.Fleet.HasRho).Select(one => new Parameter(structure.RhoKind, Owner: one.Number)),
            .. Each(
                ParameterKind.RecruitmentAutocorrelation,
                structure.RecruitmentAutocorrelation || structure.Level == RecruitmentLevel.Ar1 ? 1 : 0),
            .. OfErrors(ParameterKind.CatchLoading, ParameterKind.IndexLoading, ParameterKind.CatchTotalSd, ParameterKind.IndexTotalSd),
            .. Each(ParameterKind.ExtraSd, structure.ExtraSds),
            .. Each(ParameterKind.InitialN, structure.InitialStates ? structure.Ages : 0),
            .. walking.SelectMany(one => Each(ParameterKind.InitialF, structure.InitialStates ? one.Fleet.States : 0, one.Number)),
            .. Each(ParameterKind.SeparableDrift, separable),
            .. Each(ParameterKind.SeparableCarry, Math.Min(separable, 2)),
            .. Each(ParameterKind.SeparableSd, Math.Min(separable, 2)),
            .. Each(ParameterKind.TagSurvival, structure.TagKinds),
            .. Each(ParameterKind.TagDispersion, structure.TagKinds),
            .. structure.Fields.SelectMany(field => field.Parameters()),
        ];

        IEnumerable<Parameter> OfErrors(params ParameterKind[] kinds) => kinds.SelectMany(kind => ofErrors[kind]);
    }

    public static IEnumerable<Parameter> Each(ParameterKind kind, int count, int owner = 0) =>
        Enumerable.Range(0, count).Select(position => new Parameter(kind, position, owner));

    /// <param name="valueOf">On the natural scale.</param>
    public static SamParameters Plain(SamStructure structure, Func<Parameter, double> valueOf) =>
        new(structure, structure.Parameters().ToDictionary(parameter => parameter, parameter => (Expr)parameter.Link(valueOf(parameter))));

    /// <summary>As functions of the coordinates in which they are searched.</summary>
    /// <remarks>
    /// Most are searched on the link scale itself. Three are centred on typical sizes X̄ and S̄ (<see cref="SearchCentres"/>):
    /// q as the log index at X̄, α as the log recruits at S̄, and β as log(β·S̄) or log(β/S̄). So is the scale of a variance link, as log
    /// CV² at a typical observation.
    /// </remarks>
    public static SamParameters Traced(SamStructure structure, ModelTrace<SamData> trace) =>
        At(structure, trace.Parameters, centre => trace.Scalar(data => centre(data.Centres)));

    /// <inheritdoc cref="Traced"/>
    /// <param name="centre">Gives one of the centres, traced or plain.</param>
    public static SamParameters At(SamStructure structure, IEnumerable<Expr> coordinates, Func<Func<SearchCentres, double>, Expr> centre)
    {
        Parameter[] parameters = structure.Parameters();
        Dictionary<Parameter, Expr> links = parameters.Zip(coordinates).ToDictionary();
        var theta = new SamParameters(structure, links);
        Follow();
        foreach (Parameter scale in parameters.Where(p => p.Kind is ParameterKind.CatchLinkScale or ParameterKind.IndexLinkScale))
        {
            links[scale] -= (Expr.Exp(links[SearchCentres.LinkPowerOf(scale)]) - 1)
                * centre(of => of.LogObserved.GetValueOrDefault(scale));
        }

        foreach (int k in Enumerable.Range(0, structure.Indices.Length))
        {
            links[new(ParameterKind.Q, k)] -= theta.Power(k) * centre(of => of.LogAbundance[k]);
        }

        if (structure.Curve is { } curve)
        {
            Expr logSsb = centre(of => of.LogSsb);
            Expr typical = curve.Role == BetaRole.None ? Expr.Exp(logSsb) : curve.Argument(theta.Beta, ssb: 1);
            Expr shortfall = SearchCentres.Shortfall(curve, typical, theta.Further, centre(of => of.OnPlateau ? 1 : 0));
            links[new(ParameterKind.Alpha)] += centre(of => of.CentresAlpha ? 1 : 0) * (shortfall - logSsb);
            if (SamStructure.BetaOf(curve) is { } beta) links[beta] += curve.Role == BetaRole.Rate ? -logSsb : logSsb;
        }

        Follow();
        return theta;

        void Follow()
        {
            foreach (Tie tie in structure.Ties) links[tie.Follower] = links[tie.Leader];
        }
    }

    public Expr Power(int index) => Expr.Exp(Link(ParameterKind.Power, index));

    /// <summary>A fleet's ρ, and 1 − ρ without its rounding error.</summary>
    public (Expr Value, Expr Complement) Rho(int fleet) =>
        Link(structure.RhoKind, owner: fleet) is var link && structure.RhoKind == ParameterKind.FCorrelation
            ? (Expr.InverseLogit(link), Expr.InverseLogit(-link))
            : (Expr.Tanh(link), 2 * Expr.InverseLogit(-2 * link));

    public Expr Link(ParameterKind kind, int position = 0, int owner = 0) => links[new(kind, position, owner)];

    public Expr Link(Parameter parameter) => links[parameter];
}
