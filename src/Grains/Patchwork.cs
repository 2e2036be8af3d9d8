using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace ChubMackerel.Grains;

/// <summary>
/// A part's results, less the runs of numbers that its stored outcomes hold already, so that a fit is stored once. It works on bytes
/// alone, and so can be put together whatever engine is running.
/// </summary>
/// <remarks>
/// The form is "P", the length and the SHA-256 of the whole, the keys of the outcomes, and then by turns some bytes as they are, and an
/// outcome's number, a place in it and a length. Counts and texts are as <see cref="BinaryWriter"/> has them.
/// </remarks>
internal static class Patchwork
{
    private const byte Mark = (byte)'P';

    /// <summary>In numbers. A shorter run is not worth a read of the store.</summary>
    private const int ShortestRun = 32;

    public static bool IsOne(ReadOnlySpan<byte> bytes) => bytes is [Mark, ..];

    public static byte[] Cut(byte[] whole, IReadOnlyList<(string Key, byte[] Bytes)> outcomes)
    {
        Run[] runs = [.. RunsIn(whole, [.. outcomes.Select(outcome => outcome.Bytes)])];
        int[] used = [.. runs.Select(run => run.Outcome).Distinct()];
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Mark);
        writer.Write(whole.Length);
        writer.Write(SHA256.HashData(whole));
        writer.Write(used.Length);
        foreach (int outcome in used) writer.Write(outcomes[outcome].Key);
        int at = 0;
        foreach (Run run in runs)
        {
            WritePlain(whole.AsSpan(at..run.At));
            writer.Write(Array.IndexOf(used, run.Outcome));
            writer.Write(run.From);
            writer.Write(run.Length);
            at = run.At + run.Length;
        }

        WritePlain(whole.AsSpan(at));
        return stream.ToArray();

        void WritePlain(ReadOnlySpan<byte> bytes)
        {
            writer.Write(bytes.Length);
            writer.Write(bytes);
        }
    }

    /// <summary>The whole again, or nothing if an outcome is lost or is no longer what it was.</summary>
    /// <param name="patchwork">It must have passed its <see cref="Seal"/>.</param>
    /// <param name="read">Gives the outcomes of some keys.</param>
    public static async Task<byte[]> JoinAsync(byte[] patchwork, Func<string[], Task<byte[][]>> read)
    {
        using var reader = new BinaryReader(new MemoryStream(patchwork, 1, patchwork.Length - 1));
        byte[] whole = GC.AllocateUninitializedArray<byte>(reader.ReadInt32()), checksum = reader.ReadBytes(SHA256.HashSizeInBytes);
        byte[][] outcomes = await read([.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())]);
        for (int at = 0; ;)
        {
            at += reader.Read(whole, at, reader.ReadInt32());
            if (reader.BaseStream.Position == reader.BaseStream.Length) break;
            (byte[] outcome, int from, int length) = (outcomes[reader.ReadInt32()], reader.ReadInt32(), reader.ReadInt32());
            if (from + length > outcome.Length) return [];
            outcome.AsSpan(from, length).CopyTo(whole.AsSpan(at));
            at += length;
        }

        return SHA256.HashData(whole).SequenceEqual(checksum) ? whole : [];
    }

    /// <summary>The codec puts its numbers last, so they are counted from the end.</summary>
    private static ReadOnlySpan<long> NumbersOf(byte[] bytes) => MemoryMarshal.Cast<byte, long>(bytes.AsSpan(bytes.Length % sizeof(long)));

    private static int PlaceOf(int number, byte[] bytes) => bytes.Length % sizeof(long) + number * sizeof(long);

    /// <summary>Some pairs of numbers of each outcome are noted. Where the whole has one, the match is followed both ways.</summary>
    private static List<Run> RunsIn(byte[] whole, byte[][] outcomes)
    {
        var noted = new Dictionary<long, (int Outcome, int Number)>();
        for (int outcome = 0; outcome < outcomes.Length; outcome++)
        {
            ReadOnlySpan<long> held = NumbersOf(outcomes[outcome]);
            for (int i = 0; i + 1 < held.Length; i += ShortestRun / 2) noted.TryAdd(PairAt(held, i), (outcome, i));
        }

        var runs = new List<Run>();
        ReadOnlySpan<long> numbers = NumbersOf(whole);
        for (int i = 0, covered = 0; i + 1 < numbers.Length; i = Math.Max(i + 1, covered))
        {
            if (!noted.TryGetValue(PairAt(numbers, i), out (int Outcome, int Number) found)) continue;
            ReadOnlySpan<long> held = NumbersOf(outcomes[found.Outcome]);
            int after = numbers[i..].CommonPrefixLength(held[found.Number..]), before = 0;
            while (before < Math.Min(i - covered, found.Number) && numbers[i - before - 1] == held[found.Number - before - 1]) before++;
            if (before + after < ShortestRun) continue;
            int from = PlaceOf(found.Number - before, outcomes[found.Outcome]);
            runs.Add(new Run(PlaceOf(i - before, whole), found.Outcome, from, (before + after) * sizeof(long)));
            covered = i + after;
        }

        return runs;

        static long PairAt(ReadOnlySpan<long> numbers, int i) => unchecked(31 * numbers[i] + numbers[i + 1]);
    }

    /// <summary>Bytes at a place in the whole that are the same as those from a place in an outcome.</summary>
    private sealed record Run(int At, int Outcome, int From, int Length);
}
