using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The one encoding of scenarios, work units, outcomes and all stored state: for hashes, for the wire and for the store.</summary>
internal static class Codec
{
    /// <summary>Each concrete type that can stand where an abstract one is declared, and the word by which it is stored.</summary>
    private static readonly (Type Type, string Word)[] Registry =
    [
        (typeof(SamSettings), "sam"), (typeof(VpaSettings), "vpa"), (typeof(SynthesisSettings), "stock-synthesis"),
        (typeof(FinishedVpa), "finished-vpa"), (typeof(AssessedOrigin), "assessed"), (typeof(GivenOrigin), "given"),
        .. typeof(Codec).Assembly.GetTypes()
            .Where(type => !type.IsAbstract)
            .Where(type => type.IsSubclassOf(typeof(WorkUnit)) || (type.IsSubclassOf(typeof(Outcome)) && type != typeof(GaveUp)))
            .Select(type => (type, WordOf(type))),
    ];

    private static readonly BinaryJson Binary = new(ListDerivedTypes, Migrations.FromFormat1);

    /// <summary>A hash of the numerics, the science and their packages. Outcomes of another engine are never reused.</summary>
    public static string EngineVersion { get; } =
        typeof(Codec).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == "Engine").Value!;

    public static byte[] Encode<T>(T value) => Binary.Encode(value);

    /// <inheritdoc cref="BinaryJson.Decode"/>
    public static T Decode<T>(ReadOnlySpan<byte> bytes) => Binary.Decode<T>(bytes);

    /// <summary>Null if there are no bytes, or they cannot be decoded.</summary>
    public static T? TryDecode<T>(ReadOnlySpan<byte> bytes)
        where T : class
    {
        try
        {
            return bytes.IsEmpty ? null : Decode<T>(bytes);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>A unit's key within its study: a hash of its encoding and the engine's version.</summary>
    public static string KeyOf(ReadOnlySpan<byte> encodedUnit)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(EngineVersion));
        hash.AppendData(encodedUnit);
        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 16);
    }

    /// <summary>FitUnit and FitOutcome are both "fit". Stored values hold these words, so two that break the rule must stay.</summary>
    private static string WordOf(Type type) =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(type.Name.Replace("Unit", "").Replace("Outcome", "")) switch
        {
            "reference" => "reference-points",
            "parametric" => "parametric-bootstrap",
            var word => word,
        };

    private static void ListDerivedTypes(JsonTypeInfo info)
    {
        if (!info.Type.IsAbstract) return;
        string field = info.Type == typeof(Outcome) ? "outcome" : "kind";
        foreach ((Type type, string word) in Registry.Where(entry => entry.Type.IsSubclassOf(info.Type)))
        {
            info.PolymorphismOptions ??= new JsonPolymorphismOptions { TypeDiscriminatorPropertyName = field };
            info.PolymorphismOptions.DerivedTypes.Add(new JsonDerivedType(type, word));
        }
    }
}
