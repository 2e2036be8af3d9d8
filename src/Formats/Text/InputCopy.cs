using System.Security.Cryptography;

namespace ChubMackerel.Formats.Text;

/// <summary>An input as an output folder keeps it.</summary>
/// <param name="Name">Its path below <c>inputs/</c>.</param>
/// <param name="Source">The path from which it was read.</param>
/// <param name="Sha256">Of the file at the source.</param>
internal sealed record InputCopy(string Name, byte[] Bytes, string Source, string Sha256)
{
    public static InputCopy Of(TextFile source, string name, byte[] bytes) =>
        new(name, bytes, source.Path, Convert.ToHexStringLower(SHA256.HashData(source.Bytes)));
}
