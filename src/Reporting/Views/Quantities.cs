using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>How a report names and scales each <see cref="Quantity"/>.</summary>
internal static class Quantities
{
    extension(Quantity quantity)
    {
        /// <summary>The yearly series of a fit.</summary>
        public static Quantity[] All =>
            [Quantity.Biomass, Quantity.Ssb, Quantity.Recruitment, Quantity.Catch, Quantity.MeanF, Quantity.Exploitation];

        /// <summary>Those that have a Mohn's rho.</summary>
        public static Quantity[] Main => [Quantity.Biomass, Quantity.Ssb, Quantity.Recruitment, Quantity.MeanF];

        public string Key => Field.KeyOf(quantity);

        public string Name => Shown(quantity).Name;

        public Dimension Dimension => Shown(quantity).Dimension;
    }

    private static (string Name, Dimension Dimension) Shown(Quantity quantity) => quantity switch
    {
        Quantity.Ssb => ("SSB", Dimension.Biomass),
        Quantity.Biomass => ("Total biomass", Dimension.Biomass),
        Quantity.Recruitment => ("Recruitment", Dimension.Numbers),
        Quantity.MeanF => ("Mean F", Dimension.Rate),
        Quantity.Catch => ("Catch", Dimension.Biomass),
        Quantity.Exploitation => ("Exploitation rate", Dimension.None),
        Quantity.Spr0 => ("SPR0", Dimension.Weight),
        Quantity.Numbers => ("Total numbers", Dimension.Numbers),
        _ => throw new ArgumentOutOfRangeException(nameof(quantity), quantity, "The report has no name for it."),
    };
}
