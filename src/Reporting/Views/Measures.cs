using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

internal enum Dimension
{
    None,
    Biomass,
    Numbers,
    Rate,

    /// <summary>The weight of one fish, or a weight per recruit.</summary>
    Weight,
}

/// <param name="Factor">What a value in the data's units is multiplied by.</param>
internal sealed record Unit(string Name, double Factor)
{
    /// <summary>Such as "SSB (thousand t)".</summary>
    public string Label(string quantity) => Name.Length == 0 ? quantity : $"{quantity} ({Name})";
}

/// <summary>The units in which a report shows all its scenarios, whatever units each one's data have.</summary>
/// <param name="Reference">The units of the data to which the typical sizes belong. Unstated if any scenario states none.</param>
internal sealed record Measures(Units Reference, double TypicalBiomass, double TypicalNumbers)
{
    private const string Unstated = "data units";

    private static readonly string[] Weights = ["g", "kg", "t", "thousand t", "million t", "billion t"];
    private static readonly string[] Multiples = ["", "thousand ", "million ", "billion ", "trillion "];

    /// <summary>What a value in some units is multiplied by to be in others: 1 unless both are stated.</summary>
    public static double Between(Units from, Units to, Dimension dimension)
    {
        var measures = new Measures(from.AreStated ? to : Units.Unstated, TypicalBiomass: 1, TypicalNumbers: 1);
        return measures.Of(dimension, from).Factor / measures.Of(dimension, to).Factor;
    }

    public Unit Of(Dimension dimension, Units units) => dimension switch
    {
        Dimension.Biomass => Scaled(dimension, units, TypicalBiomass),
        Dimension.Numbers => Scaled(dimension, units, TypicalNumbers),
        Dimension.Weight when !Reference.AreStated => new(Unstated, 1),
        Dimension.Weight =>
            new(Reference.Weight!, units.Grams / Reference.Grams),
        Dimension.Rate => new("per year", 1),
        _ => new("", 1),
    };

    /// <summary>The largest unit in which a typical biomass or number, in the reference units, is still at least 5.</summary>
    public Unit Scaled(Dimension dimension, Units units, double typical)
    {
        bool isWeight = dimension == Dimension.Biomass && Reference.AreStated;
        double size = Math.Log10(typical > 0 && double.IsFinite(typical) ? typical / 5 : 1) + PowerOfTen(Reference);
        int thousands = Math.Clamp((int)Math.Floor(size / 3), 0, (isWeight ? Weights : Multiples).Length - 1);
        return new(
            isWeight ? Weights[thousands] : Multiples[thousands] + (Reference.AreStated ? "fish" : Unstated),
            Math.Pow(10, PowerOfTen(units) - 3 * thousands));

        int PowerOfTen(Units of) => Reference.AreStated ? (int)Math.Round(Math.Log10(of.Fish * (isWeight ? of.Grams : 1))) : 0;
    }
}
