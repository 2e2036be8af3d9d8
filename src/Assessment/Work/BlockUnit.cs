namespace ChubMackerel.Assessment.Work;

/// <summary>A unit of several fits, which can say how far it has got.</summary>
internal abstract record BlockUnit(WorkKind Kind) : WorkUnit(Kind)
{
    public sealed override Outcome Run(CancellationToken cancellation) => Run(beginsFit: () => { }, cancellation);

    /// <param name="beginsFit">Is called before each of the <see cref="WorkUnit.Fits"/>.</param>
    public abstract Outcome Run(Action beginsFit, CancellationToken cancellation);
}
