namespace ChubMackerel.Grains;

/// <summary>The one kind of grain state: bytes under a <see cref="Seal"/>, which a store keeps as they are.</summary>
internal sealed class StoredBytes
{
    /// <summary>The names of the states, which are part of the keys that users have stored.</summary>
    public const string OutcomeName = "outcome", StudyName = "study", ListName = "studies", BytesName = "inputs";

    public byte[] Bytes { get; set; } = [];
}
