namespace ChubMackerel.Assessment.Fits;

/// <summary>The fixed effects of the report's Table 1, and those of the VPA.</summary>
internal enum ParameterKind
{
    /// <summary>q, an index's catchability.</summary>
    Q,

    /// <summary>b, an index's nonlinear coefficient.</summary>
    Power,

    /// <summary>σ, the SD of the yearly step in log F.</summary>
    FSd,

    /// <summary>ω, the SD of the process error in log N.</summary>
    NSd,

    /// <summary>τ, the SD of the observation error in log catch.</summary>
    CatchSd,

    /// <summary>ν, the SD of the observation error in a log index.</summary>
    IndexSd,
    Alpha,
    Beta,

    /// <summary>ρ, the correlation between ages of the steps in log F.</summary>
    FCorrelation,

    /// <summary>φ, the share of last year's recruitment deviation that carries over.</summary>
    RecruitmentAutocorrelation,

    /// <summary>A VPA's F at an age in the last year with catch.</summary>
    TerminalF,

    /// <summary>A VPA's recruits in a year that has indices only.</summary>
    Recruits,

    /// <summary>ρ where it may also be negative.</summary>
    SignedFCorrelation,

    /// <summary>The true catch over the reported one, in some years and ages.</summary>
    CatchScale,

    /// <summary>The distance d from the age before, whose errors in log catch correlate with this age's by 0.5^d.</summary>
    CatchGap,

    /// <summary>The same in a survey.</summary>
    IndexGap,

    /// <summary>a of the variance link CV² = a·prediction^(b − 1), which takes the place of an SD.</summary>
    CatchLinkScale,

    /// <summary>b of the variance link.</summary>
    CatchLinkPower,
    IndexLinkScale,
    IndexLinkPower,

    /// <summary>One of a stock-recruit curve's parameters besides α and β.</summary>
    OfCurve,

    /// <summary>β where it is the SSB at which a curve bends.</summary>
    Break,

    /// <summary>The median of the recruits in a period, where they do not depend on SSB.</summary>
    MeanRecruits,

    /// <summary>An entry below the diagonal of the matrix L, where an unstructured correlation is L·Lᵀ scaled to a unit diagonal.</summary>
    CatchLoading,
    IndexLoading,

    /// <summary>The SD of the log total, where the composition has errors of its own.</summary>
    CatchTotalSd,
    IndexTotalSd,

    /// <summary>A factor on the SD of some observations.</summary>
    ExtraSd,

    /// <summary>The median of the first year's numbers at an age; likewise the next, of an F state.</summary>
    InitialN,
    InitialF,

    /// <summary>Of separable F: the constant in the yearly change of a state's log selectivity or, last of all, of mean log F.</summary>
    SeparableDrift,

    /// <summary>Of separable F: the share that carries over of log selectivity, and of mean log F; likewise the SD.</summary>
    SeparableCarry,
    SeparableSd,

    /// <summary>The share of a kind of tag that outlasts its release.</summary>
    TagSurvival,

    /// <summary>p, the mean of the recaptures over their variance.</summary>
    TagDispersion,

    /// <summary>φ, how strongly modelled biology is tied from year to year: at an age, along a cohort, or in the plus group.</summary>
    BiologyLink,
    BiologySd,

    /// <summary>On the log scale, or the logit for maturity.</summary>
    BiologyMean,

    /// <summary>The SD of the log of a table's values about the true ones.</summary>
    BiologyError,

    /// <summary>k of the beta distribution of observed maturity.</summary>
    MaturityPrecision,

    /// <summary>What a VPA's selectivity is multiplied by to give F in the last year with catch.</summary>
    TerminalMultiplier,
}

/// <param name="Position">Which index, group, age or year the parameter belongs to, counted from 0.</param>
/// <param name="Owner">The fleet or the <see cref="Stocks.BiologyTable"/> within which that counts, or a survey's first index.</param>
internal readonly record struct Parameter(ParameterKind Kind, int Position = 0, int Owner = 0)
{
    /// <summary>The SD that stands for zero. A smaller one would cost the likelihood its accuracy.</summary>
    public const double SmallestSd = 1e-4;

    /// <summary>The correlation that stands for one.</summary>
    public const double LargestCorrelation = 0.9999999;

    public ParameterDefinition Definition => ParameterDefinitions.Of(Kind);

    public bool IsSd => Definition.IsSd;

    /// <summary>
    /// Whether a level with no boundary has gone so far on the log scale that its value is 0 or infinite, and the fit cannot be rebuilt
    /// from it. The mean of an AR(1) does so as its autocorrelation nears 1.
    /// </summary>
    public bool HasRunAwayTo(double value) =>
        Kind is ParameterKind.MeanRecruits or ParameterKind.Alpha or ParameterKind.Q && !double.IsNormal(value);

    /// <summary>The nearest value at which an SD or a correlation can be fixed.</summary>
    public double Clamp(double value) => IsSd ? Math.Max(value, SmallestSd)
        : Definition.Link != LinkFunction.Logit && Definition.Link != LinkFunction.Atanh ? value
        : Math.Clamp(value, -LargestCorrelation, LargestCorrelation);

    public double Link(double value) => Definition.Link.Of(value);

    public double InverseLink(double link) => Definition.Link.Inverse(link);

    /// <inheritdoc cref="LinkFunction.Slope"/>
    public double InverseLinkSlope(double value) => Definition.Link.Slope(value);
}

/// <summary>A parameter that is not estimated for itself, but has the value of another. A leader follows none.</summary>
internal readonly record struct Tie(Parameter Follower, Parameter Leader)
{
    /// <summary>Only like can be tied to like, but the catch is like an index, and the scale of a variance link is like an SD.</summary>
    public bool IsPossible => Follower != Leader && Family(Follower.Kind) == Family(Leader.Kind);

    private static ParameterKind Family(ParameterKind kind) => ParameterDefinitions.Of(kind).TiesWith ?? kind;
}

/// <summary>A parameter and its value on the natural scale.</summary>
internal readonly record struct ParameterValue(Parameter Parameter, double Value)
{
    public static double? In(ParameterValue[] values, Parameter parameter) =>
        Array.FindIndex(values, given => given.Parameter == parameter) is >= 0 and var i ? values[i].Value : null;

    /// <summary>Some values with this one among them, in place of any other of its parameter.</summary>
    public ParameterValue[] Into(ParameterValue[] values) => [.. values.ExceptBy([Parameter], other => other.Parameter), this];
}
