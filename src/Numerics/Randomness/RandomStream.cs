using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Numerics.Randomness;

/// <summary>
/// Random numbers keyed by seed, purpose and replicate, so that they do not depend on which worker draws them, or when.
/// The generator is SplitMix64, started from a hash of the key.
/// </summary>
internal sealed class RandomStream
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    private ulong state;

    public RandomStream(long seed, string purpose, long replicate)
        : this(BinaryPrimitives.ReadUInt64LittleEndian(
            SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{seed}/{replicate}/{purpose}")))))
    {
    }

    private RandomStream(ulong state) => this.state = state;

    /// <summary>A stream whose normal draws are all 0, for a path without random error.</summary>
    public static RandomStream Median => new(0) { IsMedian = true };

    public bool IsMedian { get; private init; }

    /// <summary>A numbered stream, started from this one's output of that number. It costs far less than a hash.</summary>
    public RandomStream Branch(int number) => new(Mix(state + Step * (ulong)(number + 1)));

    /// <summary>Uniform between 0 and 1, and never either.</summary>
    public double NextUniform() => ((Mix(state += Step) >> 12) + 0.5) / (1UL << 52);

    /// <summary>One of 0 … count − 1, each as likely.</summary>
    public int NextIndex(int count) => Math.Min((int)(NextUniform() * count), count - 1);

    public double NextNormal() => IsMedian ? 0 : Normal.InvCDF(0, 1, NextUniform());

    /// <summary>A standard normal or, with some chance, Student's t with 3 degrees of freedom.</summary>
    public double NextHeavyTailed(double share) => IsMedian || share == 0 || NextUniform() >= share
        ? NextNormal()
        : NextNormal() / Math.Sqrt((Math.Pow(NextNormal(), 2) + Math.Pow(NextNormal(), 2) + Math.Pow(NextNormal(), 2)) / 3);

    /// <summary>A generator for the library's distributions, which goes on from this stream.</summary>
    public Random NextSource() => new MathNet.Numerics.Random.Xoshiro256StarStar(NextIndex(int.MaxValue), threadSafe: false);

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
