using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Rules;

internal enum RuleQuantity
{
    /// <summary>A multiple of current F or of a reference point, as an SSB may be of a level.</summary>
    F,
    Ssb,

    /// <summary>A weight, or a multiple of the last reported catch.</summary>
    Catch,
    Number,
    Whole,
}

/// <summary>A number in a harvest rule. It is a key of a procedure, and can be an axis of its grid.</summary>
/// <param name="Meaning">A sentence.</param>
internal sealed record RuleParameter(string Key, RuleQuantity Quantity, string Meaning)
{
    /// <summary>Of a plain number.</summary>
    public Bounds Bounds { get; init; } = new(0, 1000);

    public double? Default { get; init; }

    /// <summary>Whether it may be left out although it has no default.</summary>
    public bool IsOptional { get; init; }
}

internal sealed record RuleValue(string Key, Amount Amount);
