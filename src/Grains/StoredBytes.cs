namespace ChubMackerel.Grains;

/// <summary>The one kind of grain state: bytes under a <see cref="Seal"/>, which a store keeps as they are.</summary>
internal sealed class StoredBytes
{
    /// <summary>The names of the states that hold a unit's outcome, a study's record and the list of studies.</summary>
    public const string OutcomeName = "outcome", StudyName = "study", ListName = "studies";

    public byte[] Bytes { get; set; } = [];
}
