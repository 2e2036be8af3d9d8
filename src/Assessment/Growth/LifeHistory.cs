namespace ChubMackerel.Assessment.Growth;

/// <summary>An input of the estimators of natural mortality.</summary>
internal enum Trait
{
    Linf,
    K,
    T0,
    Temperature,
    MaxAge,
    Length,
}

/// <summary>What is known of a stock's life history. What is not known is NaN.</summary>
/// <param name="Growth">With L∞ in centimetres.</param>
/// <param name="Temperature">T, the mean temperature of the water in °C.</param>
/// <param name="MaxAge">A_max, in years.</param>
/// <param name="Length">L in centimetres, at which Gislason's estimators give one M for all ages.</param>
internal readonly record struct LifeHistory(VonBertalanffy Growth, double Temperature, double MaxAge, double Length)
{
    public double this[Trait trait] => trait switch
    {
        Trait.Linf => Growth.Linf,
        Trait.K => Growth.K,
        Trait.T0 => Growth.T0,
        Trait.Temperature => Temperature,
        Trait.MaxAge => MaxAge,
        _ => Length,
    };

    public Trait[] Lacks(IEnumerable<Trait> needs)
    {
        LifeHistory known = this;
        return [.. needs.Where(trait => double.IsNaN(known[trait]))];
    }
}
