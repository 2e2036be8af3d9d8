using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>How peels are cut, and in which year Mohn's rho compares them with the full fit.</summary>
internal enum RhoConvention
{
    /// <summary>In a peel's last year with catch. An index left with too few points is dropped.</summary>
    Npfc,

    /// <summary>In a peel's last year, which may have surveys only. Every point that is left is kept.</summary>
    Ices,
}

/// <summary>Which diagnostics a scenario asks for.</summary>
internal sealed record DiagnosticSettings
{
    public static DiagnosticSettings None { get; } = new();

    /// <summary>The number of peels.</summary>
    public int Retrospective { get; init; }

    /// <summary>The number of peels whose forecasts are scored.</summary>
    public int Backtest { get; init; }

    /// <summary>Whether peels estimate the powers again, instead of keeping the full fit's.</summary>
    public bool RefitPowers { get; init; }

    public RhoConvention RhoConvention { get; init; }

    /// <summary>The lowest and highest Mohn's rho that pass.</summary>
    public double[] RhoLimits { get; init; } = [-0.15, 0.2];

    /// <summary>The number of scattered starts.</summary>
    public int Jitter { get; init; }

    public double JitterSd { get; init; } = 0.25;

    public bool LeaveOneOut { get; init; }

    public bool Residuals { get; init; }

    public bool OneStepAhead { get; init; }

    public ProfileSettings[] Profiles { get; init; } = [];

    public StepwiseSettings? Stepwise { get; init; }

    /// <summary>The number of a VPA's bootstrap refits.</summary>
    public int Bootstrap { get; init; }

    /// <summary>Whether any of them adds to the verdict table.</summary>
    public bool HasChecks =>
        Retrospective > 0 || Jitter > 0 || LeaveOneOut || OneStepAhead || Profiles.Length > 0 || Stepwise is not null || Bootstrap > 0
        || Backtest > 0;
}

/// <param name="Parameter">Null for a multiplier on natural mortality.</param>
/// <param name="Values">On the natural scale. If there are none, <paramref name="Points"/> values are spread about the estimate.</param>
internal sealed record ProfileSettings(Parameter? Parameter, double[] Values, int Points)
{
    public static Bounds Multipliers { get; } = Bounds.Above(0, 10);
}

/// <param name="Kinds">The kinds of SD whose groups may change, and whether powers may.</param>
/// <param name="HeldPowers">Indices whose power the study has fixed on purpose.</param>
internal sealed record StepwiseSettings(ParameterKind[] Kinds, int[] HeldPowers)
{
    /// <summary>Whether the groups are those of Lowestoft files, which a model.cfg sets and a study cannot.</summary>
    public bool IsOfConfig { get; init; }

    public static readonly ParameterKind[] Selectable =
        [ParameterKind.FSd, ParameterKind.NSd, ParameterKind.CatchSd, ParameterKind.IndexSd, ParameterKind.Power];
}
