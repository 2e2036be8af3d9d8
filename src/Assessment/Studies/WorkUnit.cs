using System.Text.Json.Serialization;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Studies;

/// <summary>Which grain runs a unit.</summary>
internal enum WorkKind
{
    Fit,
}

/// <summary>A piece of work whose outcome is a pure function of its fields. It holds no names and no line numbers.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "unit")]
[JsonDerivedType(typeof(FitUnit), "fit")]
internal abstract record WorkUnit
{
    public abstract WorkKind Kind { get; }

    /// <summary>How many fits it stands for, in reports of speed.</summary>
    public virtual int Fits => 1;

    /// <summary>Does the work. A fit that fails is an outcome; only cancellation and faults are exceptions.</summary>
    public abstract Outcome Run(CancellationToken cancellation);
}

[JsonPolymorphic(TypeDiscriminatorPropertyName = "outcome")]
[JsonDerivedType(typeof(FitOutcome), "fit")]
internal abstract record Outcome;

/// <summary>Stands in for the outcome of a unit that kept throwing or hanging. The codec does not know it, so it cannot be stored as one.</summary>
internal sealed record GaveUp(string Reason) : Outcome;

/// <summary>A scenario's own fit, from the default start.</summary>
internal sealed record FitUnit(Stock Stock, ModelSettings Model) : WorkUnit
{
    public override WorkKind Kind => WorkKind.Fit;

    public override Outcome Run(CancellationToken cancellation) => new FitOutcome(Model.FitTo(Stock, cancellation));
}

/// <param name="Fit">Null if the likelihood could not be evaluated at any start.</param>
internal sealed record FitOutcome(Fit? Fit) : Outcome;
