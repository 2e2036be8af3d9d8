namespace ChubMackerel.Assessment.Work;

/// <summary>What a unit is for, and so which grain runs it. Messages carry the numbers: add new kinds at the end.</summary>
internal enum WorkKind
{
    Fit,
    Jitter,
    Peel,
    LeaveOneOut,
    OneStepAhead,
    Profile,
    Stepwise,
    ReferencePoints,
    Projection,
    Lambda,
    Bootstrap,
    Simulation,
    ClosedLoop,
}

/// <summary>A piece of work whose outcome is a pure function of its fields. It holds no names and no line numbers.</summary>
internal abstract record WorkUnit(WorkKind Kind)
{
    /// <summary>How many fits it stands for, in reports of speed.</summary>
    public abstract int Fits { get; }

    /// <summary>Its weight in progress and in estimates.</summary>
    public int Effort => Math.Max(1, Fits);

    /// <summary>Does the work. A fit that fails is an outcome; only cancellation and faults are exceptions.</summary>
    public abstract Outcome Run(CancellationToken cancellation);
}

internal abstract record Outcome;

/// <summary>
/// Stands in for the outcome of a unit that kept throwing or hanging. The codec does not know it, so it cannot be stored as one.
/// </summary>
internal sealed record GaveUp(string Reason) : Outcome;
