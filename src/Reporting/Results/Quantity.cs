using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Reporting.Results;

internal enum Dimension
{
    None,
    Biomass,
    Numbers,
    Rate,

    /// <summary>The weight of one fish, or a weight per recruit.</summary>
    Weight,
}

/// <summary>One of the yearly series.</summary>
/// <param name="Key">Its name in results.json.</param>
internal sealed record Quantity(string Key, string Name, Dimension Dimension)
{
    public static Quantity Biomass { get; } = new("biomass", "Total biomass", Dimension.Biomass);

    public static Quantity Ssb { get; } = new("ssb", "SSB", Dimension.Biomass);

    public static Quantity Recruitment { get; } = new("recruitment", "Recruitment", Dimension.Numbers);

    public static Quantity Catch { get; } = new("catch", "Catch", Dimension.Biomass);

    public static Quantity MeanF { get; } = new("mean_f", "Mean F", Dimension.Rate);

    public static Quantity Exploitation { get; } = new("exploitation", "Exploitation rate", Dimension.None);

    public static Quantity[] All { get; } = [Biomass, Ssb, Recruitment, Catch, MeanF, Exploitation];

    /// <summary>Those that have a Mohn's rho.</summary>
    public static Quantity[] Main { get; } = [Biomass, Ssb, Recruitment, MeanF];
}

/// <param name="Factor">What a value in the data's units is multiplied by.</param>
internal sealed record Unit(string Name, double Factor)
{
    /// <summary>Such as "SSB (thousand t)".</summary>
    public string Label(string quantity) => Name.Length == 0 ? quantity : $"{quantity} ({Name})";
}

/// <summary>The units in which a report shows all its scenarios, whatever units each one's data have.</summary>
/// <param name="Reference">The units of the data to which the typical sizes belong. Null if any scenario states none.</param>
internal sealed record Measures(Units? Reference, double TypicalBiomass, double TypicalNumbers)
{
    private const string Unstated = "data units";

    private static readonly string[] Weights = ["g", "kg", "t", "thousand t", "million t", "billion t"];
    private static readonly string[] Multiples = ["", "thousand ", "million ", "billion ", "trillion "];

    public Unit Of(Dimension dimension, Units? units) => dimension switch
    {
        Dimension.Biomass => Scaled(dimension, units, TypicalBiomass),
        Dimension.Numbers => Scaled(dimension, units, TypicalNumbers),
        Dimension.Weight when Reference is null => new(Unstated, 1),
        Dimension.Weight =>
            new(Reference.Weight, Math.Pow(10, Units.OfWeight[(units ?? Reference).Weight] - Units.OfWeight[Reference.Weight])),
        Dimension.Rate => new("per year", 1),
        _ => new("", 1),
    };

    /// <summary>The largest unit in which a typical biomass or number, in the reference units, is still at least 5.</summary>
    public Unit Scaled(Dimension dimension, Units? units, double typical)
    {
        bool isWeight = dimension == Dimension.Biomass && Reference is not null;
        double size = Math.Log10(typical > 0 && double.IsFinite(typical) ? typical / 5 : 1) + PowerOfTen(Reference);
        int thousands = Math.Clamp((int)Math.Floor(size / 3), 0, (isWeight ? Weights : Multiples).Length - 1);
        return new(
            isWeight ? Weights[thousands] : Multiples[thousands] + (Reference is null ? Unstated : "fish"),
            Math.Pow(10, PowerOfTen(units ?? Reference) - 3 * thousands));

        int PowerOfTen(Units? of) => Reference is null ? 0 : Units.OfNumbers[of!.Numbers] + (isWeight ? Units.OfWeight[of.Weight] : 0);
    }
}
