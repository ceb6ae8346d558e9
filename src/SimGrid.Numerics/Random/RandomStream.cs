using System.Numerics;
using System.Runtime.CompilerServices;

namespace SimGrid.Numerics.Random;

/// <summary>
/// A stream of uniform random numbers: xoshiro256++ (Blackman and Vigna 2021). Stored results depend on every bit it
/// yields, so neither the algorithm nor its seeding may change.
/// </summary>
public sealed class RandomStream
{
    private const double UnitSpacing = 1.0 / (1UL << 53);

    private ulong _s0, _s1, _s2, _s3;

    public RandomStream(UInt128 seed)
    {
        // Mix is a bijection, so distinct seeds give distinct states, and every word but the first depends on both halves.
        const ulong golden = 0x9E3779B97F4A7C15;
        _s0 = Mix((ulong)seed + golden);
        _s1 = Mix((ulong)(seed >> 64) + _s0 + golden);
        _s2 = Mix(_s1 + golden);
        _s3 = Mix(_s2 + _s0 + golden);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        var s0 = _s0;
        var s1 = _s1;
        var s2 = _s2 ^ s0;
        var s3 = _s3 ^ s1;
        var result = BitOperations.RotateLeft(s0 + _s3, 23) + s0;
        _s0 = s0 ^ s3;
        _s1 = s1 ^ s2;
        _s2 = s2 ^ (s1 << 17);
        _s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    /// <summary>Uniform on the open interval (0, 1), so its logarithm is always finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => (long)((NextBits() >> 11) | 1) * UnitSpacing;

    /// <summary>Uniform on 0, ..., <paramref name="count"/> - 1, without modulo bias (Lemire 2019).</summary>
    public int Index(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        var range = (ulong)count;
        var high = Math.BigMul(NextBits(), range, out var low);
        if (low < range)
        {
            var threshold = (0 - range) % range;
            while (low < threshold)
            {
                high = Math.BigMul(NextBits(), range, out low);
            }
        }

        return (int)high;
    }

    /// <summary>A new stream, seeded from this one, for work that must not depend on later draws here.</summary>
    public RandomStream Split() => new(new UInt128(NextBits(), NextBits()));

    public void Save(BinaryWriter writer)
    {
        writer.Write(_s0);
        writer.Write(_s1);
        writer.Write(_s2);
        writer.Write(_s3);
    }

    public void Restore(BinaryReader reader)
    {
        _s0 = reader.ReadUInt64();
        _s1 = reader.ReadUInt64();
        _s2 = reader.ReadUInt64();
        _s3 = reader.ReadUInt64();
    }

    // The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
