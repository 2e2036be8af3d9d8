namespace ChubMackerel.Assessment.Work;

/// <summary>The values that a setting or a parameter may take. Both ends are among them, unless it says otherwise.</summary>
internal sealed record Bounds(double Lowest, double Highest = double.MaxValue)
{
    public bool ExcludesLowest { get; init; }

    public bool ExcludesHighest { get; init; }

    public static Bounds Above(double lowest, double highest = double.MaxValue) => new(lowest, highest) { ExcludesLowest = true };

    public bool Holds(double x) => (ExcludesLowest ? x > Lowest : x >= Lowest) && (ExcludesHighest ? x < Highest : x <= Highest);

    /// <summary>Words that follow "must be".</summary>
    public override string ToString() => (ExcludesLowest, ExcludesHighest) switch
    {
        _ when Highest == double.MaxValue => ExcludesLowest ? $"above {Lowest}" : $"{Lowest} or more",
        (false, false) => $"from {Lowest} to {Highest:#,0.#######}",
        (false, true) => $"at least {Lowest} and below {Highest}",
        (true, false) => $"above {Lowest} and at most {Highest}",
        (true, true) => $"above {Lowest} and below {Highest}",
    };
}
