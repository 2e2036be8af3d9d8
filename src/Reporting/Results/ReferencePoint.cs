namespace ChubMackerel.Reporting.Results;

/// <summary>A row of a table of reference points.</summary>
/// <param name="Key">Its name in results.json, with a dot after f_spr.</param>
internal sealed record ReferencePoint(string Key, string Name, Dimension Dimension = Dimension.None)
{
    private static readonly ReferencePoint[] PerRecruit =
    [
        new("spr0", "SPR0", Dimension.Weight), new("current_percent_spr", "Current %SPR"), new("fmed", "Fmed / current F"),
        new("f01", "F0.1 / current F"), new("fmax", "Fmax / current F"),
    ];

    private static readonly ReferencePoint[] AtEquilibrium =
    [
        new("fmsy", "Fmsy / current F"), new("fcrash", "Fcrash / current F"), new("percent_spr_msy", "%SPR at MSY"),
        new("msy", "MSY", Dimension.Biomass), new("ssb_msy", "SSBmsy", Dimension.Biomass), new("biomass_msy", "Bmsy", Dimension.Biomass),
        new("ssb0", "SSB0", Dimension.Biomass), new("biomass0", "B0", Dimension.Biomass), new("r0", "R0", Dimension.Numbers),
        new("steepness", "Steepness"),
    ];

    public bool IsMultipleOfF => Name.EndsWith("/ current F", StringComparison.Ordinal);

    /// <summary>All of them, with each F%SPR that any of some sets has.</summary>
    public static ReferencePoint[] Of(params IEnumerable<Node> sets) =>
    [
        .. PerRecruit,
        .. sets.SelectMany(set => set["f_spr"].Members()).Select(target => target.Name).Distinct()
            .Select(percent => new ReferencePoint($"f_spr.{percent}", $"F{percent}%SPR / current F")),
        .. AtEquilibrium,
    ];

    public Node In(Node set) => Key.Split('.', 2) is [var table, var percent] ? set[table][percent] : set[Key];
}
