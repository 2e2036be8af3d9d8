using System.Security.Cryptography;
using System.Text.Json;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>What a folder's run.json says of the files beside it.</summary>
/// <param name="Hashes">The SHA-256 of results.json and of each table. An early run.json has none.</param>
/// <param name="Papers">That of each Word or Excel file that chub report has written since.</param>
internal sealed record RunListing(string[] Files, IReadOnlyDictionary<string, string> Hashes, IReadOnlyDictionary<string, string> Papers)
{
    public const string HashesField = "sha256";

    /// <summary>Null if the folder has no run.json of ours.</summary>
    /// <exception cref="InputException">A newer chub wrote the folder.</exception>
    public static RunListing? In(string folder)
    {
        string path = Path.Join(folder, OutputFolder.RunFile);
        if (!File.Exists(path)) return null;
        try
        {
            using FileStream stream = OpenShared(path);
            using JsonDocument document = JsonDocument.Parse(stream);
            JsonElement run = document.RootElement;
            if (run.GetProperty("program").GetString() != RunRecord.Program) return null;
            if (run.GetProperty("format").GetInt32() > RunRecord.Format)
            {
                throw new InputException(
                    new Place(path), "a newer chub wrote this folder.", $"Use that version. {OutputFolder.ChooseAnother}");
            }

            return new RunListing(
                [.. run.GetProperty("files").EnumerateArray().Select(file => $"{file}")],
                HashesIn(HashesField),
                HashesIn(Output.Papers.Field));

            Dictionary<string, string> HashesIn(string field) =>
                run.TryGetProperty(field, out JsonElement hashes) ? hashes.Deserialize<Dictionary<string, string>>() ?? [] : [];
        }
        catch (Exception cause) when (cause is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    public static string HashOf(Stream file)
    {
        file.Position = 0;
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    /// <summary>Whether a file is as the run wrote it, but for line ends, which version control may have changed.</summary>
    public static bool HasHash(string path, string hash)
    {
        using FileStream file = OpenShared(path);
        if (HashOf(file) == hash) return true;

        file.Position = 0;
        using var plain = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, count);
            foreach (Range line in bytes.Split((byte)'\r')) plain.AppendData(bytes[line]);
        }

        return Convert.ToHexStringLower(plain.GetHashAndReset()) == hash;
    }

    /// <summary>Excel keeps a table open for writing.</summary>
    private static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
}
