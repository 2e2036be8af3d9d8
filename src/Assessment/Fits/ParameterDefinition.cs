using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Fits;

/// <summary>What stands in brackets after a parameter's name.</summary>
internal enum Subscript
{
    None,
    Index,
    SdGroup,
    Age,
    Year,

    /// <summary>Some ages or years that the model groups.</summary>
    ModelGroup,

    /// <summary>The survey that begins with the index which owns it, and then any label of the model's.</summary>
    Survey,

    /// <summary>Nothing: the model gives the whole name.</summary>
    ModelName,
}

[Flags]
internal enum Models
{
    Sam = 1,
    Vpa = 2,
    Fitted = Sam | Vpa,
    Imported = 4,
    FinishedVpa = 8,
    Annual = Fitted | FinishedVpa,
    All = Annual | Imported,
}

/// <summary>A scale on which a parameter is unbounded.</summary>
/// <param name="Slope">d value / d link at a value, which carries a standard error to the natural scale.</param>
internal sealed record LinkFunction(Func<double, double> Of, Func<double, double> Inverse, Func<double, double> Slope)
{
    public static LinkFunction Log { get; } = new(Math.Log, Math.Exp, value => value);

    public static LinkFunction Logit { get; } = new(p => Math.Log(p / (1 - p)), link => 1 / (1 + Math.Exp(-link)), p => p * (1 - p));

    public static LinkFunction Identity { get; } = new(value => value, link => link, _ => 1);

    /// <summary>The logit of a share of 1,000.</summary>
    public static LinkFunction LogitOfThousand { get; } =
        new(k => Logit.Of(k / 1000), link => 1000 * Logit.Inverse(link), k => k * (1 - k / 1000));

    public static LinkFunction Atanh { get; } = new(Math.Atanh, Math.Tanh, value => 1 - value * value);
}

/// <summary>A value at which a search may settle, and what the reader is then told.</summary>
/// <param name="Search">On the link scale. Null where it depends on the data.</param>
/// <param name="Meaning">It follows "is at its boundary,".</param>
/// <param name="Cure">Null for the parameter's usual one.</param>
internal sealed record ParameterBoundary(Boundary? Search, string Meaning, string? Cure = null);

/// <summary>All that holds of one kind of parameter, whatever the stock.</summary>
/// <param name="Cure">From its whole name, what to do if the data do not determine it.</param>
/// <param name="Start">On the link scale. The SAM starts there, unless it can read a better start from the data.</param>
/// <param name="Information">The nll's curvature that each of its observations brings, roughly. It scales the search's first steps.</param>
internal sealed record ParameterDefinition(string Key, Subscript Subscript, Func<string, string> Cure, double Start, double Information)
{
    public Models Models { get; init; } = Models.Sam;

    public LinkFunction Link { get; init; } = LinkFunction.Log;

    public bool IsSd { get; init; }

    /// <summary>Whether it is part of the covariance of some errors, though no SD. It guides the search's first steps.</summary>
    public bool ShapesErrors { get; init; }

    /// <summary>Whether each fleet has its own. In a stock of several, the fleet's name then begins the subscript.</summary>
    public bool IsOfFleet { get; init; }

    /// <summary>The values at which it can be fixed, and the cure for any other.</summary>
    public (Bounds Values, string Cure) Fixable { get; init; } = (Bounds.Above(0), "Give the value itself, not its logarithm.");

    public ParameterBoundary? Lower { get; init; }

    public ParameterBoundary? Upper { get; init; }

    /// <summary>Another kind to which it can be tied.</summary>
    public ParameterKind? TiesWith { get; init; }
}
