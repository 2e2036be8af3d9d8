using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>A row of a table of reference points.</summary>
/// <param name="Key">Its name in results.json, with a dot after f_spr.</param>
internal sealed record ReferencePoint(string Key, string Name, Dimension Dimension = Dimension.None)
{
    private static readonly ReferencePoint[] PerRecruit =
    [
        Row(nameof(Points<>.Spr0), "SPR0", Dimension.Weight),
        Row(nameof(Points<>.CurrentPercentSpr), "Current %SPR"),
        Row(nameof(Points<>.Fmed), "Fmed / current F"),
        Row(nameof(Points<>.F01), "F0.1 / current F"),
        Row(nameof(Points<>.Fmax), "Fmax / current F"),
    ];

    private static readonly ReferencePoint[] AtEquilibrium =
    [
        Row(nameof(Points<>.Fmsy), "Fmsy / current F"),
        Row(nameof(Points<>.Fcrash), "Fcrash / current F"),
        Row(nameof(Points<>.PercentSprMsy), "%SPR at MSY"),
        Row(nameof(Points<>.Msy), "MSY", Dimension.Biomass),
        Row(nameof(Points<>.SsbMsy), "SSBmsy", Dimension.Biomass),
        Row(nameof(Points<>.BiomassMsy), "Bmsy", Dimension.Biomass),
        Row(nameof(Points<>.Ssb0), "SSB0", Dimension.Biomass),
        Row(nameof(Points<>.Biomass0), "B0", Dimension.Biomass),
        Row(nameof(Points<>.R0), "R0", Dimension.Numbers),
        Row(nameof(Points<>.Steepness), "Steepness"),
    ];

    public bool IsMultipleOfF => Name.EndsWith("/ current F", StringComparison.Ordinal);

    /// <summary>All of them, with each F%SPR that any of some sets has.</summary>
    public static ReferencePoint[] Of(params IEnumerable<Points<double>?> sets) =>
    [
        .. PerRecruit,
        .. sets.SelectMany(set => (set?.FSpr ?? []).Keys).Distinct()
            .Select(percent => new ReferencePoint($"{Field.NameOf(nameof(Points<>.FSpr))}.{percent}", $"F{percent}%SPR / current F")),
        .. AtEquilibrium,
    ];

    /// <summary>Null if the set has no such point, not even an undefined one.</summary>
    /// <param name="set">A <see cref="Points{T}"/> or a <see cref="StochasticMsy"/>.</param>
    public double? In(object? set) =>
        set is null
            ? null
            : Field.Flattened<double>(set).Where(point => point.Name == Key).Select(point => (double?)point.Value).FirstOrDefault();

    private static ReferencePoint Row(string property, string name, Dimension dimension = Dimension.None) =>
        new(Field.NameOf(property), name, dimension);
}
