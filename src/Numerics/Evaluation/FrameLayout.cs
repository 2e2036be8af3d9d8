using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Numerics.Evaluation;

/// <summary>
/// Where a tape's inputs lie in a frame: a pack for each uniform one and a row for each varying one. They are the graph's own inputs, and
/// any nodes that another tape has computed.
/// </summary>
internal sealed class FrameLayout(FrameLayout? extends = null)
{
    private readonly Dictionary<int, Slot> slots = extends is null ? [] : new(extends.slots);

    public int Length { get; private set; } = extends?.Length ?? 0;

    public Slot this[int node] => slots[node];

    public bool Has(int node) => slots.ContainsKey(node);

    /// <summary>Places the inputs one after another, and returns the offset of the first.</summary>
    public int Place(IEnumerable<Expr> inputs)
    {
        int first = Length;
        foreach (Expr input in inputs)
        {
            bool varies = input.Graph![input.Node].Variation == Variation.Varying;
            slots[input.Node] = new Slot(Length, varies ? Packs.Lanes : 0);
            Length += varies ? Tape.RowLength : Packs.Lanes;
        }

        return first;
    }
}
